"""DataFrames and lists of dicts as rows of cells."""

import math
from collections.abc import Iterable, Mapping
from datetime import date, time, timedelta
from typing import TYPE_CHECKING, Any, TypeAlias

from ._errors import refusal, wrong_type
from ._values import Zone, builtin

if TYPE_CHECKING:
    import pandas

Table: TypeAlias = "pandas.DataFrame | Iterable[Mapping[str, Any]] | Mapping[str, Iterable[Any]]"
# A number, a text, seconds or a date. The last two are wrapped, to tell them from the first two.
Cell: TypeAlias = float | str | tuple[float] | tuple[str] | None

# A cell holds its number as a float. Longer whole numbers, such as bar codes, keep their digits only as text.
LARGEST_EXACT = 2**53
HELP = "give a DataFrame or a list of dicts; Layout.load reads files"


def cell(value: Any, zone: Zone) -> Cell:
    """NaN, NaT and None are empty. A list names alternatives."""
    value = builtin(value)
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return None
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return value if abs(value) < LARGEST_EXACT else str(value)
    if isinstance(value, timedelta):
        return (value.total_seconds(),)
    if isinstance(value, time):
        return (timedelta(hours=value.hour, minutes=value.minute, seconds=value.second).total_seconds(),)
    if isinstance(value, date):
        return (zone.written(value),)
    if isinstance(value, list | tuple):
        return ", ".join(map(str, value))
    return str(value)


def _of_frame(frame: Any) -> list[Iterable[Any]]:
    # An index of row numbers is no column. One with a name, or of names, is.
    if any(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    elif frame.index.inferred_type == "string" and frame.index.name is None:
        frame = frame.reset_index(names="", allow_duplicates=True)
    return [frame.columns, *frame.itertuples(index=False, name=None)]


def _of_columns(name: str, columns: Mapping[str, Any]) -> list[Iterable[Any]]:
    lists = [list(column) for column in columns.values() if isinstance(column, Iterable) and type(column) is not str]
    if len(lists) < len(columns) or len(set(map(len, lists))) > 1:
        raise refusal(f"{name}: the columns are not lists of one length", HELP)
    return [columns.keys(), *zip(*lists, strict=True)]


def _of_records(name: str, records: list[Any]) -> list[Iterable[Any]]:
    for record in records:
        if not isinstance(record, Mapping):
            raise wrong_type(f"a row of {name}", record, HELP)
    header = list(dict.fromkeys(key for record in records for key in record))
    return [header, *([record.get(key) for key in header] for record in records)]


def rows(name: str, table: Any, zone: Zone) -> list[list[Cell]]:
    """The header and the rows of a table."""
    if hasattr(table, "itertuples"):
        values = _of_frame(table)
    elif hasattr(table, "to_dicts"):
        values = _of_records(name, table.to_dicts())
    elif isinstance(table, Mapping):
        values = _of_columns(name, table)
    elif isinstance(table, Iterable) and not isinstance(table, str | bytes):
        values = _of_records(name, list(table))
    else:
        raise wrong_type(name, table, HELP)
    return [[cell(value, zone) for value in row] for row in values]
