"""The calls that take long. Each lets other threads run, and ends on Ctrl-C."""

import json
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import timedelta
from typing import Any, TypeAlias

from . import _native
from ._errors import NoSchedule, refusal
from ._layout import Layout, LayoutLike, as_layout, take_reading_options
from ._listener import Bar, Listener
from ._plan import Plan, PlanLike, as_schedule
from ._records import Improvement, Move, Verification, record
from ._sweep import Sweep
from ._tables import Table
from ._values import Duration, Path, builtin, in_units
from ._wording import for_python

Values: TypeAlias = Iterable[float | timedelta | str | None] | float | str


def _prepare(layout: LayoutLike, options: dict[str, Any]) -> tuple[Layout, Listener]:
    """Reads the layout, and leaves in `options` what the compiled module takes."""
    layout = as_layout(layout, take_reading_options(options))
    if isinstance(options.get("time_limit"), timedelta):
        options["time_limit"] = options["time_limit"].total_seconds()
    for name in ("start_from", "replan"):
        if options.get(name) is not None:
            options[name] = as_schedule(options[name])
    bar = Bar(builtin(options.get("time_limit"))) if options.pop("progress", False) else None
    return layout, Listener(options.pop("on_improvement", None), bar, options.pop("verbose", False))


def _raise_if_stopped(stop: BaseException | None, **so_far: object) -> None:
    """Raises the exception that cut a search short. An interrupt carries the results so far."""
    if isinstance(stop, KeyboardInterrupt):
        vars(stop).update({"plan": None, **so_far})
    if stop is not None:
        raise stop


def _paths(output: Path | Sequence[Path] | None) -> Sequence[Path]:
    return [output] if isinstance(output, str | os.PathLike) else output or []


def solve(
    layout: LayoutLike,
    *,
    items: int | None = None,
    orders: "Table | Path | None" = None,
    engine: str | None = None,
    objective: str | None = None,
    time_limit: Duration | None = None,
    memory_limit: int | None = None,
    threads: int | None = None,
    seed: int = 0,
    node_limit: int | None = None,
    start_from: PlanLike | None = None,
    replan: PlanLike | None = None,
    output: Path | Sequence[Path] | None = None,
    model: str = "des",
    search: str = "dfs",
    plain: bool = False,
    max_depth: int | None = None,
    keep: Path | None = None,
    slurm: Path | None = None,
    tasks: int | None = None,
    sbatch_arg: str | Sequence[str] | None = None,
    on_improvement: Callable[[Improvement], object] | None = None,
    progress: bool = False,
    verbose: bool = False,
    **reading: Any,
) -> Plan:
    """Finds the best plan that the limits allow. The keywords are the options of `flowspin solve`.

    Args:
        layout: A `Layout`, a `Model`, a dict or a path.
        items: Repeats or cuts the list of ordered items to this many.
        orders: A table or a file that replaces the layout's orders.
        engine: "spin", "native" or "agents". By default Spin goes first if it is there, and then the native engine.
        objective: "makespan", "total", "tardiness", "makespan-then-total" or "tardiness-then-makespan".
            The default is the layout's own, or else the makespan.
        time_limit: In seconds, 30 by default.
        memory_limit: In MB. The default is half of the machine's, and at most 4096.
        threads: The default is one for each core.
        seed: Varies the random choices.
        node_limit: Stops the native engine after about this many nodes. With one thread, the run repeats exactly.
        start_from: A legal plan to improve on. The result is never worse.
        replan: A plan for an earlier form of the layout. It is repaired, and changed only for the better.
        output: Files to save the plan to.
        model: For Spin: "des" or "lvt".
        search: For Spin: "dfs", "bitstate", "swarm" or "bfs".
        plain: For Spin: the paper's own set-up, as a baseline.
        max_depth: For Spin: its depth limit.
        keep: For Spin: a folder in which to keep the model and its trails.
        slurm: Runs a Slurm job array through this shared folder, and waits for it.
        tasks: With `slurm`: how many differently seeded searches, 8 by default.
        sbatch_arg: With `slurm`: arguments for sbatch.
        on_improvement: Called on this thread with each `Improvement`. What it raises ends the search, and comes out.
        progress: Shows a bar on standard error.
        verbose: Shows each outside command there.
        **reading: The options of `Layout.load`, for a layout or orders that are still to be read.

    Raises:
        InputError: The layout or an option cannot be used.
        NoSchedule: The items of a running floor cannot all finish, or no way was found in time.
        KeyboardInterrupt: On Ctrl-C. Its `plan` is the best so far, or None if a running floor has none yet.
    """
    options = {name: value for name, value in locals().items() if name not in ("layout", "reading")} | reading
    layout, listener = _prepare(layout, options)
    with listener:
        found, stop = _native.solve(layout._native, options, listener)
    plan = Plan(layout, found) if isinstance(found, _native.Schedule) else None
    _raise_if_stopped(stop, plan=plan)
    if isinstance(found, tuple):
        answer, story = found
        raise NoSchedule(for_python(story).rstrip(), json.loads(answer))
    assert plan is not None
    plan._native.save(layout._native, _paths(output))
    return plan


