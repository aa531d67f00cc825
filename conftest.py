"""Keep chatter that depends on the machine out of the notebooks' outputs."""

import os

# Each test worker has one core, which more threads would only fight over.
for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
    os.environ.setdefault(name, "1")

# The first import builds the font cache and says so; let that happen here, not in a chapter.
import matplotlib.font_manager  # noqa: E402, F401

pytest_plugins = ["tests.kernel"]
os.environ["TQDM_DISABLE"] = "1"
