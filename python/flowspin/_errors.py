"""The exceptions and the warning. The compiled module makes its exceptions here too."""

import copy
import inspect
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from ._wording import for_python


class Error(Exception):
    """The base of flowspin's exceptions. Itself it means that a program failed, or a file could not be written."""

    __module__ = "flowspin"


@dataclass(frozen=True)
class Fault:
    """One thing that is wrong with an input: its cause, its fix and, as far as known, its place."""

    message: str
    help: str
    file: str = ""
    line: int | None = None
    path: tuple[str, ...] = ()
    """The keys that lead to it in a dict or a JSON file, such as `("tracks", "1", "time")`."""

    def __str__(self) -> str:
        keys = "".join(f"[{key}]" if key.isdigit() else f".{key}" for key in self.path).lstrip(".")
        place = ", ".join(part for part in (self.file, f"line {self.line}" if self.line else keys) if part)
        return f"{place}{': ' if place else ''}{self.message} ({self.help})"


class InputError(Error, ValueError):
    """A layout, a table, a plan or an option cannot be used. `faults` lists all that is wrong, as does the message."""

    __module__ = "flowspin"

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults: list[Fault] = list(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


class NoSchedule(Error):
    """The items of a running floor cannot all finish, or a limit came before a way was found.

    `status` is "infeasible" or "unknown". `waits` tells who waits for whom, `jammed` has the ids of those items,
    and `lift_off` those to take off the floor so that the rest can finish.
    """

    __module__ = "flowspin"

    def __init__(self, message: str, answer: dict[str, Any]) -> None:
        super().__init__(message, answer)
        self._answer = answer
        self.status: str = answer["status"]
        self.stopped_by: str = answer["stopped_by"]
        self.waits: list[str] = answer["waits"]
        self.jammed: list[int] = answer["jammed"]
        self.lift_off: list[int] | None = answer["lift_off"]

    def __str__(self) -> str:
        return str(self.args[0])

    def to_dict(self) -> dict[str, Any]:
        """What `flowspin solve --json` prints in place of a schedule."""
        return copy.deepcopy(self._answer)


class Note(UserWarning):
    """Something that you should know, such as what was assumed about a table."""

    __module__ = "flowspin"


def note(text: str) -> None:
    """Warns at the line outside this package that caused it."""
    level = 1
    frame = inspect.currentframe()
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame = frame.f_back
        level += 1
    warnings.warn(for_python(text), Note, stacklevel=level)


def refusal(message: str, help: str) -> InputError:
    """An error with one fault, which has no place in a file."""
    return InputError([Fault(message, help)])


def wrong_type(what: str, value: object, help: str) -> InputError:
    """An error for an argument of the wrong kind."""
    return refusal(f"{what} cannot be of type {type(value).__name__}", help)


def input_error(file: str, faults: Sequence[tuple[str, str, list[str], int | None]]) -> InputError:
    """Called by the compiled module."""
    return InputError(
        Fault(for_python(message), for_python(help), for_python(file), line, tuple(path))
        for message, help, path, line in faults
    )


def system_error(message: str, help: str) -> Error:
    """Called by the compiled module. The message may quote another program, whose flags must stay."""
    return Error(f"{message.strip()} ({for_python(help)})")
