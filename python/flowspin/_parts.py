"""The parts of a `Model`. Their fields are the keys of the JSON format, and may be changed until it is solved."""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from ._errors import refusal
from ._values import Duration, Moment

Periods: TypeAlias = Sequence[tuple[Moment, Moment]]


@dataclass(eq=False)
class Part:
    """Where another part refers to it, it stands for its id."""

    def to_dict(self) -> dict[str, Any]:
        """Its keys in the JSON format, but for those that are left to their defaults."""
        fields = {each.name.rstrip("_"): getattr(self, each.name) for each in dataclasses.fields(self)}
        return {key: by_id(value) for key, value in fields.items() if value is not None}


def by_id(value: Any) -> Any:
    """The value with ids in place of parts."""
    if isinstance(value, Calendar | Track | Step | Product):
        return value.id
    if isinstance(value, Mapping):
        return {by_id(key): by_id(part) for key, part in value.items()}
    if isinstance(value, list | tuple):
        return [by_id(part) for part in value]
    return value


@dataclass(eq=False)
class Calendar(Part):
    """When tracks are open."""

    id: str
    open: Sequence[str] | Periods | None = None
    every: Duration | None = None
    closed: Periods | None = None


@dataclass(eq=False)
class Track(Part):
    """A belt, a buffer or a station."""

    id: str
    from_: str
    to: str
    time: Duration | None = None
    capacity: int | str | None = None
    discipline: str | None = None
    actions: Sequence[str] | None = None
    pass_time: Duration | None = None
    setup: Duration | Mapping[str, Any] | None = None
    calendar: Calendar | str | None = None
    closed: Periods | None = None
    pauses: bool | None = None


@dataclass(eq=False)
class Step(Part):
    """One operation of a product."""

    id: str
    at: Mapping[Track | str, Duration] | None = None
    action: str | None = None
    time: Duration | None = None
    after: Sequence[Step | str] | None = None
    fixed: bool | None = None
    family: str | None = None
    route: str | None = None


# An action, a station or a choice of stations with their times; the first two perhaps paired with a time.
Where: TypeAlias = str | Track | Mapping[Track, Duration]
StepLike: TypeAlias = Where | tuple[str | Track, Duration] | Step


@dataclass(eq=False)
class Product(Part):
    """Something that can be made."""

    id: str
    steps: list[Step] = field(default_factory=list)
    ordered: bool = True
    family: str | None = None

    def add_step(
        self,
        where: Where,
        time: Duration | None = None,
        *,
        id: str | None = None,
        after: Sequence[Step | str] | None = None,
        fixed: bool | None = None,
        family: str | None = None,
        route: str | None = None,
    ) -> Step:
        """Adds a step at a station, at one of `{station: time}`, or at any station that offers an action.

        `time` replaces the station's. It is for each piece of a lot, unless the step is `fixed`.
        """
        step = Step("", after=after, fixed=fixed, family=family, route=route)
        if isinstance(where, Track):
            step.at = {where: self._time_at(where, time)}
        elif isinstance(where, Mapping) and time is None and all(isinstance(key, Track) for key in where):
            step.at = {station: length for station, length in where.items()}
        elif isinstance(where, str):
            step.time = time
        else:
            help = "give an action or a station, perhaps with a time, or a dict from stations to times"
            raise refusal(f"a step of `{self.id}` cannot be {where!r}", help)
        step.id = id or self._unused(" or ".join(map(str, by_id(step.at))) if step.at else str(where))
        if isinstance(where, str) and where != step.id:
            step.action = where
        self.steps.append(step)
        return step

    def _time_at(self, station: Track, time: Duration | None) -> Duration:
        time = station.time if time is None else time
        if time is None:
            raise refusal(f"the step of `{self.id}` at `{station.id}` has no time", "give it or the station one")
        return time

    def _unused(self, name: str) -> str:
        taken = {step.id for step in self.steps}
        numbered = (f"{name} {number}" for number in range(2, len(taken) + 2))
        return next(id for id in (name, *numbered) if id not in taken)

    def to_dict(self) -> dict[str, Any]:
        """Its keys in the JSON format, with its steps written out."""
        return super().to_dict() | {"steps": [step.to_dict() for step in self.steps]}


@dataclass(eq=False)
class Order(Part):
    """So many items of a product."""

    product: Product | str
    count: int | None = None
    id: str | None = None
    pieces: float | None = None
    release: Moment | None = None
    due: Moment | None = None
    weight: int | None = None
