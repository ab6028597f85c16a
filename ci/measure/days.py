"""Working days: against PyJobShop and dispatch rules, against our own long runs, and with Spin."""

from __future__ import annotations

from pathlib import Path

from common import ROOT, Run, draw_steps, fill, new_figure, save_plot, table
from runner import PAGE, Bench

SHOPS = ["setups-30", "setups-150", "shifts-30", "shifts-150"]
FLOORS = ["grid-day", "loop-day", "monorail-day"]
MONTH = "month-1500"


def day(name: str) -> Path:
    return ROOT / "ci" / "days" / f"{name}.json"


def ours(bench: Bench, name: str, factor: float, objective: str = "tardiness", engine: str = "default") -> Run:
    return bench.ours(day(name), engine, "--objective", objective, factor=factor)


def against(run: Run, other: float) -> str:
    return f"{100 * (run.value / other - 1):+.1f}%" if other else "equal" if run.value == other else "worse"


def baseline(bench: Bench, name: str) -> int:
    run = bench.peer("dispatch.py", day(name))
    assert run
    return int(run.result["tardiness"])


def against_peer(bench: Bench) -> None:
    rows = []
    figure = new_figure(9, 5.2)
    plots = figure.subplots(2, len(SHOPS), sharex=True)
    for objective, row in zip(("tardiness", "makespan"), plots, strict=True):
        row[0].set_ylabel(objective)
        for name, axes in zip(SHOPS, row, strict=True):
            quick, usual = ours(bench, name, 0.1, objective), ours(bench, name, 1, objective)
            peer = bench.peer("shop_peer.py", day(name), "--objective", objective, *bench.limits(6))
            if peer is None:
                raise SystemExit(f"ci/peer/shop_peer.py failed on {name}")
            found = peer.result[objective]
            cost = "–" if found is None else f"{found}{'*' if peer.result['proved'] else ''}"
            rows.append(
                [name, objective, quick.cost(), usual.cost(), cost, f"{usual.peak_mb:.0f} / {peer.peak_mb:.0f}"]
            )
            draw_steps(axes, usual, objective, bench.seconds, "C0-", "flowspin")
            draw_steps(axes, peer, objective, 6 * bench.seconds, "C3--", "PyJobShop")
            if found is None:
                axes.text(0.5, 0.08, "peer: no schedule", color="C3", ha="center", transform=axes.transAxes)
            first = usual.result["improvements"][0][objective]
            top = 1.6 * (max(found or 0, usual.value) or first)
            axes.set(title=name, xscale="log", xlim=(0.001, 12 * bench.seconds), ylim=(-0.03 * top, top))
    after = [f"{who} after {factor * bench.seconds:g} s" for who, factor in (("Ours", 0.1), ("Ours", 1), ("Peer", 6))]
    fill(PAGE, "days", table(["Shop", "Objective", *after, "MB: ours / peer"], rows))
    figure.legend(*plots[0][0].get_legend_handles_labels(), loc="outside upper center", ncols=2)
    figure.supxlabel("seconds")
    save_plot(figure, "performance-days.svg")


def against_dispatch(bench: Bench) -> None:
    rows = []
    for name, factor in [*((name, 1) for name in SHOPS), (MONTH, 6)]:
        run, rules = ours(bench, name, factor), baseline(bench, name)
        first = f"{run.result['improvements'][0]['seconds']:.3f}"
        seconds = f"{factor * bench.seconds:g}"
        rows.append([name, seconds, run.cost(), rules, against(run, rules), first, f"{run.peak_mb:.0f}"])
    heading = ["Shop", "Seconds", "Tardiness", "Dispatch rules", "Ours against them", "First schedule (s)", "MB"]
    fill(PAGE, "dispatch", table(heading, rows))


def against_long_runs(bench: Bench) -> None:
    rows = []
    for name, short, long in [*((name, 1, 30) for name in SHOPS + FLOORS), (MONTH, 6, 60)]:
        run, longer = ours(bench, name, short), ours(bench, name, long)
        seconds = f"{short * bench.seconds:g} / {long * bench.seconds:g}"
        rows.append([name, seconds, run.cost(), longer.cost(), against(run, longer.value)])
    fill(PAGE, "long", table(["Day", "Seconds: short / long", "Short run", "Long run", "Short against long"], rows))


def with_spin(bench: Bench) -> None:
    rows = []
    for name in FLOORS:
        native, spin = ours(bench, name, 1), ours(bench, name, 3, engine="spin")
        rows.append([name, native.cost(), spin.cost(), against(spin, native.value)])
    heading = ["Floor", "Native", f"Spin after {3 * bench.seconds:g} s", "Spin against native"]
    fill(PAGE, "spin-days", table(heading, rows))
