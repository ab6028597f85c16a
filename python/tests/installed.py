"""ci/package runs this in a new environment. The argument is a folder with pandas and matplotlib, or `bare`."""

import shutil
import subprocess
import sys
import warnings
from pathlib import Path

import flowspin

assert not any(map(shutil.which, ["spin", "gcc", "cc", "cargo"]))
assert Path(flowspin.__file__).is_relative_to(sys.prefix)
assert all(Path(flowspin.__file__).with_name(name).exists() for name in ["py.typed", "_native.pyi"])
warnings.simplefilter("ignore", flowspin.Note)

Path("z2.json").write_bytes(subprocess.check_output(["flowspin", "example", "z2"]))
z2 = flowspin.Layout.load("z2.json")
assert z2 == flowspin.example("z2") == flowspin.Layout.from_dict(z2.to_dict())

orders = [{"product": "door", "quantity": 50, "due": "2027-01-04 12:00"}]
routings = [{"product": "door", "station": "saw", "each": 1}, {"product": "door", "station": "booth", "each": 2}]
if sys.argv[1] == "bare":
    plan = flowspin.solve(z2, items=4, time_limit=120)
    assert (plan.makespan, plan.status) == (232, "optimal")
    assert flowspin.check(z2, plan)
    assert flowspin.verify(z2).verdict == "safe"
else:
    sys.path.append(sys.argv[1])
    import pandas

    orders = pandas.DataFrame(orders)
    routings = pandas.DataFrame(routings)

layout = flowspin.Layout.from_tables(orders=orders, routings=routings, begins="2027-01-04 06:00")
plan = flowspin.solve(layout, items=4, time_limit=10, on_improvement=repr)
assert (plan.status, plan.makespan, plan.tardiness, plan.lower_bound) == ("optimal", 450, 90, 90)
assert plan.to_dict()["moves"]
for ending in ["html", "json", "csv", "xlsx"]:
    plan.save(f"plan.{ending}")
assert flowspin.check(layout, plan)
assert flowspin.verify(layout).verdict == "safe"
assert len(flowspin.sweep(layout, carriers=range(1, 5))) == 4
assert flowspin.snapshot(layout, plan, at="2027-01-04 10:00").item_count == 3
if sys.argv[1] != "bare":
    assert str(plan.to_pandas()["left_at"].max()) == "2027-01-04 13:30:00"
    plan.gantt().figure.savefig("plan.png")
