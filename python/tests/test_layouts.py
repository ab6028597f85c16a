"""Layouts from files, dicts and tables."""

import pickle
from datetime import date, datetime, time, timedelta, timezone
from pathlib import Path
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest

import flowspin
from flowspin import InputError, Layout, Note

BEGINS = "2027-01-04 06:00"
ROUTINGS = [{"product": "door", "station": "saw", "each": 2}]


def test_a_layout_survives_a_dict_a_file_and_a_pickle():
    day = flowspin.example("day")
    day.save(Path("day.json"))
    assert day == Layout.from_dict(day.to_dict()) == Layout.load("day.json") == pickle.loads(pickle.dumps(day))
    assert day != day.with_items(2)


@pytest.mark.filterwarnings("ignore::flowspin.Note")
def test_every_kind_of_file_is_read_as_the_command_imports_it(command, root):
    command("example", "--workbook", "week.xlsx", "--json")
    Path("tables").mkdir()
    Path("tables/orders.csv").write_text("product,Pcs\ndoor,3\n")
    pd.DataFrame(ROUTINGS).to_csv("tables/routings.csv", index=False)
    shop = root / "tests/compat/v1/shops/flowshop.txt"
    assert Layout.load("week.xlsx").to_dict() == command("import", "week.xlsx")
    assert Layout.load(shop).to_dict() == command("import", shop)
    told = Layout.load(shop, format="flowshop", buffer=0, instance=1)
    assert told.to_dict() == command("import", shop, "--format=flowshop", "--buffer=0")
    split = Layout.load("tables", column={"quantity": "Pcs"}, lot_size=2)
    assert split.to_dict() == command("import", "tables", "--column=quantity=Pcs", "--lot-size=2")


@pytest.mark.filterwarnings("ignore:.*are alternatives:flowspin.Note")
def test_typed_cells_mean_what_their_text_would():
    typed = Layout.from_tables(
        orders=pd.DataFrame(
            {
                "product": pd.Categorical(["door", "door"]),
                "quantity": pd.array([3, 4], dtype="Int64"),
                "weight": pd.array([2, None], dtype="Int64"),
                "due": [pd.Timestamp("2027-01-04 12:00"), pd.NaT],
            },
            index=pd.Index([17, 2**60 + 1], name="order"),
        ),
        routings=[{"product": "door", "station": ["a", "b"], "each": np.timedelta64(90 * 10**9, "ns"), "time": np.nan}],
        stations={"station": ["a", "b"], "pauses": [np.False_, True]},
        shifts=[{"days": "Mon-Fri", "from": time(6), "to": time(14, 30)}],
        closed=[],
        begins=datetime(2027, 1, 4, 6),
    )
    text = Layout.from_tables(
        orders=[
            {"order": "17", "product": "door", "quantity": "3", "weight": "2", "due": "2027-01-04 12:00"},
            {"order": str(2**60 + 1), "product": "door", "quantity": "4"},
        ],
        routings=[{"product": "door", "station": "a, b", "each": "1.5"}],
        stations=[{"station": "a", "pauses": "no"}, {"station": "b", "pauses": "yes"}],
        shifts=[{"days": "Mon-Fri", "from": "06:00", "to": "14:30"}],
        begins=BEGINS,
    )
    assert typed.to_dict() == text.to_dict()


def test_timestamps_move_to_the_zone_of_the_plan():
    orders = [{"product": "door", "due": datetime(2027, 1, 4, 11, tzinfo=timezone.utc)}]
    begins = datetime(2027, 1, 4, 6, tzinfo=ZoneInfo("Europe/Berlin"))
    data = Layout.from_tables(orders, ROUTINGS, begins=begins).to_dict()
    assert (data["begins"], data["time_zone"]) == (BEGINS, "Europe/Berlin")
    assert data["orders"][0]["due"] == "2027-01-04 12:00"
    assert flowspin.example("day").with_orders(orders).to_dict()["orders"][0]["due"] == "2027-01-04 12:00"


