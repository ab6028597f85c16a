"""Repeats the paper's experiment on Z2, and writes the tables and the plot of docs/paper.md."""

from __future__ import annotations

import argparse

from common import ROOT, Run, fill, machine, new_figure, save_plot, solve, table

Z2 = ROOT / "examples" / "z2.json"
PAGE = ROOT / "docs" / "paper.md"
METHODS = {
    "Agents": ["--engine", "agents"],
    "Plain LVT": ["--engine", "spin", "--plain", "--model", "lvt"],
    "Plain DES": ["--engine", "spin", "--plain"],
    "Our Spin model": ["--engine", "spin"],
    "Native": ["--engine", "native"],
}
SEARCHES = ["dfs", "bitstate", "swarm"]
SEARCH_SHUTTLES = 20


def step_order(run: Run, item: int) -> str:
    return ", ".join(move["step"] for move in run.result["moves"] if move["item"] == item and "step" in move)


def cell(run: Run) -> str:
    ended = run.result["stopped_by"] == "heuristic" and run.result["engine"] == "spin"
    return f"{run.cost()}{'†' if ended else ''} ({run.peak_mb:.0f} MB)"


def plot(runs: dict[int, dict[str, Run]]) -> None:
    figure = new_figure(7, 4)
    axes = figure.subplots()
    for method, marker in zip(METHODS, "ov^sx", strict=True):
        found = {count: row[method].makespan for count, row in runs.items() if row[method].result["engine"] != "serial"}
        axes.plot(list(found), list(found.values()), marker=marker, fillstyle="none", label=method)
    bounds = [row["Native"].result["lower_bound"] for row in runs.values()]
    axes.plot(list(runs), bounds, "k:", label="Lower bound")
    axes.set(xlabel="shuttles", ylabel="production time (s)", xticks=list(runs), title="Z2, with assumed times")
    axes.grid(alpha=0.3)
    axes.legend()
    save_plot(figure, "paper.svg")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--time-limit", type=float, default=10, help="seconds for each run")
    parser.add_argument("--shuttles", type=int, nargs="+", default=[2, 3, 4, 5, 6, 8, 10, 15, 20])
    args = parser.parse_args()

    def run(shuttles: int, options: list[str]) -> Run:
        return solve(Z2, "--items", shuttles, "--time-limit", args.time_limit, "--threads", 2, *options, cold=True)

    counts = sorted({3, SEARCH_SHUTTLES, *args.shuttles})
    runs = {count: {method: run(count, options) for method, options in METHODS.items()} for count in counts}
    searches = [runs[SEARCH_SHUTTLES]["Our Spin model"]]
    searches += [run(SEARCH_SHUTTLES, ["--search", search]) for search in SEARCHES[1:]]

    first = list(METHODS)[:3]
    orders = [[item, *(step_order(runs[3][method], item) for method in first)] for item in range(3)]
    fill(PAGE, "table 1", table(["Shuttle", *first], orders))
    fill(PAGE, "table 2", table(["Shuttles", *METHODS], [[n, *map(cell, row.values())] for n, row in runs.items()]))
    fill(PAGE, "searches", table(["`--search`", *SEARCHES], [[f"{SEARCH_SHUTTLES} shuttles", *map(cell, searches)]]))
    fill(PAGE, "method", f"Each run had {args.time_limit:g} s and 2 threads, on {machine()}.")
    plot(runs)


if __name__ == "__main__":
    main()
