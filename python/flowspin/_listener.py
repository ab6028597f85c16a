"""Hears the news of a running search, on the caller's thread."""

import json
import sys
import time
from collections.abc import Callable

from ._errors import note, wrong_type
from ._records import Improvement, record

BAR_WIDTH = 20
# In seconds. A notebook cannot redraw a line much more often.
REDRAW = 0.1
# In seconds: the limit of a search that names none.
USUAL_LIMIT = 30


class Bar:
    """One line on standard error that shows the time used, the best costs and the bound."""

    def __init__(self, limit: float | None) -> None:
        self.limit = USUAL_LIMIT if limit is None else limit
        self.started = time.monotonic()
        self.drawn = -REDRAW
        self.width = 0
        self.parts: dict[str, str] = {}

    def draw(self, at_once: bool = False) -> None:
        """Replaces the line."""
        seconds = time.monotonic() - self.started
        if seconds - self.drawn < REDRAW and not at_once:
            return
        filled = int(BAR_WIDTH * seconds / self.limit) if seconds < self.limit else BAR_WIDTH
        facts = [self.parts[kind] for kind in ("status", "row", "improved", "bound") if kind in self.parts]
        line = f"[{'#' * filled:-<{BAR_WIDTH}}] {seconds:5.1f} s  {'  '.join(facts)}"
        print(f"\r{line:<{self.width}}", end="", file=sys.stderr, flush=True)
        self.drawn = seconds
        self.width = len(line)

    def end_line(self) -> None:
        """Leaves the line as it should stay, so that other output can follow."""
        if self.width:
            self.draw(at_once=True)
            print(file=sys.stderr, flush=True)
            self.width = 0


class Listener:
    """Hands news to the callback, the warnings and the bar. As a context, it ends the bar's line."""

    def __init__(
        self,
        on_improvement: Callable[[Improvement], object] | None,
        bar: Bar | None,
        verbose: bool,
    ) -> None:
        if on_improvement is not None and not callable(on_improvement):
            raise wrong_type("on_improvement", on_improvement, "give a function of one argument")
        self.on_improvement = on_improvement
        self.bar = bar
        self.verbose = verbose
        self.noted: set[str] = set()

    def __enter__(self) -> "Listener":
        return self

    def __exit__(self, *_: object) -> None:
        self._make_room()

    def __call__(self, kind: str, text: str) -> None:
        """Takes one piece of news. Whatever this raises stops the search."""
        if kind == "improved":
            found = record(Improvement, json.loads(text))
            tardiness = "" if found.tardiness is None else f"tardiness {found.tardiness}  "
            text = f"{tardiness}makespan {found.makespan}"
            if self.on_improvement is not None:
                self.on_improvement(found)
        elif kind == "bound":
            text = f"bound {text}"
        elif kind == "notice" and text not in self.noted:
            self.noted.add(text)
            self._make_room()
            note(text)
        elif kind == "command" and self.verbose:
            self._make_room()
            print(f"$ {text}", file=sys.stderr)
        if self.bar is not None:
            if kind == "row":
                self.bar.parts.clear()
            self.bar.parts[kind] = text
            self.bar.draw()

    def _make_room(self) -> None:
        if self.bar is not None:
            self.bar.end_line()
