"""Runs solvers for the benchmark, and keeps their results."""

from __future__ import annotations

import json
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from common import FLOWSPIN, ROOT, Run, measure, solve

PAGE = ROOT / "docs" / "performance.md"
WORK = FLOWSPIN.parents[1] / "bench"
THREADS = ["--threads", "2"]
ENGINES = {
    "default": [],
    "native": ["--engine", "native"],
    "spin": ["--engine", "spin"],
    "plain": ["--engine", "spin", "--plain"],
}


class Bench:
    """Keeps every run in target/bench/runs.json, so that an interrupted benchmark can go on."""

    def __init__(self, seconds: float, resume: bool) -> None:
        WORK.mkdir(exist_ok=True)
        self.seconds, self.path = seconds, WORK / "runs.json"
        self.runs: dict[str, Any] = json.loads(self.path.read_text()) if resume and self.path.exists() else {}

    def recorded(self, key: str, run: Callable[[], Run | None]) -> Run | None:
        if key not in self.runs:
            found = run()
            kept = found and {name: value for name, value in found.result.items() if name not in ("moves", "items")}
            self.runs[key] = found and {"result": kept, "peak_mb": found.peak_mb}
            self.path.with_suffix(".new").write_text(json.dumps(self.runs))
            self.path.with_suffix(".new").replace(self.path)
        return Run(**self.runs[key]) if self.runs[key] else None

    def limits(self, factor: float) -> list[str]:
        return [*THREADS, "--time-limit", f"{factor * self.seconds:g}"]

    def ours(self, layout: Path, engine: str, *options: str, factor: float = 1) -> Run:
        words = [*ENGINES[engine], *self.limits(factor), *options]
        run = self.recorded(" ".join([layout.name, *words]), lambda: solve(layout, *words, cold=True))
        assert run
        return run

    def peer(self, script: str, layout: Path, *options: str) -> Run | None:
        command = [sys.executable, "-B", ROOT / "ci" / "peer" / script, layout, *options]
        return self.recorded(" ".join([script, layout.name, *options]), lambda: measure(command))
