"""Tables of the studies: sweeps over their inputs, and print beside calculation."""

from collections.abc import Callable
from importlib import resources
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from .._arrays import Values


def sweep(function: Callable[..., Any], /, **inputs: Any) -> pd.DataFrame:
    """`function` at every combination of the inputs that are lists or arrays, one row each.

    Numbers go in as one broadcast call; names and other values are looped over. A function that
    returns numbers fills the column `beta`, and one that returns a dictionary a column a key.
    """
    axes = {k: v for k, v in inputs.items() if isinstance(v, list | np.ndarray)}
    numeric = [k for k, v in axes.items() if np.asarray(v).dtype.kind in "fiu"]
    looped = [k for k in axes if k not in numeric]
    grid = dict(zip(numeric, np.ix_(*(axes[k] for k in numeric)), strict=True))
    parts = []
    for values in product(*(axes[k] for k in looped)):
        chosen = dict(zip(looped, values, strict=True))
        result = function(**inputs | grid | chosen)
        columns = grid | (dict(result) if isinstance(result, dict) else {"beta": result})
        flat = dict(
            zip(columns, map(np.ravel, np.broadcast_arrays(*columns.values())), strict=True)
        )
        parts.append(pd.DataFrame({k: str(v) for k, v in chosen.items()} | flat))
    return pd.concat(parts, ignore_index=True)


def printed(name: str) -> pd.DataFrame:
    """A printed table that ships with the package. It is for comparison only."""
    with resources.files(__package__).joinpath(f"data/{name}.csv").open(encoding="utf-8") as file:
        return pd.read_csv(file)


def beside(
    source: Any,
    quantity: str,
    case: Any,
    published: Values,
    computed: Values,
    tolerance: Values,
    erratum: Any = "",
) -> pd.DataFrame:
    """Rows of a `reproduce()` table. `case` is text, or a table of inputs.

    A row out of tolerance is an `erratum` if its cause is known, and otherwise `differs`.
    """
    if isinstance(case, pd.DataFrame):
        case = [
            ", ".join(f"{k}={v}" for k, v in row.items() if not pd.isna(v))
            for row in case.to_dict("records")
        ]
    columns = {
        "source": source,
        "quantity": quantity,
        "case": case,
        "published": published,
        "computed": computed,
        "tolerance": tolerance,
        "note": erratum,
    }
    arrays = np.broadcast_arrays(*map(np.atleast_1d, columns.values()))
    table = pd.DataFrame(dict(zip(columns, arrays, strict=True))).astype({"published": float})
    note = table.note.fillna("").astype(str)
    agrees = (table.computed - table.published).abs() <= table.tolerance
    explained = (note != "") & table.computed.notna()
    table.insert(6, "status", np.select([agrees, explained], ["agrees", "erratum"], "differs"))
    return table.assign(note=note)
