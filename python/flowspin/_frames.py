"""A plan's moves as a DataFrame."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ._extras import extra

if TYPE_CHECKING:
    import pandas

NAMES = ("product", "track", "step", "order", "family")


def moves_frame(rows: list[list[str]], zone: str | None) -> pandas.DataFrame:
    """Gives each column of the CSV its type. Clock times come in UTC, or as they are if there is no zone."""
    pd = extra("pandas")
    frame = pd.DataFrame([[cell or None for cell in row] for row in rows[1:]], columns=rows[0])
    for name in rows[0]:
        if name.endswith("_at"):
            times = pd.to_datetime(frame[name], format="ISO8601", errors="coerce")
            frame[name] = times if zone is None else times.dt.tz_localize("UTC").dt.tz_convert(zone)
        elif name not in NAMES:
            frame[name] = pd.to_numeric(frame[name])
    return frame
