"""Small changes to the studies' constants, which `reproduce()` should notice."""

from pathlib import Path
from typing import NamedTuple

STUDIES = sorted(path.stem for path in Path(__file__).parent.glob("[a-z]*.py"))


class Mutation(NamedTuple):
    """In `file`, under reliabnb/, the one occurrence of `old` becomes `new`.

    `beyond` says why the source is too coarse to show the change, if it is.
    """

    what: str
    file: str
    old: str
    new: str
    beyond: str = ""
