"""Python's times and numbers, and those of NumPy and pandas, in the forms that flowspin reads."""

import json
import math
import numbers
import os
from collections.abc import Iterable, Mapping
from datetime import date, datetime, timedelta, timezone, tzinfo
from decimal import Decimal
from typing import Any, TypeAlias
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from . import _native
from ._errors import Fault, InputError, note, refusal, wrong_type

Path: TypeAlias = str | os.PathLike[str]
Duration: TypeAlias = float | timedelta
Moment: TypeAlias = float | timedelta | date | str

# The unit of a layout that has dates or timedeltas and names none. Tables have the same.
USUAL_UNIT = "min"


def path_of(value: object, what: str) -> str:
    """A path as text."""
    if not isinstance(value, str | os.PathLike):
        raise wrong_type(what, value, "give a path")
    return os.fsdecode(value)


def builtin(value: Any) -> Any:
    """A scalar of NumPy or pandas as one of Python's own. NaT and NA are None."""
    kind = type(value).__name__
    if kind in ("NaTType", "NAType"):
        return None
    if kind in ("datetime64", "timedelta64"):
        # In nanoseconds, they would come out as bare numbers.
        return value.astype(f"{kind}[us]").item()
    if type(value).__module__ == "numpy":
        return value.tolist()
    if isinstance(value, Decimal | numbers.Real) and not isinstance(value, int):
        return float(value)
    return value


class Zone:
    """The time zone in which moments are written. With none named, it becomes that of the first moment with one."""

    def __init__(self, name: object) -> None:
        self.name = name if isinstance(name, str) else None
        self.found: tzinfo | None = None

    def _settle(self, own: tzinfo) -> tzinfo:
        if self.name is None:
            # zoneinfo has a `key`, and pytz a `zone`. A bare offset has no name, and needs none.
            self.name = "UTC" if own is timezone.utc else getattr(own, "key", getattr(own, "zone", None))
            return own
        try:
            return ZoneInfo(self.name)
        except (ZoneInfoNotFoundError, ValueError, OSError):
            message = f"Python does not know the time zone `{self.name}`"
            raise refusal(message, "use an IANA name, and install tzdata if it is one") from None

    def written(self, moment: date) -> str:
        """What a wall clock shows, to the second. A date stays a date alone."""
        if not isinstance(moment, datetime):
            return moment.isoformat()
        if moment.tzinfo is not None:
            self.found = self.found or self._settle(moment.tzinfo)
            moment = moment.astimezone(self.found)
            if moment.fold:
                note(f"{moment:%Y-%m-%d %H:%M} occurs twice as the clocks go back, and is taken as the first")
        return f"{moment:%Y-%m-%d %H:%M:%S}".removesuffix(":00")


def in_units(length: timedelta, unit: object) -> float:
    """A length of time as a number."""
    seconds = _native.seconds_in(unit) if isinstance(unit, str) else None
    if seconds is None:
        message = f"a timedelta cannot be counted in the time unit {unit!r}"
        raise refusal(message, 'give a number, or set time_unit to "s", "min" or "h"')
    return length.total_seconds() / seconds


class Encoder:
    """Writes the JSON of a layout or a schedule from Python's values."""

    def __init__(self, what: str, data: object) -> None:
        if not isinstance(data, Mapping):
            raise wrong_type(f"a {what}", data, "give a dict")
        self.what = what
        self.data = data
        self.zone = Zone(data.get("time_zone"))
        self.needs_unit = data.get("begins") is not None and not isinstance(data["begins"], str)
        self.faults: list[Fault] = []

    def encode(self) -> str:
        """Adds the time unit and the time zone that the values imply."""
        # The zone of `begins` counts before any other.
        self._plain(self.data.get("begins"), ("begins",))
        self.faults.clear()
        plain = self._plain(self.data, ())
        if self.faults:
            raise InputError(self.faults)
        if self.needs_unit:
            plain.setdefault("time_unit", USUAL_UNIT)
        if self.zone.name is not None and "begins" in plain:
            plain.setdefault("time_zone", self.zone.name)
        return json.dumps(plain)

    def _plain(self, value: Any, path: tuple[str, ...]) -> Any:
        value = builtin(value)
        if isinstance(value, float) and not math.isfinite(value):
            self.faults.append(Fault(f"{value} is no usable number", "give a finite one", self.what, path=path))
        elif value is None or isinstance(value, str | int | float):
            return value
        elif isinstance(value, timedelta):
            self.needs_unit = True
            return in_units(value, self.data.get("time_unit", USUAL_UNIT))
        elif isinstance(value, date):
            return self.zone.written(value)
        elif isinstance(value, Mapping):
            return {str(key): self._plain(part, (*path, str(key))) for key, part in value.items()}
        elif isinstance(value, Iterable) and not isinstance(value, bytes):
            return [self._plain(part, (*path, str(index))) for index, part in enumerate(value)]
        else:
            message = f"a value of type {type(value).__name__} cannot be used"
            self.faults.append(Fault(message, "give text, a number, a time, a list or a dict", self.what, path=path))
        return None
