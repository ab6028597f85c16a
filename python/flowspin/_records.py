"""Small results. Each has the keys of the command line's JSON, as attributes and by subscript."""

import dataclasses
from dataclasses import dataclass, field
from typing import Any, TypeVar

R = TypeVar("R", bound="Record")


@dataclass(frozen=True)
class Record:
    """The part that all records share."""

    _data: dict[str, Any] = field(repr=False, compare=False)

    def to_dict(self) -> dict[str, Any]:
        """As the command line's JSON has it."""
        return dict(self._data)

    def __getitem__(self, key: str) -> Any:
        return self._data[key]


def record(kind: type[R], data: dict[str, Any], **own: Any) -> R:
    """A record of JSON data. `own` holds the fields that are not taken from it."""
    names = {each.name for each in dataclasses.fields(kind)}
    return kind(data, **{key: value for key, value in data.items() if key in names} | own)


@dataclass(frozen=True)
class Improvement(Record):
    """A schedule that was better than all before it, found after so many `seconds`."""

    seconds: float
    makespan: float
    total: float
    tardiness: float | None = None
    late: int | None = None


@dataclass(frozen=True)
class Item(Record):
    """When one item enters and leaves the floor."""

    id: int
    product: str
    release: float
    start: float
    finish: float
    order: str | None = None
    due: float | None = None
    weight: int | None = None
    pieces: float | None = None


@dataclass(frozen=True)
class Move(Record):
    """An item enters a track or, with no track, finishes."""

    time: float
    item: int
    track: str | None
    position: int | None = None
    step: str | None = None


@dataclass(frozen=True)
class Check(Record):
    """What `check` found. It is true if the plan is legal; if not, `violation` says why, and `move` where."""

    legal: bool = True
    violation: str | None = None
    move: int | None = None
    makespan: float | None = None
    total: float | None = None
    tardiness: float | None = None
    late: int | None = None
    warnings: list[str] = field(default_factory=list)
    """What looks like a slip in the layout."""

    def __bool__(self) -> bool:
        return self.legal


@dataclass(frozen=True)
class Verification(Record):
    """What `verify` found. `verdict` is "safe", "jam" or "unknown", and only the first is true."""

    verdict: str
    items: int
    moves: list[Move]
    """Legal moves that lead to the jam."""
    jammed: list[int]
    waits: list[str]
    shortest: bool
    safe_by_counting: bool
    safe_carriers: int
    """The largest limit of carriers that was proved free of jams."""
    stopped_by: str | None
    _story: str = field(repr=False)

    def __bool__(self) -> bool:
        return self.verdict == "safe"

    def __str__(self) -> str:
        return self._story


@dataclass(frozen=True)
class SweepRow(Record):
    """One row of a sweep. On a running floor it may have no schedule, and so no costs."""

    values: dict[str, float | str]
    status: str
    stopped_by: str
    engine: str
    makespan: float | None = None
    total: float | None = None
    tardiness: float | None = None
    late: int | None = None
    lower_bound: float | None = None
