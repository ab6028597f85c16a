"""Runs the documentation."""

import doctest
import json
import re
from pathlib import Path

import pytest

import flowspin


@pytest.mark.filterwarnings("ignore:spin was not found:flowspin.Note")
@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_a_page_is_true(root, page, no_spin):
    names = {}
    for block in re.findall(r"```python\n(.*?)```", (root / page).read_text(), re.DOTALL):
        exec(compile(block, page, "exec"), names)
    assert (names["plan"].status, names["plan"].makespan) == ("optimal", 232)


def test_the_notebook_replans_its_day(root):
    names = {}
    for cell in json.loads((root / "examples/day.ipynb").read_text())["cells"]:
        if cell["cell_type"] == "code":
            exec(compile("".join(cell["source"]), cell["id"], "exec"), names)
    assert names["morning"].status == names["noon"].status == "optimal"
    assert names["noon"].tardiness > names["morning"].tardiness == 0
    assert len(names["noon"].to_dict()["replan"]["added"]) == 1
    assert Path("noon.xlsx").exists()


@pytest.mark.parametrize("module", [flowspin, flowspin._model])
def test_docstrings_are_true(module):
    failed, attempted = doctest.testmod(module)
    assert attempted > failed == 0
