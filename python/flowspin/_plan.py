"""Plans, and what can be asked of a plan and a layout with no search."""

from __future__ import annotations

import json
import os
from collections.abc import Callable, Mapping, Sequence
from datetime import date, timedelta
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeAlias

from . import _gantt, _native
from ._errors import note, refusal, wrong_type
from ._extras import inline
from ._frames import moves_frame
from ._layout import Layout, LayoutLike, as_layout, zone_of
from ._records import Check, Improvement, Item, Move, record
from ._values import Encoder, Moment, Path, builtin, in_units, path_of
from ._wording import for_python

if TYPE_CHECKING:
    import pandas
    from matplotlib.axes import Axes

# A title leaves room for the legend, which lies between it and the chart. In points.
TITLE_PADDING = 22


class Plan:
    """A schedule that has passed the checker, with its layout. Times are numbers in the layout's unit.

    `print(plan)` gives the command line's summary, and a notebook shows the report.
    """

    layout: Layout
    """What was solved, with the items and orders that were asked for."""
    status: str
    """It is "optimal" only with a proof, and otherwise "feasible"."""
    stopped_by: str
    """One of "proof", "time", "memory", "depth", "interrupt" or "heuristic"."""
    engine: str
    objective: str
    makespan: float
    total: float
    """The sum of all finish times."""
    tardiness: float | None
    """The sum of how late each item is, times its weight. None if nothing is due."""
    late: int | None
    """How many items are late. None if nothing is due."""
    lower_bound: float
    """No plan is better than this in the first part of the objective."""
    gap: float
    """The share of that value, from 0 to 1, that a better plan might still save."""

    def __init__(self, layout: Layout, native: _native.Schedule) -> None:
        self._native = native
        data = self.to_dict()
        self.layout = layout
        self.status = data["status"]
        self.stopped_by = data["stopped_by"]
        self.engine = data["engine"]
        self.objective = data["objective"]
        self.makespan = data["makespan"]
        self.total = data["total"]
        self.tardiness = data.get("tardiness")
        self.late = data.get("late")
        self.lower_bound = data["lower_bound"]
        self.gap = native.gap()

    @staticmethod
    def load(path: Path, layout: LayoutLike) -> Plan:
        """Reads a plan that was saved as JSON. One that is illegal on the layout is an `InputError`."""
        return _checked(layout, path_of(path, "a plan's file"))

    @staticmethod
    def from_dict(data: Mapping[str, Any], layout: LayoutLike) -> Plan:
        """Reads the schedule format. A plan that is illegal on the layout is an `InputError`."""
        return _checked(layout, data)

    @cached_property
    def items(self) -> list[Item]:
        """When each item starts and finishes."""
        return [record(Item, data) for data in self.to_dict()["items"]]

    @cached_property
    def moves(self) -> list[Move]:
        """All moves, in the order they happen."""
        return [record(Move, data) for data in self.to_dict()["moves"]]

    @cached_property
    def improvements(self) -> list[Improvement]:
        """The steps by which the search got here."""
        return [record(Improvement, data) for data in self.to_dict()["improvements"]]

    def to_dict(self) -> dict[str, Any]:
        """The schedule format, as a new dict."""
        data: dict[str, Any] = json.loads(self._native.to_json())
        return data

    def to_pandas(self) -> pandas.DataFrame:
        """The CSV's rows: one for each stay of an item on a track.

        With `begins`, the columns that end in `_at` hold timestamps, in the layout's time zone if it has one.
        """
        return moves_frame(self._native.rows(self.layout._native), zone_of(self.layout).name)

    def gantt(self, ax: Axes | None = None, *, tracks: str | Sequence[str] | None = None) -> Axes:
        """Draws a Gantt chart on `ax`, or in a new figure, and returns its axes.

        It has a row for each station. `tracks` may list the ids of others, or be "all".
        """
        layout = self.layout._native
        rows = _gantt.chosen(json.loads(self._native.chart(layout)), tracks)
        ax = _gantt.draw(ax, rows, self.items, layout.clock(), layout.time_unit())
        ax.set_title(f"{self.layout.name}: {self._headline()}", loc="left", pad=TITLE_PADDING, parse_math=False)
        return ax

    def save(self, path: Path) -> None:
        """Writes a `.json`, `.csv` or `.xlsx` file, or the report to an `.html` file."""
        self._native.save(self.layout._native, [path_of(path, "an output")])

    def to_html(self) -> str:
        """The report, as one page that works offline."""
        return self._native.page(self.layout._native)

    def _headline(self) -> str:
        unit = f" {self.layout.time_unit}" if self.layout.time_unit else ""
        tardiness = "" if self.tardiness is None else f"tardiness {self.tardiness}{unit}, "
        return f"{self.status}, {tardiness}makespan {self.makespan}{unit}"

    def _repr_html_(self) -> str:
        return inline(self.to_html())

    def __reduce__(self) -> tuple[Callable[..., Plan], tuple[Any, ...]]:
        return Plan.from_dict, (self.to_dict(), self.layout)

    def __repr__(self) -> str:
        return f"<Plan for {self.layout.name!r}: {self._headline()}>"

    def __str__(self) -> str:
        return for_python(self._native.summary(self.layout._native)).rstrip()


