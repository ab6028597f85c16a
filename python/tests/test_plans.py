"""What can be made of a plan."""

import pickle
import subprocess
import sys
from datetime import datetime, timedelta, timezone
from pathlib import Path

import pandas as pd
import pytest
from matplotlib import pyplot

import flowspin
from flowspin import InputError, Plan


def test_the_frame_has_the_rows_of_the_csv(day):
    day.save("day.csv")
    saved = pd.read_csv("day.csv")
    frame = day.to_pandas()
    assert frame["entered_at"].min() == pd.Timestamp("2027-01-04 06:00", tz="Europe/Berlin")
    for name in ["entered_at", "ready_at", "left_at", "due_at"]:
        frame[name] = frame[name].dt.tz_localize(None)
        saved[name] = pd.to_datetime(saved[name], format="ISO8601")
    pd.testing.assert_frame_equal(frame, saved)


def test_the_frame_keeps_names_as_they_are_and_tells_a_repeated_hour_apart():
    model = flowspin.Model(begins="2027-10-31 01:30", time_zone="Europe/Berlin")
    model.add_order(model.add_product("=NA", [model.add_track("007", "in", "out", 60)]), 2)
    frame = model.solve(engine="native").to_pandas()
    assert set(frame["product"]) == {"=NA"} and set(frame["track"]) == {"007"}
    assert [time.isoformat()[11:] for time in frame["left_at"]] == ["02:30:00+02:00", "02:30:00+01:00"]


def test_files_are_those_of_the_command(day, command):
    day.layout.save("day.json")
    day.save("plan.json")
    command("report", "day.json", "plan.json", "-o", "command.csv", "-o", "command.html", "--json")
    again = Plan.load("plan.json", "day.json")
    for ending in ["csv", "html"]:
        again.save(Path(f"python.{ending}"))
        assert Path(f"python.{ending}").read_bytes() == Path(f"command.{ending}").read_bytes()
    assert pickle.loads(pickle.dumps(day)).moves == again.moves == day.moves
    with pytest.raises(InputError, match="is an input"):
        again.save("day.json")
    with pytest.raises(InputError, match="cannot tell the format"):
        day.save("plan.pdf")
    with pytest.raises(flowspin.Error, match="cannot write"):
        day.save("no/such/plan.csv")


def test_a_notebook_gets_the_report_in_a_frame(day):
    assert day._repr_html_().startswith("<iframe")
    assert "Proved optimal" in day._repr_html_()
    assert "<script" not in day._repr_html_()


def test_the_chart_has_a_row_for_each_station_and_spans_the_plan(day):
    ax = day.gantt()
    assert [label.get_text() for label in ax.get_yticklabels()] == ["sander", "booth", "hand booth", "oven"]
    assert {text.get_text() for text in ax.texts} == {item.order for item in day.items}
    assert {"work", "set-up", "closed"} <= {text.get_text() for text in ax.get_legend().get_texts()}
    start, end = ax.get_xlim()
    assert (end - start) * 24 * 60 == pytest.approx(day.makespan)
    own = pyplot.subplots()[1]
    assert day.gantt(own, tracks="all") is own
    assert "rack" in [label.get_text() for label in own.get_yticklabels()]
    with pytest.raises(InputError, match="no tracks"):
        day.gantt(tracks=["kiln"])


def test_the_extras_are_needed_only_for_their_own_calls():
    script = """import sys
sys.modules["pandas"] = sys.modules["matplotlib"] = sys.modules["numpy"] = None
import flowspin
flowspin.solve(flowspin.example("first"), engine="native").to_pandas()"""
    assert "pip install pandas" in subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stderr


def test_an_illegal_plan_is_false_and_says_why(day):
    data = day.to_dict()
    data["moves"][-1]["time"] -= 1
    assert flowspin.check(day.layout, day).tardiness == day.tardiness
    answer = flowspin.check(day.layout, data)
    assert not answer
    assert answer.move == len(day.moves) - 1
    assert answer["violation"] == answer.violation
    with pytest.raises(InputError, match="illegal"):
        Plan.from_dict(data, day.layout)


def test_a_snapshot_is_the_commands_however_its_moment_is_given(day, command):
    day.layout.save("day.json")
    day.save("plan.json")
    expected = command("snapshot", "day.json", "plan.json", "--at", "2027-01-04 10:00")
    in_utc = datetime(2027, 1, 4, 9, tzinfo=timezone.utc)
    for at in ["2027-01-04 10:00", 240, timedelta(hours=4), pd.Timestamp("2027-01-04 10:00"), in_utc]:
        assert flowspin.snapshot(day.layout, day, at=at).to_dict() == expected


def test_the_snapshot_of_a_finished_plan_takes_new_orders(day):
    with pytest.warns(flowspin.Note, match="nothing to make"):
        evening = flowspin.snapshot(day.layout, day, at="2027-01-04 23:00")
    with pytest.raises(InputError, match="nothing to make"):
        flowspin.solve(evening)
    assert len(flowspin.solve(evening, orders=[{"product": "door", "due": "2027-01-05"}], engine="native").items) == 1
