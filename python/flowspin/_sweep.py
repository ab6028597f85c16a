"""The result of a sweep."""

from __future__ import annotations

import json
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from . import _native
from ._extras import extra, inline
from ._records import SweepRow, record
from ._values import Path, path_of

if TYPE_CHECKING:
    import pandas


class Sweep:
    """A row for each mix of values. The last of what is varied changes fastest. A notebook shows its plot."""

    def __init__(self, native: _native.Sweep) -> None:
        self._native = native
        self.rows: list[SweepRow] = [record(SweepRow, data) for data in self.to_dict()["rows"]]

    def to_dict(self) -> dict[str, Any]:
        """What `flowspin sweep --json` prints."""
        data: dict[str, Any] = json.loads(self._native.to_json())
        return data

    def to_pandas(self) -> pandas.DataFrame:
        """The rows, with a column for each thing that was varied and then the results."""
        rows = self.to_dict()["rows"]
        return extra("pandas").DataFrame([row.pop("values") | row for row in rows])

    def save(self, path: Path) -> None:
        """Writes a `.json`, `.csv` or `.xlsx` file, or a plot to an `.html` file."""
        self._native.save([path_of(path, "an output")])

    def __len__(self) -> int:
        return len(self.rows)

    def __iter__(self) -> Iterator[SweepRow]:
        return iter(self.rows)

    def __getitem__(self, index: int) -> SweepRow:
        return self.rows[index]

    def _repr_html_(self) -> str:
        return inline(self._native.page())

    def __repr__(self) -> str:
        return self._native.summary().rstrip()
