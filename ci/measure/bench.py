"""Runs flowspin and its peers one after another, and writes the tables and the plots of docs/performance.md."""

from __future__ import annotations

import argparse
from pathlib import Path

import days
import floors
import records
from common import fill, machine
from runner import PAGE, Bench

PARTS = {
    "days": days.against_peer,
    "dispatch": days.against_dispatch,
    "spin-days": days.with_spin,
    "proofs": floors.proofs,
    "peer": floors.against_peer,
    "large": floors.large_batches,
    "long": days.against_long_runs,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, help="benchmark files to measure as well")
    parser.add_argument("--time-limit", type=float, default=10, help="seconds for most runs; the others scale with it")
    parser.add_argument("--only", nargs="+", choices=[*PARTS, "shops"], default=[*PARTS, "shops"])
    parser.add_argument("--resume", action="store_true", help="keep the runs that an interrupted benchmark has made")
    args = parser.parse_args()
    bench = Bench(args.time_limit, args.resume)
    for part in args.only:
        if part in PARTS:
            PARTS[part](bench)
        elif args.folder:
            records.against_records(bench, args.folder)
    fill(
        PAGE,
        "method",
        f"Unless a table says otherwise, each run had {args.time_limit:g} s and 2 threads, on {machine()}.",
    )


if __name__ == "__main__":
    main()
