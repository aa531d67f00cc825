"""Five publications, recomputed. Each has `reproduce()`, which sets print beside calculation."""

from . import rc_columns
from .tables import sweep

__all__ = ["rc_columns", "sweep"]