def _written(values: Values, layout: Layout) -> str:
    """The values of one thing to vary, as the command line takes them."""

    def one(value: object) -> str:
        value = builtin(value)
        if isinstance(value, timedelta):
            value = f"{in_units(value, layout.time_unit):.3f}"
        return "unlimited" if value is None else str(value)

    if isinstance(values, Iterable) and not isinstance(values, str):
        return ",".join(map(one, values))
    return one(values)


def sweep(
    layout: LayoutLike,
    vary: Mapping[str, Values] | str | Sequence[str] | None = None,
    *,
    items: Values | None = None,
    carriers: Values | None = None,
    capacity: Mapping[str, Values] | None = None,
    time: Mapping[str, Values] | None = None,
    setup: Mapping[str, Values] | None = None,
    calendar: Mapping[str, Values] | None = None,
    **options: Any,
) -> Sweep:
    """Solves a layout with some of its numbers varied. Several things to vary multiply.

    Args:
        layout: A `Layout`, a `Model`, a dict or a path.
        vary: The command line's forms: `{"capacity:belt": [1, 2]}` or `"carriers=1..4"`.
        items: Numbers of items. One bare number holds for all rows.
        carriers: Limits of carriers, such as `range(1, 5)`. None among them is no limit.
        capacity: By track: its capacities.
        time: By track: its times.
        setup: By station: factors on its set-up times.
        calendar: By track: names of calendars.
        **options: Those of `solve`. `time_limit` covers all rows together.

    Raises:
        KeyboardInterrupt: On Ctrl-C. Its `sweep` has the best so far for each row.
    """
    axes: list[tuple[str, Values]] = list(vary.items()) if isinstance(vary, Mapping) else []
    texts = [vary] if isinstance(vary, str) else [] if isinstance(vary, Mapping) else list(map(str, vary or []))
    if isinstance(items, Iterable):
        axes.append(("items", items))
    elif items is not None and any(name.partition("=")[0] == "items" for name in [*texts, *dict(axes)]):
        raise refusal("both items and vary set the number of items", "leave out one of the two")
    else:
        options["items"] = items
    if carriers is not None:
        axes.append(("carriers", carriers))
    for what, by_track in {"capacity": capacity, "time": time, "setup": setup, "calendar": calendar}.items():
        if not isinstance(by_track, Mapping | None):
            raise refusal(f"{what} names no track", f'give a dict, such as {what}={{"oven": [1, 2]}}')
        axes += [(f"{what}:{track}", values) for track, values in (by_track or {}).items()]
    layout, listener = _prepare(layout, options)
    texts += [f"{what}={_written(values, layout)}" for what, values in axes]
    with listener:
        found, stop = _native.sweep(layout._native, texts, options, listener)
    table = None if found is None else Sweep(found)
    _raise_if_stopped(stop, sweep=table)
    assert table is not None
    table._native.save(_paths(options.get("output")))
    return table


def verify(layout: LayoutLike, **options: Any) -> Verification:
    """Tells whether a floor can jam, under any control. Without Spin and a compiler, a built-in search is used.

    Of the options of `solve`, it takes `items`, `orders`, `time_limit`, `memory_limit`, `max_depth`, `progress`
    and `verbose`.
    """
    layout, listener = _prepare(layout, options)
    with listener:
        found, stop = _native.verify(layout._native, options, listener)
    _raise_if_stopped(stop)
    assert found is not None
    answer = json.loads(found[0])
    moves = [record(Move, move) for move in answer["moves"]]
    return record(Verification, answer, moves=moves, _story=for_python(found[1]).rstrip())
