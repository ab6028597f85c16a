"""The answers of solve, sweep and verify."""

import itertools
import os
import pickle
import random
import re
import subprocess
from datetime import timedelta
from inspect import signature
from pathlib import Path

import pytest

import flowspin
from flowspin import InputError, Note

FIRST = flowspin.example("first")


def test_python_and_the_command_give_the_same_moves(command, root):
    path = root / "examples/line.json"
    plan = flowspin.solve(path, items=12, engine="native", threads=1, seed=7, node_limit=20_000, time_limit=600)
    flags = "--items 12 --engine native --threads 1 --seed 7 --node-limit 20000 --time-limit 600 --json"
    assert plan.status == "feasible"
    assert plan.to_dict()["moves"] == command("solve", path, *flags.split())["moves"]


def test_every_option_of_the_command_is_a_keyword():
    usage = subprocess.check_output([os.environ["FLOWSPIN"], "solve", "--help"], text=True)
    flags = {flag.replace("-", "_") for flag in re.findall(r"^ +(?:-\w, )?--([\w-]+)", usage, re.MULTILINE)}
    keywords = {*signature(flowspin.solve).parameters, *flowspin._layout.FOR_READING}
    assert flags - keywords == {"help", "json", "detach"}


def test_spin_is_used_when_it_is_there_and_nothing_is_printed(capfd):
    plan = flowspin.solve(FIRST, time_limit=timedelta(minutes=5), keep=Path("kept"), output=["a.json", Path("b.csv")])
    assert (plan.engine, plan.status) == ("spin", "optimal")
    assert all(Path(name).exists() for name in ["kept/model.pml", "a.json", "b.csv"])
    assert capfd.readouterr() == ("", "")


def test_a_missing_spin_is_a_note_unless_it_was_asked_for(no_spin):
    with pytest.warns(Note, match="using the native engine"):
        assert flowspin.solve(FIRST).status == "optimal"
    with pytest.raises(flowspin.Error, match="not found"):
        flowspin.solve(FIRST, engine="spin")


def test_the_layouts_own_objective_is_the_default(day):
    assert day.objective == "tardiness-then-makespan"
    with pytest.warns(Note, match="ignores"):
        assert flowspin.solve(day.layout, objective="makespan", engine="native", start_from=day).objective == "makespan"


def test_the_bar_shows_the_best_so_far(capfd):
    plan = flowspin.solve(FIRST, engine="native", progress=True)
    out, err = capfd.readouterr()
    assert out == ""
    assert f"makespan {plan.makespan}" in err.split("\r")[-1]


def test_all_bad_options_are_listed():
    with pytest.raises(InputError) as caught:
        flowspin.solve(FIRST, engine="fast", threads=0, seed=-1, time_limit="soon", timelimit=3, tasks=2)
    assert len(caught.value.faults) == 6
    assert "did you mean `time_limit`" in str(caught.value)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"items": 0}, "whole number from 1"),
        ({"items": True}, "whole number from 1"),
        ({"items": 5000}, "more items than the limit"),
        ({"node_limit": 5}, 'node_limit is for the native engine .add engine="native"'),
        ({"lot_size": 5}, "for reading tables"),
        ({"replan": 5}, "give a Plan"),
        ({"on_improvement": 5}, "give a function"),
        ({"output": "plan.pdf"}, "cannot tell the format"),
    ],
)
def test_a_bad_option_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        flowspin.solve(FIRST, **options)


def test_a_locked_floor_tells_who_waits_for_whom(ring):
    on_floor = [{"track": "there", "product": "door"}, {"track": "back", "product": "door", "step": "prime"}]
    with pytest.raises(flowspin.NoSchedule, match="item 0 on `there` waits for `back`") as caught:
        flowspin.solve(ring | {"state": {"items": on_floor}}, engine="native")
    locked = pickle.loads(pickle.dumps(caught.value))
    assert (locked.status, locked.jammed, len(locked.waits), len(locked.lift_off)) == ("infeasible", [0, 1], 2, 1)


def test_a_sweep_is_the_commands(command):
    FIRST.save("first.json")
    varied = {"carriers": range(1, 3), "capacity": {"belt": [1, None]}}
    table = flowspin.sweep(FIRST, items=3, engine="native", output="sweep.csv", **varied)
    flags = "--items 3 --vary carriers=1..2 --vary capacity:belt=1,unlimited --engine native --json"
    assert table.to_dict() == command("sweep", "first.json", *flags.split())
    assert table[3].values == {"carriers": 2, "capacity:belt": "unlimited"}
    assert list(table.to_pandas()["makespan"]) == [row.makespan for row in table]
    assert len(Path("sweep.csv").read_text().splitlines()) == 5
    assert len(flowspin.sweep(FIRST, "carriers=1..2", items=[1, 2, 3], engine="native")) == 6
    with pytest.raises(InputError, match="nothing is varied"):
        flowspin.sweep(FIRST)


def random_floor(seed):
    """A ring of stations with a short cut. All can be passed, so every product gets through."""
    dice = random.Random(seed)
    model = flowspin.Model(carriers=dice.randint(3, 4), launch=dice.choice(["any", "listed"]))
    model.add_track("feed", "in", "a", 1)
    model.add_track("exit", "c", "out", 1)
    ends = ["ab", "bc", "ca", *dice.sample(list(itertools.permutations("abc", 2)), dice.randint(0, 1))]
    kinds = [{}, {}, {}, {"capacity": 2}, {"capacity": 2, "discipline": "any"}]
    tracks = [model.add_track(f"t{n}", *pair, 1, pass_time=1, **dice.choice(kinds)) for n, pair in enumerate(ends)]
    for name in "pq":
        model.add_order(model.add_product(name, dice.sample(tracks, 2)), 2)
    return model


@pytest.mark.filterwarnings("ignore::flowspin.Note")
def test_the_built_in_search_for_jams_agrees_with_spin(monkeypatch):
    def facts(seed):
        found = flowspin.verify(random_floor(seed), time_limit=600)
        # Where counting gives the verdict, the search for a higher safe limit is cut off by the clock.
        return found.verdict, found.safe_by_counting or found.safe_carriers, len(found.moves), found.shortest

    seeds = range(int(os.environ.get("FLOORS", 8)))
    by_spin = list(map(facts, seeds))
    monkeypatch.setenv("SPIN", "/no/spin")
    assert list(map(facts, seeds)) == by_spin
    assert {verdict for verdict, *_ in by_spin} == {"safe", "jam"}


def test_a_jam_is_told_in_words(ring, no_spin):
    with pytest.warns(Note, match="built-in search"):
        found = flowspin.verify(ring)
    assert not found
    assert (found.verdict, found.jammed, found.safe_carriers) == ("jam", [0, 1], 1)
    assert found.waits[0] in str(found)
