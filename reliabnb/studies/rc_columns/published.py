"""The thesis's printed tables beside their recomputation."""

import numpy as np
import pandas as pd

from ... import structures
from ..tables import beside, printed
from .analyses import column_beta, resistance_statistics
from .model import column


def _balanced() -> pd.DataFrame:
    table = printed("dezyani2007_balanced_eccentricity")
    case = table[["fc", "fy", "rho"]]
    computed = column(code="ACI 318-05", **case).section.balanced().eccentricity
    source = "Dezyani 2007, figures 5-17 to 5-22"
    return beside(source, "balanced eccentricity (mm)", case, table.e_balanced_mm, computed, 2.5)


def _resistance(statistics: str) -> pd.DataFrame:
    table = printed("dezyani2007_column_resistance").query("statistics == @statistics")
    iran = statistics == "iran"
    known = structures.materials(statistics, table.fc, table.fy, table.quality if iran else None)
    if iran:  # the appendix follows the steel's printed std of 24.22 MPa, not its rounded c.o.v.
        cov = np.where(table.fy == 300, 24.22 / 321.4, known.steel.cov)
        known = known.replace(steel=known.steel.replace(cov=cov))
    computed = resistance_statistics(
        code="ABA" if iran else "ACI 318-05",
        statistics=known,
        **table[["fc", "fy", "rho", "e_over_h"]],
    )
    case = table.drop(columns=["bias", "cov", "erratum"])
    rows = []
    for name, tolerance in {"bias": 0.015, "cov": 0.003}.items():
        erratum = table.erratum.where(table.erratum.astype(str).str.startswith(name))
        rows.append(
            beside(
                "Dezyani 2007, appendix B",
                f"resistance {name}",
                case,
                table[name],
                computed[name],
                tolerance,
                erratum,
            )
        )
    return pd.concat(rows)


def _beta() -> pd.DataFrame:
    table = printed("dezyani2007_column_beta")
    case = table.drop(columns=["table", "beta"])
    computed = column_beta(code="ABA", statistics="iran", **case)
    return beside("Dezyani 2007, table " + table.table, "beta", case, table.beta, computed, 0.05)


def reproduce() -> pd.DataFrame:
    """24 balanced eccentricities, 720 pairs of bias and c.o.v., and 704 β, beside the print."""
    return pd.concat(
        [_balanced(), _resistance("us"), _resistance("iran"), _beta()], ignore_index=True
    )
