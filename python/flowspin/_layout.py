"""Layouts, from wherever they come."""

from __future__ import annotations

import json
import os
from collections.abc import Callable, Mapping
from datetime import date
from typing import Any, Protocol, TypeAlias, runtime_checkable

from . import _native
from ._errors import note, wrong_type
from ._tables import Table, rows
from ._values import Encoder, Path, Zone, path_of
from ._wording import for_python

# The keywords that say how a layout is read, as against how it is searched.
FOR_READING = (
    *("items", "orders", "column", "columns", "sheet", "begins", "time_zone", "time_unit", "dates", "lot_size"),
    *("steps", "buffer", "format", "rows", "instance"),
)


class Layout:
    """A valid floor with its products and orders. It never changes: edit `to_dict()` and read that again."""

    def __init__(self, native: _native.Layout) -> None:
        if not isinstance(native, _native.Layout):
            raise wrong_type("the argument of Layout()", native, "use Layout.load, from_dict or from_tables")
        self._native = native

    @staticmethod
    def load(path: Path, **options: Any) -> Layout:
        """Reads a JSON layout, a workbook, a table, a folder of tables or a benchmark file.

        The options are those of `from_tables`, with `sheet`, `orders` and `items` as in `solve`.
        A benchmark file takes `format`, `rows`, `instance` and `buffer`.
        """
        return _read(_native.Source.path(path_of(path, "a layout's file")), options)

    @staticmethod
    def from_dict(data: Mapping[str, Any], **options: Any) -> Layout:
        """Reads the JSON format. Times may also be `timedelta`s, and moments `datetime`s or `date`s."""
        encoder = Encoder("layout", data)
        return _read(_native.Source.json("layout", encoder.encode()), options, Zone(encoder.zone.name))

    @staticmethod
    def from_tables(
        orders: Table | None = None,
        routings: Table | None = None,
        *,
        stations: Table | None = None,
        setups: Table | None = None,
        shifts: Table | None = None,
        closed: Table | None = None,
        begins: date | str | None = None,
        time_zone: str | None = None,
        **options: Any,
    ) -> Layout:
        """Reads DataFrames or lists of dicts, just as the sheets of a workbook.

        `begins` is when the plan begins; the default is the earliest release, or today. `time_zone` is an IANA
        name; the default is that of the timestamps, if they have one. Further options:

        - `column`: which column holds a field, such as `{"quantity": "Pcs", "routings.each": "Minutes"}`
        - `time_unit`: "s", "min" or "h", for the plan and for times whose header names none
        - `dates`: "dmy" or "mdy", for dates that are text
        - `lot_size`: splits each order into lots of this many pieces
        - `steps`: "rows" or "alternatives", for the rows of one routing
        - `buffer`: the places in the store, or "unlimited"
        - `name`: the layout's name
        """
        zone = Zone(time_zone and str(time_zone))
        options["begins"] = zone.written(begins) if isinstance(begins, date) else begins
        needed = {"orders": orders, "routings": routings}
        optional = {"stations": stations, "setups": setups, "shifts": shifts, "closed": closed}
        tables = [(name, rows(name, table, zone)) for name, table in (needed | optional).items() if table is not None]
        options["time_zone"] = zone.name
        filled = [(name, cells) for name, cells in tables if name in needed or len(cells) > 1]
        return _read(_native.Source.tables(filled), options)

    @property
    def name(self) -> str:
        """Its label in outputs."""
        return self._native.name()

    @property
    def item_count(self) -> int:
        """How many items are ordered or on the floor."""
        return self._native.item_count()

    @property
    def time_unit(self) -> str | None:
        """The unit of its times, and of those of its plans."""
        return self._native.time_unit()

    @property
    def notes(self) -> list[str]:
        """How it was read: which column became which field, and what was assumed."""
        return [for_python(text) for text in self._native.notes()]

    def with_items(self, count: int) -> Layout:
        """The same floor, with the list of ordered items repeated or cut to `count`."""
        return as_layout(self, {"items": count})

    def with_orders(self, orders: Table | Path, **options: Any) -> Layout:
        """The same floor, with the orders of a table or a file in place of its own."""
        return as_layout(self, {"orders": orders, **options})

    def to_dict(self) -> dict[str, Any]:
        """The JSON format, as a new dict."""
        data: dict[str, Any] = json.loads(self._native.to_json())
        return data

    def save(self, path: Path) -> None:
        """Writes it to a `.json` file."""
        self._native.save(path_of(path, "a layout's file"))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Layout) and self._native.to_json() == other._native.to_json()

    def __hash__(self) -> int:
        return hash(self._native.to_json())

    def __reduce__(self) -> tuple[Callable[..., Layout], tuple[Any, ...]]:
        return Layout.from_dict, (self.to_dict(),)

    def __repr__(self) -> str:
        return f"<Layout {self.name!r}, {self.item_count} item{'' if self.item_count == 1 else 's'}>"


@runtime_checkable
class Builder(Protocol):
    """A `Model`, which itself depends on this module."""

    def layout(self) -> Layout:
        """What has been built."""


LayoutLike: TypeAlias = Layout | Builder | Mapping[str, Any] | Path


def example(name: str) -> Layout:
    """A built-in layout: "first", "day", "z2", "monorail", "loop", "line", "cell" or "grid"."""
    return _read(_native.Source.example(str(name)), {})


def zone_of(layout: Layout) -> Zone:
    """The zone in which the layout's moments are written."""
    clock = layout._native.clock()
    return Zone(clock and clock[2])


def take_reading_options(options: dict[str, Any]) -> dict[str, Any]:
    """Moves those that say how to read a layout out of `options`."""
    return {name: options.pop(name) for name in FOR_READING if name in options}


def as_layout(layout: LayoutLike, options: Mapping[str, Any]) -> Layout:
    """Whatever a function was given as its layout, read with the options."""
    given = {name: value for name, value in options.items() if value is not None}
    if isinstance(layout, str | os.PathLike):
        return Layout.load(layout, **given)
    if isinstance(layout, Mapping):
        return Layout.from_dict(layout, **given)
    if isinstance(layout, Builder) and callable(layout.layout):
        layout = layout.layout()
    if not isinstance(layout, Layout):
        raise wrong_type("a layout", layout, "give a Layout, a Model, a dict or a path")
    return _read(_native.Source.layout(layout._native), given, zone_of(layout)) if given else layout


def _read(source: _native.Source, options: dict[str, Any], own_zone: Zone | None = None) -> Layout:
    """`own_zone` is that of the source, where it is known before reading."""
    named = options.get("time_zone")
    zone = Zone(named) if named or own_zone is None else own_zone
    if isinstance(options.get("begins"), date):
        options["begins"] = zone.written(options["begins"])
        options["time_zone"] = zone.name
    if "columns" in options and "column" not in options:
        options["column"] = options.pop("columns")
    for name in ("column", "sheet"):
        if isinstance(options.get(name), Mapping):
            options[name] = [f"{key}={'' if value is None else value}" for key, value in options[name].items()]
    orders = options.pop("orders", None)
    if isinstance(orders, str | os.PathLike):
        orders = _native.Source.path(orders)
    elif orders is not None:
        orders = _native.Source.tables([("orders", rows("orders", orders, zone))])
    layout, notes = source.read(orders, options)
    clock = layout.clock()
    if zone.found is not None and clock is not None and clock[2] not in (None, zone.name):
        notes.append(f"the orders' timestamps were not moved to {clock[2]}; name that in --time-zone")
    for text in notes:
        # That a table was read with all of its columns is worth no warning.
        if not text.startswith("read ") or "; left out: " in text:
            note(text)
    return Layout(layout)
