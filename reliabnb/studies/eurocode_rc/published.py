"""The thesis's printed tables and values beside their recomputation."""

import numpy as np
import pandas as pd

from ..tables import beside, printed
from .combinations import crossing, member_beta
from .sections import beam_overstrength, moment_statistics
from .variables import stirrup_ratio, strut_ratio

_THESIS = "Tsalouchidis 2016"


def printed_moments(member: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The table of each "beam" or "column", and its inputs as `moment_statistics` takes them."""
    table = printed(f"tsalouchidis2016_{member}_moment")
    inputs = table.filter(regex="^(d1|cov|nu|omega_tension|omega_compression)")
    if member == "column":
        half = table.omega_total / 2
        inputs = inputs.assign(omega_tension=half, omega_compression=half)
    return table, inputs


def _moments(member: str, n: int, share: float, **tolerances: float) -> pd.DataFrame:
    """The mean over the design value must agree within a `share` of itself."""
    table, inputs = printed_moments(member)
    computed = moment_statistics(n, **inputs)
    tolerances["mean_over_design"] = share * table.mean_over_design
    case = table.drop(columns=["tables", "erratum", *tolerances])
    source = f"{_THESIS}, tables " + table.tables
    return pd.concat(
        beside(source, name, case, table[name], computed[name], tolerance, table.erratum)
        for name, tolerance in tolerances.items()
    )


def _sums() -> pd.DataFrame:
    """The ranges of ΣMR/ΣMRd over ductile beams: at least 0.1 of steel, and half as much opposite."""
    omega = [0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6]
    top, bottom = np.array([(a, b) for a in omega for b in omega if a >= 0.1 and a / 2 <= b <= a]).T
    case = pd.DataFrame({"d1_over_d": np.repeat([0.05, 0.10, 0.15], 2), "cov_fy": [0.10, 0.05] * 3})
    mean = beam_overstrength(top[:, None], bottom[:, None], **case).mean
    ends = {
        "least": (mean.min(0), np.array([1.38, 1.26, 1.39, 1.26, 1.40, 1.28])),
        "greatest": (mean.max(0), np.array([1.41, 1.28, 1.42, 1.30, 1.46, 1.34])),
    }
    return pd.concat(
        beside(
            f"{_THESIS}, table 24",
            f"{end} mean of a sum of hinges",
            case,
            value,
            ours,
            0.015 * value,
        )
        for end, (ours, value) in ends.items()
    )


def _shear() -> pd.DataFrame:
    ratios = [stirrup_ratio(0.05), stirrup_ratio(0.10), strut_ratio(0.10), strut_ratio(0.20)]
    case = [
        "stirrups, cov_fy=0.05",
        "stirrups, cov_fy=0.1",
        "struts, cov_fc=0.1",
        "struts, cov_fc=0.2",
    ]
    source = f"{_THESIS}, section 2.3"
    means = beside(
        source,
        "shear mean_over_design",
        case,
        [1.25, 1.38, 2.11, 2.63],
        [x.mean for x in ratios],
        0.01,
    )
    stds = beside(
        source,
        "shear std_over_design",
        case,
        [0.06, 0.14, 0.21, 0.52],
        [x.std for x in ratios],
        0.01,
    )
    return pd.concat([means, stds])


def _indices() -> pd.DataFrame:
    """The thesis reads these off its graphs, hence the wide tolerance."""
    case = pd.DataFrame(
        [
            (1.4, 0.07, 0.4, 0.5, "6.10"),
            (1.4, 0.07, 0.4, 0.5, "6.10b"),
            (1.25, 0.06, 0.3, 0, "6.10"),
            (2.11, 0.21, 0.3, 0, "6.10"),
            (2.63, 0.52, 0.3, 0, "6.10"),
        ],
        columns=["mean_ratio", "std_ratio", "chi", "kappa", "equation"],
    )
    source = f"{_THESIS}, chapter 3"
    single = [member_beta(**row) for row in case.to_dict("records")]
    names = ["R/Rd {} ± {}, χ {}, κ {}, {}".format(*row) for row in case.to_numpy()]
    rows = [beside(source, "beta", names, [5.0, 4.5, 4.2, 6.0, 3.5], single, 0.3)]
    grid = {"chi": np.linspace(0.05, 0.95, 19)[:, None, None], "kappa": np.array([[0], [0.5]])}
    ranges = {
        "bending": ([3.2, 5.5], [1.377, 1.618, 1.255, 1.5], [0.13, 0.13, 0.07, 0.07]),
        "stirrups": ([3.3, 4.3], [1.25, 1.38], [0.06, 0.14]),
    }
    for name, (published, mean, std) in ranges.items():
        beta = member_beta(mean_ratio=mean, std_ratio=std, **grid)
        ends = [f"least in {name}, 6.10", f"greatest in {name}, 6.10"]
        rows.append(beside(source, "beta", ends, published, [beta.min(), beta.max()], 0.3))
    rows.append(
        beside(
            source,
            "chi where 6.10a meets 6.10b",
            ["kappa=0", "kappa=0.5"],
            [0.31, 0.40],
            crossing([0, 0.5]),
            0.005,
        )
    )
    return pd.concat(rows)


def reproduce() -> pd.DataFrame:
    """294 beams, 504 columns, the sums of hinges, the shear ratios and the printed β, beside the print."""
    beams = _moments("beam", 2**13, 0.015, mean_mu=0.003, std_mu=0.001, std_over_design=0.004)
    columns = _moments("column", 2**15, 0.02, std_over_design=0.005)
    return pd.concat([beams, columns, _sums(), _shear(), _indices()], ignore_index=True)
