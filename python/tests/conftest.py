"""What all tests share. ci/python puts the package on the path, and names the Rust program in FLOWSPIN."""

import json
import os
import subprocess
from pathlib import Path

import matplotlib
import pytest

import flowspin

ROOT = Path(__file__).parents[2]
matplotlib.use("agg")


@pytest.fixture(autouse=True)
def desk(tmp_path, tmp_path_factory, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.getbasetemp() / "cache"))


@pytest.fixture
def no_spin(monkeypatch):
    monkeypatch.setenv("PATH", "")
    monkeypatch.delenv("SPIN", raising=False)


@pytest.fixture
def command():
    def run(*words):
        return json.loads(subprocess.run([os.environ["FLOWSPIN"], *map(str, words)], stdout=subprocess.PIPE).stdout)

    return run


@pytest.fixture
def root():
    return ROOT


@pytest.fixture
def ring():
    return json.loads((ROOT / "tests/compat/v1/ring.json").read_text())


@pytest.fixture(scope="session")
def day():
    return flowspin.solve(flowspin.example("day"), engine="native")
