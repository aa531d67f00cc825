"""Records in time: their annual maxima, and whether their values can pass for independent."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from .._arrays import Array, count, unit_interval
from .._feedback import warn
from ..probability.composed.gaps import about_codes

_RARE = 1e-3  # the chance that each test speaks up on a sound sample
_SLIGHT = 0.1  # a rank correlation below this does no harm, however surely it is there
_YEAR = 365.25


class Order(NamedTuple):
    """What the order of a sample shows. `days` is the usual step of a dated one."""

    notes: tuple[str, ...] = ()
    dependent: bool = False
    days: float | None = None

    def about_periods(self) -> str:
        """Why a return period of these values is not one in years, if there is a sign of that."""
        mend = "For a period in years, fit rb.annual_maxima of the dated record."
        if self.days is not None and self.days < _YEAR / 2:
            apart = f"{self.days:.3g} day{'s' * (self.days != 1)} apart"
            also = " and serially dependent" * self.dependent
            return f"A return period counts values, and these are {apart}{also}. {mend}"
        if self.dependent:
            return f"A return period counts independent values, and these are serially dependent. {mend}"
        return ""


def examine(x: Array, index: Any = None) -> Order:
    """Test ranks for a lag-one correlation, and for a trend by Mann and Kendall's τ.

    The trend is taken out before the first test, and the second allows for a correlation that the first
    has found. Values in order of size were sorted, unless they have dates, and show nothing.
    """
    n, days = len(x), None
    if isinstance(index, pd.DatetimeIndex) and len(index) == n and index.nunique() > 1:
        x = x[index.argsort(kind="stable")]
        days = float(
            np.median(np.diff(index.dropna().unique().sort_values().values))
            / np.timedelta64(1, "D")
        )
    elif (np.diff(x) >= 0).all() or (np.diff(x) <= 0).all():
        return Order()
    if n < 10:
        return Order(days=days)
    from scipy import stats

    time, ranks = np.arange(n) - (n - 1) / 2, stats.rankdata(x) - (n + 1) / 2
    e = ranks - time * (time @ ranks) / (time @ time)
    r = (e[1:] @ e[:-1]) / max(e @ e, 1e-9)
    dependent = bool(r > _SLIGHT and special.ndtr(-(r + 2 / n) * np.sqrt(n)) < _RARE)
    tau, p = stats.kendalltau(time, x)
    z = -special.ndtri(max(p, 1e-300) / 2) * (np.sqrt((1 - r) / (1 + r)) if dependent else 1)
    notes = []
    if dependent:
        notes.append(
            f"The values are serially dependent (rank correlation {r:.2f} between neighbours), so "
            "the tests and intervals do not hold. Fit one value of each storm, batch or year, as "
            "rb.annual_maxima gives."
        )
    if abs(tau) > _SLIGHT and 2 * special.ndtr(-z) < _RARE:
        notes.append(
            f"The values have {'a rising' if tau > 0 else 'a falling'} trend (Kendall's τ = {tau:.2f}), "
            "so no one law holds for all of them. Look for its cause, and fit the part that stands "
            "for the future."
        )
    return Order(tuple(notes), dependent, days)


def _dated(record: Any) -> pd.Series:
    if isinstance(record, pd.DataFrame) and record.shape[1] == 1:
        record = record.iloc[:, 0]
    index = record.index if isinstance(record, pd.Series) else None
    if isinstance(index, pd.PeriodIndex):
        index = index.to_timestamp()
    if index is None or index.inferred_type not in ("datetime64", "datetime", "date"):
        raise ValueError(
            "record must be one Series with dates for its index, as from "
            'rb.read_sample(path, column, dates="date").'
        )
    if not pd.api.types.is_numeric_dtype(record):
        raise ValueError(
            f"record holds {record.dtype}, not numbers: convert it with pd.to_numeric."
        )
    record = record.astype(float).set_axis(pd.DatetimeIndex(index).tz_localize(None)).dropna()
    if record.empty or record.index.hasnans or np.isinf(record).any():
        raise ValueError(
            "record is empty, or has an infinite value or a value without a date: mend it."
        )
    return record.sort_index()


def annual_maxima(record: pd.Series, *, start_month: int = 1, coverage: float = 0.8) -> pd.Series:
    """The largest value of each year of a dated record, as a Series by year.

    Years begin in `start_month`: 10 gives water years, named after the year in which they end.
    A year is left out, with a warning, unless it has readings for the share `coverage` of its days
    (or weeks or months, if that is the record's step). `attrs` of the result hold the `notes`, the
    years `left_out`, and each year's `coverage`.
    """
    record, coverage = _dated(record), unit_interval("coverage", coverage, "a share")
    if (start_month := count("start_month", start_month)) > 12:
        raise ValueError(f"start_month is {start_month}: give a month from 1 to 12.")
    early = (13 - start_month) % 12  # months by which a year begins before its January

    def year_of(days: Array) -> Array:
        return (days.astype("datetime64[M]").astype(int) + early) // 12 + 1970

    dates = record.index.values.astype("datetime64[D]")
    days = np.unique(dates)
    gaps = np.diff(days).astype(int)
    step = np.median(gaps) if gaps.size else 1
    years = np.arange(year_of(days)[0], year_of(days)[-1] + 1)
    # Readings that are far closer together than is usual do not make up for a gap.
    worth = np.append(np.where(gaps < step / 2, gaps / step, 1), 1)
    readings = np.bincount(year_of(days) - years[0], worth)
    starts = (12 * (np.append(years, years[-1] + 1) - 1970) - early).astype("datetime64[M]")
    expected = np.diff(starts.astype("datetime64[D]")).astype(int) / step
    # A list of yearly peaks has no step by which to judge it.
    shares = (
        np.minimum(readings / np.round(expected), 1) if step < _YEAR / 2 else 1.0 * (readings > 0)
    )
    kept = (shares >= coverage) & (readings > 0)
    if not kept.any():
        raise ValueError(
            f"No year has readings for {coverage:.0%} of its length; the fullest has {shares.max():.0%}. "
            "If the record lists only events or seasons, lower coverage=."
        )
    maxima = record.groupby(year_of(dates)).max().loc[years[kept]]
    maxima = maxima.rename_axis("water year" if early else "year")
    notes = tuple(about_codes(record.to_numpy()))
    if not kept.all():
        notes += (
            f"Left out as too incomplete, with the share that has readings: "
            f"{_listed(years[~kept], shares[~kept])}. To keep more, lower coverage={coverage:g}.",
        )
    for note in notes:
        warn(note)
    maxima.attrs = {
        "notes": notes,
        "left_out": years[~kept].tolist(),
        "coverage": dict(zip(years.tolist(), shares.tolist(), strict=True)),
    }
    object.__setattr__(maxima, "notes", notes)  # as on every result; pandas would take it for a row
    return maxima


def _listed(years: Array, shares: Array) -> str:
    """Each year with its share, and long runs of empty years by their ends."""
    runs = np.split(
        np.arange(len(years)),
        1 + np.flatnonzero((np.diff(years) > 1) | (shares[1:] + shares[:-1] > 0)),
    )
    parts = [
        [f"{years[run[0]]} to {years[run[-1]]} (0%)"]
        if len(run) > 3
        else [f"{years[i]} ({np.floor(100 * shares[i]):.0f}%)" for i in run]
        for run in runs
    ]
    return ", ".join(text for part in parts for text in part)
