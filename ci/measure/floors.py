"""The six example floors: against CP-SAT, with large batches, and to a proof."""

from __future__ import annotations

import json
from pathlib import Path
from statistics import median
from typing import Any

from common import ROOT, Run, draw_steps, fill, new_figure, save_plot, table
from runner import PAGE, WORK, Bench

LAYOUTS = ["z2", "monorail", "loop", "line", "cell", "grid"]
PEERS = [["--detour", detour, *hint] for detour in ("0", "25") for hint in ([], ["--no-hint"])]


def example(name: str) -> Path:
    return ROOT / "examples" / f"{name}.json"


def best_peer(bench: Bench, layout: Path, items: int) -> Run | None:
    """The best of its four settings, and among equals the soonest."""
    runs = (bench.peer("cpsat.py", layout, "--items", str(items), *bench.limits(1), *setting) for setting in PEERS)
    return min(filter(None, runs), key=lambda run: (run.makespan, found_after(run)), default=None)


def with_items(bench: Bench, layout: Path, engine: str, items: int, factor: int = 1) -> Run:
    return bench.ours(layout, engine, "--items", str(items), factor=factor)


def found_after(peer: Run) -> float:
    return float(peer.result["found_after"])


def time_to(run: Run, makespan: float) -> float:
    reached = (found["seconds"] for found in run.result["improvements"] if found["makespan"] <= makespan)
    return float(next(reached, "inf"))


def against_peer(bench: Bench) -> None:
    rows, ratios, margins = [], [], []
    figure = new_figure(9, 5.2)
    plots = dict(zip(LAYOUTS, figure.subplots(2, 3, sharex=True).flat, strict=True))
    for name in LAYOUTS:
        for items in (4, 8, 20):
            runs = {engine: with_items(bench, example(name), engine, items) for engine in ("native", "spin", "plain")}
            peer, native = best_peer(bench, example(name), items), runs["native"]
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
        draw_steps(axes, run, "makespan", seconds, style, engine)
    bound = runs["native"].result["lower_bound"]
    axes.axhline(bound, color="black", linestyle=":", label="lower bound")
    if peer:
        axes.plot(found_after(peer), peer.makespan, "C3X", label="peer's best")
    top = 1.1 * max(peer.makespan if peer else 0, 1.3 * bound)
    axes.set(title=name, xscale="log", xlim=(0.001, 2 * seconds), ylim=(0.9 * bound, top))


def large_batches(bench: Bench) -> None:
    rows, gaps, behind = [], [], []
    for name in LAYOUTS:
        native, spin = (
            with_items(bench, example(name), "native", 20),
            with_items(bench, example(name), "spin", 20, factor=3),
        )
        large = with_items(bench, example(name), "native", 200, factor=3)
        gaps.append(native.gap)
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
        run = with_items(bench, layout, engine, items, factor=6)
        outcome = f"{run.result['stats']['seconds']:.2f}" if run.proved else f"none; bound {run.result['lower_bound']}"
        rows.append([layout.stem, items, engine, run.cost(), outcome, f"{run.peak_mb:.0f}"])
    fill(PAGE, "proofs", table(["Layout", "Items", "Engine", "Makespan", "Seconds to a proof", "MB"], rows))