PlanLike: TypeAlias = Plan | Mapping[str, Any] | Path


def as_schedule(plan: PlanLike) -> _native.Schedule:
    """Whatever a function was given as a plan."""
    if isinstance(plan, Plan):
        return plan._native
    if isinstance(plan, str | os.PathLike):
        return _native.Schedule.load(plan)
    if isinstance(plan, Mapping):
        return _native.Schedule.parse(Encoder("plan", plan).encode())
    raise wrong_type("a plan", plan, "give a Plan, a dict or a path")


def _paired(layout: LayoutLike, plan: PlanLike, options: dict[str, Any]) -> tuple[_native.Layout, _native.Schedule]:
    """Unless the options say how many items there are, the plan does."""
    native = as_layout(layout, options)._native
    schedule = as_schedule(plan)
    return schedule.fit(native) if options.get("items") is None else native, schedule


def _checked(layout: LayoutLike, plan: PlanLike) -> Plan:
    native, schedule = _paired(layout, plan, {})
    answer, filled_in = schedule.check(native)
    violation = json.loads(answer).get("violation")
    if violation is not None:
        raise refusal(f"the schedule is illegal: {violation}", "mend it, or check that it was made for this layout")
    return Plan(Layout(native), filled_in)


def check(layout: LayoutLike, plan: PlanLike | None = None, **options: Any) -> Check:
    """Replays a plan against the rules. The result is true if it is legal, and otherwise says why not.

    The number of items is the plan's, unless `items` is given. With no plan, only the layout is looked at.
    The options are those of `Layout.load`.
    """
    if plan is None:
        native = as_layout(layout, options)._native
        answer = {}
    else:
        native, schedule = _paired(layout, plan, options)
        answer = json.loads(schedule.check(native)[0])
    return record(
        Check, {"layout": native.name(), "items": native.item_count(), "warnings": native.warnings(), **answer}
    )


def snapshot(layout: LayoutLike, plan: PlanLike, at: Moment, **options: Any) -> Layout:
    """The layout of the running floor after all of the plan's moves before `at`.

    `at` is a number, a `timedelta` since time 0 or, with `begins`, a date and time. Finished items are dropped.
    Edit the result as things have turned out, and give it to `solve` with `replan=plan`.
    """
    native, schedule = _paired(layout, plan, options)
    at = builtin(at)
    if isinstance(at, timedelta):
        at = in_units(at, native.time_unit())
    elif isinstance(at, date):
        at = zone_of(Layout(native)).written(at)
    later = Layout(schedule.snapshot(native, str(at)))
    if later.item_count == 0:
        note("all items have finished by then, so the layout has nothing to make")
    return later
