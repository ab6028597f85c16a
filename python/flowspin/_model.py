"""Builds a layout in code."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from typing import Any

from ._layout import Layout
from ._parts import Calendar, Order, Periods, Product, Step, StepLike, Track, by_id
from ._plan import Plan
from ._searches import solve
from ._values import USUAL_UNIT, Duration, Moment


class Model:
    """Collects tracks, products and orders. `layout()` and `solve()` check them, and list all faults at once.

    >>> model = Model()
    >>> saw, drill = model.add_station("saw"), model.add_station("drill")
    >>> shelf = model.add_product("shelf", [(saw, 2), (drill, 3.5)])
    >>> order = model.add_order(shelf, count=4)
    >>> model.solve(engine="native").makespan
    16

    Items enter at the node `start`, and leave at `goal`. That is "out" if some track ends there, and else `start`.
    Times are numbers in `time_unit`, or `timedelta`s. With those or with `begins`, the unit is minutes by default.
    Moments may also be `datetime`s, and a `date` that is due means the end of that day.
    Further keywords are keys of the JSON format, such as `carriers`, `objective` and `time_zone`.
    """

    def __init__(
        self,
        name: str = "model",
        *,
        start: str = "in",
        goal: str | None = None,
        begins: date | str | None = None,
        time_unit: str | None = None,
        **keys: Any,
    ) -> None:
        unit = USUAL_UNIT if time_unit is None and begins is not None else time_unit
        self.keys: dict[str, Any] = {"name": name, "start": start, "goal": goal, "begins": begins, "time_unit": unit}
        """The layout's own keys, which may be changed."""
        self.keys.update(keys)
        self.calendars: list[Calendar] = []
        self.tracks: list[Track] = []
        self.products: list[Product] = []
        self.orders: list[Order] = []
        self.store: Track | None = None
        """Where items wait between the stations of `add_station`. It has room for all."""

    def add_calendar(
        self,
        id: str,
        open: str | Sequence[str] | Periods | None = None,
        *,
        every: Duration | None = None,
        closed: Periods | None = None,
    ) -> Calendar:
        """Adds opening hours, such as "Mon-Fri 06:00-14:00", for tracks to name as their `calendar`."""
        self.calendars.append(Calendar(id, [open] if isinstance(open, str) else open, every, closed))
        return self.calendars[-1]

    def add_track(
        self,
        id: str,
        from_: str,
        to: str,
        time: Duration | None = None,
        *,
        capacity: int | str | None = None,
        discipline: str | None = None,
        actions: str | Sequence[str] | None = None,
        pass_time: Duration | None = None,
        setup: Duration | Mapping[str, Any] | None = None,
        calendar: Calendar | str | None = None,
        closed: Periods | None = None,
        pauses: bool | None = None,
    ) -> Track:
        """Adds a track between two nodes, which exist by being named. A step or an action makes it a station."""
        offered = [actions] if isinstance(actions, str) else actions
        track = Track(id, from_, to, time, capacity, discipline, offered, pass_time, setup, calendar, closed, pauses)
        self.tracks.append(track)
        return track

    def add_station(self, id: str, time: Duration | None = None, **keys: Any) -> Track:
        """Adds a machine of a job shop: items come to it from one store, and go back there.

        The keywords are those of `add_track`. Unless it has `actions`, it offers its own id.
        """
        node = self.keys["start"]
        if self.store is None:
            self.store = self.add_track("(store)", node, node, 0, capacity="unlimited", discipline="any")
        return self.add_track(id, node, node, time, **{"actions": [id], "discipline": "any", **keys})

    def add_product(
        self,
        id: str,
        steps: Iterable[StepLike] = (),
        *,
        ordered: bool = True,
        family: str | None = None,
    ) -> Product:
        """Adds a product. Its steps are done in the order given, unless `ordered` is false.

        A step is an action or a station, perhaps paired with a time, or a choice `{station: time, ...}`.
        `Product.add_step` adds more.
        """
        product = Product(id, [], ordered, family)
        for step in [steps] if isinstance(steps, str | Track | Mapping) else steps:
            if isinstance(step, Step):
                product.steps.append(step)
            elif isinstance(step, tuple) and len(step) == 2:
                product.add_step(*step)
            else:
                product.add_step(step)
        self.products.append(product)
        return product

    def add_order(
        self,
        product: Product | str,
        count: int | None = None,
        *,
        id: str | None = None,
        pieces: float | None = None,
        release: Moment | None = None,
        due: Moment | None = None,
        weight: int | None = None,
    ) -> Order:
        """Orders `count` items, or one. With `pieces`, each is a lot: its steps take that many times as long."""
        self.orders.append(Order(product, count, id, pieces, release, due, weight))
        return self.orders[-1]

    def layout(self) -> Layout:
        """The layout of all that has been added so far."""
        data = {key: by_id(value) for key, value in self.keys.items() if value is not None}
        data.setdefault("goal", "out" if any(track.to == "out" for track in self.tracks) else data.get("start"))
        for calendar in self.calendars:
            keys = calendar.to_dict()
            data.setdefault("calendars", {})[keys.pop("id")] = keys
        data["tracks"] = [track.to_dict() for track in self.tracks]
        data["products"] = [product.to_dict() for product in self.products]
        data["orders"] = [order.to_dict() for order in self.orders]
        return Layout.from_dict(data)

    def solve(self, **options: Any) -> Plan:
        """Finds the best plan. The options are those of `flowspin.solve`."""
        return solve(self.layout(), **options)
