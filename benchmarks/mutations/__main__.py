"""Which changes of a constant `reproduce()` notices: python -m benchmarks.mutations [STUDY ...]"""

import shutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

import reliabnb as rb

from . import STUDIES

_COUNT = """
import warnings, reliabnb
warnings.simplefilter("ignore")
print((reliabnb.studies.{}.reproduce().status == "differs").sum())
"""


def rows_that_differ(study, mutation):
    """In a copy of the package that has the mutation."""
    with TemporaryDirectory() as folder:
        path = shutil.copytree(Path(rb.__file__).parent, Path(folder, "reliabnb")) / mutation.file
        source = path.read_text(encoding="utf-8")
        assert source.count(mutation.old) == 1, f"{mutation.old!r} is not in {mutation.file} once"
        path.write_text(source.replace(mutation.old, mutation.new), encoding="utf-8")
        return int(
            subprocess.check_output([sys.executable, "-c", _COUNT.format(study)], cwd=folder)
        )


if __name__ == "__main__":
    missed = 0
    print("| Study | Change | Rows that differ | If none, why |\n|---|---|--:|---|")
    for study in sys.argv[1:] or STUDIES:
        for mutation in import_module(f"{__package__}.{study}").MUTATIONS:
            rows = rows_that_differ(study, mutation)
            missed += not (rows or mutation.beyond)
            why = "" if rows else mutation.beyond or "**Missed**"
            print(f"| `{study}` | {mutation.what} | {rows} | {why} |", flush=True)
    sys.exit(bool(missed))
