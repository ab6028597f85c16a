"""Other people's benchmark files, against the published results."""

from __future__ import annotations

import subprocess
from dataclasses import dataclass
from pathlib import Path
from statistics import mean

from common import FLOWSPIN, fill, table
from runner import PAGE, WORK, Bench


@dataclass(frozen=True)
class Case:
    file: str
    references: list[int]  # for the first instances of the file; 0 where none is published
    objective: str = "makespan"
    buffer: str | None = None
    factor: int = 1  # of the usual time limit


CASES = [
    Case("tai20_5.txt", [1278, 1359, 1081, 1293, 1235, 1195, 1234, 1206, 1230, 1108]),
    Case("tai20_5.txt", [1374, 1408, 1280, 1448, 1341, 1363, 1381, 1379, 1373, 1283], buffer="0"),
    Case("tai50_10.txt", [87114], "total"),
    Case("tai500_20.txt", [26189], factor=3),
    Case("ruiz-1.txt", [1330]),
    Case("ruiz-121.txt", [1567]),
    Case("ruiz-241.txt", [1891]),
    Case("ruiz-361.txt", [2065]),
    Case("ruiz-401.txt", [5275]),
    Case("la01.txt", [666]),
    Case("la02.txt", [655]),
    Case("ft10.txt", [930]),
    Case("ta01.txt", [1231]),
    Case("ta21.txt", [1642]),
    Case("ta41.txt", [2005]),
    Case("Mk01.fjs", [40]),
    Case("mk06.txt", [57]),
    Case("mk10.txt", [193]),
    Case("Fattahi_setup_10.fjs", [541]),
    Case("la01-due.json", [2299], "tardiness"),
    Case("la02-due.json", [1762], "tardiness"),
    Case("la16-due.json", [1169], "tardiness"),
    Case("la18-due.json", [929], "tardiness"),
    Case("ft06.txt", [69], buffer="0"),
    *(Case(f"{name}.txt", [0], buffer="0") for name in ("la06", "la16", "la21", "la31")),
    Case("robot-cell-01.json", [280]),
    Case("robot-cell-04.json", [587]),
    Case("robot-cell-05.json", [224]),
    Case("robot-cell-12.json", [373]),
]


def layout_of(path: Path, case: Case, instance: int) -> Path:
    if path.suffix == ".json":
        return path
    buffer = ["--buffer", case.buffer] if case.buffer else []
    command = [str(FLOWSPIN), "import", str(path), *buffer, "--instance", str(instance)]
    layout = WORK / f"{path.stem}-{case.buffer or 'store'}-{instance}.json"
    layout.write_bytes(subprocess.run(command, capture_output=True, check=True).stdout)
    return layout


def against_records(bench: Bench, folder: Path) -> None:
    """Measures each file of `CASES` that is somewhere in the folder."""
    paths = {path.name: path for path in folder.rglob("*")}
    rows = []
    for case in (case for case in CASES if case.file in paths):
        layouts = [layout_of(paths[case.file], case, number + 1) for number in range(len(case.references))]
        runs = [bench.ours(layout, "default", "--objective", case.objective, factor=case.factor) for layout in layouts]
        above = [100 * (run.value / best - 1) for run, best in zip(runs, case.references, strict=True) if best]
        name = case.file + (f", buffer {case.buffer}" if case.buffer else "")
        costs = " ".join(run.cost() for run in runs).replace("*", "\\*")
        verdict = f"{mean(above):+.2f}%" if above else "no reference"
        seconds = max(run.result["stats"]["seconds"] for run in runs)
        rows.append([name, case.objective, costs, verdict, f"{mean(run.gap for run in runs):.1f}%", f"{seconds:.1f}"])
    fill(PAGE, "shops", table(["File", "Objective", "Ours", "Against the reference", "Our gap", "Seconds"], rows))
