"""Runs the engines and the CP-SAT peer one after another, and writes the tables and the plot of docs/performance.md."""

from __future__ import annotations

import argparse
import json
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from statistics import mean, median
from typing import Any

from common import FLOWSPIN, ROOT, Run, fill, machine, measure, new_figure, save_plot, solve, table

PAGE = ROOT / "docs" / "performance.md"
WORK = FLOWSPIN.parents[1] / "bench"
LAYOUTS = ["z2", "monorail", "loop", "line", "cell", "grid"]
ENGINES = {"native": ["--engine", "native"], "spin": ["--engine", "spin"], "plain": ["--engine", "spin", "--plain"]}
PEERS = [["--detour", detour, *hint] for detour in ("0", "25") for hint in ([], ["--no-hint"])]

# Published makespans by file and buffer, one for each instance measured. Blocking flow shops are the best known.
REFERENCES = {
    ("tai20_5.txt", "unlimited"): [1278, 1359, 1081, 1293, 1235, 1195, 1234, 1206, 1230, 1108],
    ("tai20_5.txt", "0"): [1374, 1408, 1280, 1448, 1341, 1363, 1381, 1379, 1373, 1283],
    ("tai500_20.txt", "unlimited"): [26189],
    ("la01.txt", "unlimited"): [666],
    ("la02.txt", "unlimited"): [655],
    ("ft10.txt", "unlimited"): [930],
    ("ft06.txt", "0"): [69],
    ("Mk01.fjs", "unlimited"): [40],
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

    def ours(self, layout: Path, engine: str, items: int | None = None, factor: int = 1) -> Run:
        options = [*ENGINES[engine], "--threads", "2", "--time-limit", f"{factor * self.seconds:g}"]
        options += ["--items", str(items)] if items else []
        run = self.recorded(" ".join([layout.name, *options]), lambda: solve(layout, *options, cold=True))
        assert run
        return run

    def peer(self, layout: Path, items: int) -> Run | None:
        """The best of its four settings, and among equals the soonest."""

        def one(setting: list[str]) -> Run | None:
            options = ["--items", str(items), "--threads", "2", "--time-limit", f"{self.seconds:g}", *setting]
            command = [sys.executable, "-B", ROOT / "ci" / "peer" / "cpsat.py", layout, *options]
            return self.recorded(" ".join(["peer", layout.name, *options]), lambda: measure(command))

        return min(filter(None, map(one, PEERS)), key=lambda run: (run.makespan, found_after(run)), default=None)


def example(name: str) -> Path:
    return ROOT / "examples" / f"{name}.json"


def found_after(peer: Run) -> float:
    return float(peer.result["found_after"])


def time_to(run: Run, makespan: float) -> float:
    reached = (found["seconds"] for found in run.result["improvements"] if found["makespan"] <= makespan)
    return float(next(reached, "inf"))


def gap(run: Run) -> float:
    return 100 * (1 - float(run.result["lower_bound"]) / run.makespan)


def against_peer(bench: Bench) -> None:
    rows, ratios, margins = [], [], []
    figure = new_figure(9, 5.2)
    plots = dict(zip(LAYOUTS, figure.subplots(2, 3, sharex=True).flat, strict=True))
    for name in LAYOUTS:
        for items in (4, 8, 20):
            runs = {engine: bench.ours(example(name), engine, items) for engine in ENGINES}
            peer, native = bench.peer(example(name), items), runs["native"]
            margins.append(peer.makespan - native.makespan if peer else float("inf"))
            reached = time_to(native, peer.makespan) if peer else 0
            ratios.append(reached / max(found_after(peer), 0.001) if peer else 0)
            costs = [native.cost(), native.result["lower_bound"], runs["spin"].cost(), runs["plain"].cost()]
            times = [peer.cost(), f"{found_after(peer):.2f}", f"{reached:.3f}"] if peer else ["–"] * 3
            memory = " / ".join(f"{run.peak_mb:.0f}" for run in (native, runs["spin"], peer) if run)
            rows.append([name, items, *costs, *times, memory])
        plot(plots[name], name, runs, peer, bench.seconds)
    heading = ["Layout", "Items", "Native", "Its bound", "Spin", "Plain", "Peer", "Peer found it (s)"]
    heading += ["Native matched it (s)", "MB: native / Spin / peer"]
    counts = [sum(margin > 0 for margin in margins), margins.count(0), sum(margin < 0 for margin in margins)]
    summary = "Native is better than the peer in {} cases, equal in {} and worse in {}. ".format(*counts)
    summary += f"It matches the peer's result in {median(ratios):.1%} of the peer's time (median)."
    fill(PAGE, "peer", f"{table(heading, rows)}\n\n{summary}")
    figure.legend(*plots[LAYOUTS[0]].get_legend_handles_labels(), loc="outside upper center", ncols=5)
    figure.supxlabel("seconds")
    figure.supylabel("makespan with 20 items")
    save_plot(figure, "performance.svg")


def plot(axes: Any, name: str, runs: dict[str, Run], peer: Run | None, seconds: float) -> None:
    for (engine, run), style in zip(runs.items(), ("C0-", "C1--", "C2-."), strict=True):
        points = [(found["seconds"], found["makespan"]) for found in run.result["improvements"]]
        points += [(seconds, makespan) for _, makespan in points[-1:]]
        axes.step([point[0] for point in points], [point[1] for point in points], style, where="post", label=engine)
    bound = runs["native"].result["lower_bound"]
    axes.axhline(bound, color="black", linestyle=":", label="lower bound")
    if peer:
        axes.plot(found_after(peer), peer.makespan, "C3X", label="peer's best")
    top = 1.1 * max(peer.makespan if peer else 0, 1.3 * bound)
    axes.set(title=name, xscale="log", xlim=(0.001, 2 * seconds), ylim=(0.9 * bound, top))


def large_batches(bench: Bench) -> None:
    rows, gaps, behind = [], [], []
    for name in LAYOUTS:
        native, spin = bench.ours(example(name), "native", 20), bench.ours(example(name), "spin", 20, factor=3)
        large = bench.ours(example(name), "native", 200, factor=3)
        gaps.append(gap(native))
        behind.append(100 * (spin.makespan / native.makespan - 1))
        small = [f"{gaps[-1]:.1f}%", f"{spin.cost()} ({behind[-1]:+.1f}%)", f"{native.makespan / 20:.1f}"]
        first = f"{large.result['improvements'][0]['seconds']:.3f}"
        rows.append([name, *small, f"{large.makespan / 200:.1f}", first, f"{large.peak_mb:.0f}"])
    rows.append(["median", f"{median(gaps):.1f}%", f"{median(behind):+.1f}%", "", "", "", ""])
    longer = f"{3 * bench.seconds:g} s"
    heading = ["Layout", "20 items: native's gap", f"Spin after {longer}, against native", "Native, per item"]
    fill(PAGE, "large", table([*heading, f"200 items, {longer}: per item", "First schedule (s)", "MB"], rows))


def proofs(bench: Bench) -> None:
    limited = WORK / "z2 with 3 carriers.json"
    limited.write_text(json.dumps({**json.loads(example("z2").read_text()), "carriers": 3}))
    cases = [(example(name), "native", 6) for name in LAYOUTS]
    cases += [(example("z2"), "native", 8), (limited, "native", 4), (example("z2"), "spin", 6)]
    rows = []
    for layout, engine, items in cases:
        run = bench.ours(layout, engine, items, factor=6)
        outcome = f"{run.result['stats']['seconds']:.2f}" if run.proved else f"none; bound {run.result['lower_bound']}"
        rows.append([layout.stem, items, engine, run.cost(), outcome, f"{run.peak_mb:.0f}"])
    fill(PAGE, "proofs", table(["Layout", "Items", "Engine", "Makespan", "Seconds to a proof", "MB"], rows))


def shops(bench: Bench, folder: Path) -> None:
    """Files with a reference are measured against it. Of any other file, the first instance is measured."""
    known = {name for name, _ in REFERENCES}
    others = {(path.name, "unlimited"): [0] for path in sorted(folder.iterdir()) if path.name not in known}
    rows = []
    for (name, buffer), references in {**REFERENCES, **others}.items():
        runs = []
        for number in range(1, len(references) + 1):
            command = [str(FLOWSPIN), "import", str(folder / name), "--buffer", buffer, "--instance", str(number)]
            imported = subprocess.run(command, capture_output=True)
            if imported.returncode == 0:
                layout = WORK / f"{name}-{buffer}-{number}.json"
                layout.write_bytes(imported.stdout)
                runs.append(bench.ours(layout, "native", factor=3 if references[0] > 20_000 else 1))
        if len(runs) == len(references):
            above = [100 * (run.makespan / best - 1) for run, best in zip(runs, references, strict=True) if best]
            verdict = f"{mean(above):.2f}%" if above else "no reference"
            rows.append([name, buffer, " ".join(run.cost() for run in runs).replace("*", "\\*"), verdict])
    fill(PAGE, "shops", table(["File", "Buffer", "Native's makespans", "Mean above the reference"], rows))


def main() -> None:
    parts = {"proofs": proofs, "peer": against_peer, "large": large_batches}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, help="benchmark files to measure as well")
    parser.add_argument(
        "--time-limit", type=float, default=10, help="seconds for most runs; some get 3 or 6 times that"
    )
    parser.add_argument("--only", nargs="+", choices=[*parts, "shops"], default=[*parts, "shops"])
    parser.add_argument("--resume", action="store_true", help="keep the runs that an interrupted benchmark has made")
    args = parser.parse_args()
    bench = Bench(args.time_limit, args.resume)
    for part in args.only:
        if part in parts:
            parts[part](bench)
        elif args.folder:
            shops(bench, args.folder)
    fill(
        PAGE,
        "method",
        f"Unless a table says otherwise, each run had {args.time_limit:g} s and 2 threads, on {machine()}.",
    )


if __name__ == "__main__":
    main()
