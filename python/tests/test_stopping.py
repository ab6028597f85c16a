"""Threads, callbacks, signals and panics. A search that is not stopped outlasts the time that a test may take."""

import json
import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import flowspin

ENDLESS = {"layout": flowspin.example("grid"), "items": 40, "engine": "native", "time_limit": 600, "threads": 1}
# In seconds. Only a test that fails waits this long.
PATIENCE = 120


class Enough(Exception):
    """Ends a search."""


def test_an_exception_in_a_callback_reaches_the_caller_from_its_own_thread():
    def enough(_):
        raise Enough(threading.get_ident())

    with pytest.raises(Enough) as caught:
        flowspin.solve(**ENDLESS, on_improvement=enough)
    assert caught.value.args == (threading.get_ident(),)


def test_two_solves_run_side_by_side():
    both = threading.Barrier(2, timeout=PATIENCE)

    def meet(_):
        both.wait()
        raise Enough

    with ThreadPoolExecutor(2) as pool:
        solves = [pool.submit(flowspin.solve, **ENDLESS, on_improvement=meet) for _ in range(2)]
    assert [type(solve.exception()) for solve in solves] == [Enough, Enough]


def interrupt_soon():
    """A callback that has another thread send SIGINT, which it can only while the search leaves it the GIL."""
    timer = threading.Timer(0.2, os.kill, [os.getpid(), signal.SIGINT])
    return lambda _: timer.ident or timer.start()


@pytest.mark.parametrize("engine", ["native", "spin"])
def test_ctrl_c_gives_the_best_plan_so_far_and_leaves_no_process(engine):
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt) as caught:
        flowspin.solve(**ENDLESS | {"engine": engine, "items": 12}, on_improvement=interrupt_soon())
    assert signal.signal(signal.SIGINT, handler) is signal.default_int_handler
    plan = caught.value.plan
    assert (plan.stopped_by, plan.engine) == ("interrupt", engine)
    assert flowspin.check(ENDLESS["layout"], plan)
    with pytest.raises(ChildProcessError):
        os.waitpid(-1, os.WNOHANG)


def test_an_interrupted_sweep_keeps_its_rows():
    def interrupt(_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt) as caught:
        flowspin.sweep(**ENDLESS, carriers=[6, 7], on_improvement=interrupt)
    assert [row.stopped_by for row in caught.value.sweep] == ["interrupt", "interrupt"]


def test_a_panic_is_an_ordinary_exception():
    with pytest.raises(flowspin.Error, match="panicked: as asked"):
        flowspin._native.panic(lambda kind, text: None)


@pytest.mark.parametrize(("words", "code"), [("--version", 0), ("verify ring.json", 1), ("solve", 2), ("check no", 2)])
def test_the_command_has_the_exit_codes_and_words_of_the_rust_program(words, code, ring):
    flowspin.Layout.from_dict(ring).save("ring.json")
    ours = subprocess.run([sys.executable, "-m", "flowspin", *words.split()], capture_output=True)
    rusts = subprocess.run([os.environ["FLOWSPIN"], *words.split()], capture_output=True)
    assert (ours.returncode, ours.stdout, ours.stderr) == (code, rusts.stdout, rusts.stderr)


def test_the_command_answers_ctrl_c_with_its_best_schedule(root):
    words = ["solve", root / "examples/grid.json", "--items=40", "--engine=native", "--time-limit=600", "--json"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-m", "flowspin", *words], **pipes) as child:
        child.stderr.readline()
        child.send_signal(signal.SIGINT)
        out, err = child.communicate(timeout=PATIENCE)
    assert (child.returncode, json.loads(out)["stopped_by"]) == (0, "interrupt")
    assert b"Traceback" not in err


def test_a_cluster_task_starts_the_package_and_no_copy_of_the_interpreter(root, monkeypatch):
    monkeypatch.setenv("PATH", f"{root / 'tests/compat/idle-slurm'}:{os.environ['PATH']}")
    words = ["solve", root / "examples/first.json", "--engine=native", "--slurm=run", "--tasks=1", "--detach"]
    subprocess.run([sys.executable, "-m", "flowspin", *words], check=True)
    subprocess.run(["sh", "run/job.sh", "run", "0"], env=os.environ | {"SLURM_ARRAY_TASK_ID": "0"}, check=True)
    plan = flowspin.solve(root / "examples/first.json", engine="native", slurm="run", tasks=1)
    assert plan.status == "optimal"
    assert plan.to_dict()["moves"] == json.loads(Path("run/results/0.json").read_text())["moves"]
