"""Tables of results whose rows are not just the members of a problem."""

from typing import TYPE_CHECKING

import numpy as np

from .._arrays import Array, Values

if TYPE_CHECKING:
    import pandas as pd


def table_of(columns: dict[str, Values], labels: dict[str, Array]) -> "pd.DataFrame":
    """The columns, flat, indexed by the labels. A label may have the name of a column."""
    import pandas as pd

    table = pd.DataFrame({name: np.ravel(values) for name, values in columns.items()})
    return table.set_index([pd.Index(values, name=name) for name, values in labels.items()])
