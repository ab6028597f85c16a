"""Finds the fastest way to run a batch through a floor of queues and stations, and proves it.

>>> import flowspin
>>> plan = flowspin.solve(flowspin.example("z2"), items=4, engine="native")
>>> plan.status, plan.makespan
('optimal', 232)

A `Layout` comes from a file, a dict, DataFrames or a `Model`. `solve` turns it into a `Plan`.
"""

from . import _native
from ._errors import Error, Fault, InputError, NoSchedule, Note
from ._layout import Layout, example
from ._model import Model
from ._parts import Calendar, Order, Product, Step, Track
from ._plan import Plan, check, snapshot
from ._records import Check, Improvement, Item, Move, SweepRow, Verification
from ._searches import solve, sweep, verify
from ._sweep import Sweep

__version__: str = _native.VERSION

__all__ = [
    "Calendar",
    "Check",
    "Error",
    "Fault",
    "Improvement",
    "InputError",
    "Item",
    "Layout",
    "Model",
    "Move",
    "NoSchedule",
    "Note",
    "Order",
    "Plan",
    "Product",
    "Step",
    "Sweep",
    "SweepRow",
    "Track",
    "Verification",
    "check",
    "example",
    "snapshot",
    "solve",
    "sweep",
    "verify",
]
