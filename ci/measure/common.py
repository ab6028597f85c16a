"""Runs solvers and writes their figures into the docs."""

from __future__ import annotations

import json
import os
import platform
import re
import shutil
import subprocess
import tempfile
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.figure import Figure

ROOT = Path(__file__).resolve().parents[2]
FLOWSPIN = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "release" / "flowspin"


@dataclass
class Run:
    """A solver's JSON, and the peak memory of its largest process."""

    result: dict[str, Any]
    peak_mb: float

    @property
    def makespan(self) -> float:
        return float(self.result["makespan"])

    @property
    def value(self) -> float:
        """The cost that the run minimised first."""
        return float(self.result[self.result["objective"].split("-")[0]])

    @property
    def gap(self) -> float:
        """In percent."""
        return 100 * (1 - float(self.result["lower_bound"]) / self.value) if self.value else 0

    @property
    def proved(self) -> bool:
        return bool(self.result["status"] == "optimal")

    def cost(self) -> str:
        """The value, marked with * if proved, or a dash if the search found nothing."""
        return "–" if self.result["engine"] == "serial" else f"{self.value:.10g}{'*' if self.proved else ''}"


def measure(command: Sequence[object], cold: bool = False) -> Run | None:
    """Nothing if the solver fails. With `cold`, no compiled verifier is at hand."""
    with tempfile.TemporaryDirectory() as scratch:
        environment = {**os.environ, **({"XDG_CACHE_HOME": scratch} if cold else {})}
        # A process that this script started itself would count the script's memory as its own.
        peak = Path(scratch) / "peak"
        words = [str(word) for word in (shutil.which("gtime") or "time", "-f", "%M", "-o", peak, *command)]
        process = subprocess.run(words, capture_output=True, env=environment)
        return Run(json.loads(process.stdout), int(peak.read_text()) / 1024) if process.returncode == 0 else None


def solve(layout: Path, *options: object, cold: bool = False) -> Run:
    run = measure([FLOWSPIN, "solve", layout, "--json", *options], cold)
    if run is None:
        raise SystemExit(f"flowspin solve {layout} failed with the options {options}")
    shown = " ".join(map(str, options))
    print(f"{layout.stem} {shown}: {run.cost()}, bound {run.result['lower_bound']}, {run.peak_mb:.0f} MB", flush=True)
    return run


def table(heading: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [heading, ["---"] * len(heading), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def machine() -> str:
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    return f"{os.cpu_count()} cores of {model[1] if model else platform.machine()}, {platform.system()}"


def fill(page: Path, name: str, content: str) -> None:
    """Replaces what stands between <!-- name --> and <!-- /name -->."""
    before, found, rest = page.read_text().partition(f"<!-- {name} -->")
    _, end, after = rest.partition(f"<!-- /{name} -->")
    if not end:
        raise SystemExit(f"{page} has no place for {name}")
    page.write_text(f"{before}{found}\n{content}\n{end}{after}")


def new_figure(width: float, height: float) -> Any:
    return Figure(figsize=(width, height), layout="constrained")


def save_plot(figure: Any, name: str) -> None:
    """Writes an SVG that changes only when its figures do."""
    with matplotlib.rc_context({"svg.hashsalt": name, "svg.fonttype": "none"}):
        figure.savefig(ROOT / "docs" / name, metadata={"Date": None}, facecolor="white")


def draw_steps(axes: Any, run: Run, cost: str, until: float, style: str, label: str) -> None:
    """Plots a run's best cost over time."""
    points = [(found["seconds"], found[cost]) for found in run.result["improvements"]]
    points += [(until, value) for _, value in points[-1:]]
    axes.step([point[0] for point in points], [point[1] for point in points], style, where="post", label=label)
