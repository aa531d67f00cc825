"""One picture of the gallery."""

from collections.abc import Callable
from typing import Any, NamedTuple

import pandas as pd
from matplotlib.figure import Figure


class Plate(NamedTuple):
    """`name` starts with the source's figure numbers, or with "extra". `chapter` treats its subject."""

    name: str
    chapter: int
    caption: str
    draw: Callable[[], Figure]


def stack(name: str, tables: dict[Any, pd.DataFrame]) -> pd.DataFrame:
    """The tables in one, with their keys in the column `name`."""
    return pd.concat(
        [table.assign(**{name: key}) for key, table in tables.items()], ignore_index=True
    )
