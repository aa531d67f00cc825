"""The time of `reliabnb reproduce`, beside that of release 0.1: python -m benchmarks.reproduce

It needs a clone with its history.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tests.course import ROOT
from tests.test_compatibility import RELEASE

from .timing import duration, header, machine, row


def seconds(code, *options):
    with tempfile.TemporaryDirectory() as out:
        command = [sys.executable, "-P", "-m", "reliabnb", "reproduce", "--out", out, *options]
        start = time.perf_counter()
        env = os.environ | {"PYTHONPATH": str(code)}
        subprocess.run(command, env=env, check=True, stdout=subprocess.DEVNULL)
        return time.perf_counter() - start


if __name__ == "__main__":
    machine("numpy", "matplotlib")
    header("Run", "Time", "Over release 0.1's")
    with tempfile.TemporaryDirectory() as old:
        archive = Path(old, "release.zip")
        subprocess.run(["git", "archive", "-o", archive, RELEASE], cwd=ROOT, check=True)
        shutil.unpack_archive(archive, old)
        row("Release 0.1, with its figures", duration(before := seconds(old)), "1")
    for name, options in {
        "With the figures": [],
        "The same with `--workers 1`": ["--workers", "1"],
        "`--no-figures`": ["--no-figures"],
    }.items():
        row(name, duration(now := seconds(ROOT, *options)), f"{now / before:.2f}")