def test_a_column_that_is_left_out_is_a_warning_at_the_callers_line():
    with pytest.warns(Note, match="left out: `shoe size`") as heard:
        Layout.from_tables([{"product": "door", "quantity": 1, "shoe size": "x"}], ROUTINGS)
    assert heard[0].filename == __file__


def test_all_faults_of_a_dict_are_listed(ring):
    ring["tracks"][0]["time"] = -1
    ring["tracks"][1]["capacty"] = 2
    with pytest.raises(ValueError, match="the time of track `feed` is negative") as caught:
        Layout.from_dict(ring)
    assert len(caught.value.faults) == 2
    assert "did you mean `capacity`" in str(pickle.loads(pickle.dumps(caught.value)))


def test_all_faults_of_a_table_are_listed_with_their_rows():
    with pytest.raises(InputError, match=r"(?s)row 2.*dor.*row 3.*many|row 3.*many.*row 2.*dor"):
        Layout.from_tables([{"product": "dor", "quantity": 1}, {"product": "door", "quantity": "many"}], ROUTINGS)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Layout.load("gone.json"), "cannot read the file"),
        (lambda: Layout.load(3), "give a path"),
        (lambda: Layout.from_dict([]), "give a dict"),
        (lambda: Layout.from_dict({"carriers": float("nan"), "name": object()}), "(?s)carriers.*name"),
        (lambda: Layout.from_dict({"time_unit": "beats", "x": timedelta(1)}), "cannot be counted"),
        (lambda: Layout.from_tables(), "orders"),
        (lambda: Layout.from_tables(pd.DataFrame(), ROUTINGS), "orders"),
        (lambda: Layout.from_tables([1], ROUTINGS), "a row of orders"),
        (lambda: Layout.from_tables({"product": "door"}, ROUTINGS), "lists of one length"),
        (lambda: Layout.from_tables([{"product": "door", "due": "1/5/2027"}], ROUTINGS), 'dates="dmy"'),
        (lambda: flowspin.example("z3"), "there is no example"),
        (lambda: flowspin.example("day").save("day.txt"), "end it in .json"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_the_builder_writes_the_json_format():
    model = flowspin.Model(begins=date(2027, 1, 4), time_unit="h")
    days = model.add_calendar("days", "Mon-Fri 06:00-14:00")
    booth = model.add_track("booth", "in", "out", timedelta(minutes=30), setup=timedelta(minutes=15), calendar=days)
    door = model.add_product("door", ordered=False)
    first = door.add_step(booth)
    model.add_track("back", "out", "in", 0)
    door.add_step(booth, 2, after=[first], fixed=True)
    model.add_order(door, 2, release=timedelta(hours=7), due=date(2027, 1, 5))
    expected = {
        "name": "model",
        "begins": "2027-01-04",
        "time_unit": "h",
        "calendars": {"days": {"open": ["Mon-Fri 06:00-14:00"]}},
        "start": "in",
        "goal": "out",
        "tracks": [
            {"id": "booth", "from": "in", "to": "out", "time": 0.5, "setup": 0.25, "calendar": "days"},
            {"id": "back", "from": "out", "to": "in", "time": 0},
        ],
        "products": [
            {
                "id": "door",
                "steps": [
                    {"id": "booth", "at": {"booth": 0.5}},
                    {"id": "booth 2", "at": {"booth": 2}, "after": ["booth"], "fixed": True},
                ],
            }
        ],
        "orders": [{"product": "door", "count": 2, "release": 7, "due": "2027-01-05"}],
    }
    assert model.layout().to_dict() == Layout.from_dict(expected).to_dict()


def test_the_builder_lets_a_job_shop_overtake():
    model = flowspin.Model()
    machines = [model.add_station(f"m{number}") for number in range(3)]
    for number, job in enumerate([[(0, 3), (1, 2), (2, 2)], [(0, 2), (2, 1), (1, 4)], [(1, 4), (2, 3)]]):
        model.add_order(model.add_product(f"job {number}", [(machines[at], length) for at, length in job]))
    plan = flowspin.solve(model, engine="native")
    assert (plan.status, plan.makespan) == ("optimal", 11)
