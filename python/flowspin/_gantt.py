"""Draws a plan with matplotlib: a row for each track, and a colour for each order."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import datetime, timedelta, timezone
from typing import TYPE_CHECKING, Any
from zoneinfo import ZoneInfo

from ._errors import refusal
from ._extras import extra
from ._records import Item

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# A track as the compiled module describes it, and one item's stay on it.
Row = dict[str, Any]
Stay = dict[str, Any]

# In inches: a chart fills a notebook's width, and grows with its rows until it is a few screens tall.
WIDTH = 11
MARGIN = 1.4
ROW_HEIGHT = 0.42
MOST_HEIGHT = 30
# The share of a row that its bars fill.
BAR = 0.8
# A track on which more items stand side by side, such as a store, grows no taller.
MOST_ROWS_OF_A_TRACK = 4
LABEL_POINTS = 7.5
# A letter is about this wide, as a share of its height.
LETTER_WIDTH = 0.66
POINTS_PER_INCH = 72
# matplotlib's tab20 with the lighter half first, less its greys, which set-ups have, and its red, which means late.
COLOURS = (1, 3, 5, 9, 11, 13, 17, 19, 0, 2, 4, 8, 10, 12, 16, 18)
# How each kind of bar looks, in the order of the legend. Those with no colour here take their order's.
STYLES: dict[str, dict[str, Any]] = {
    "work": {"edgecolor": "0.25", "linewidth": 0.5},
    "late order": {"edgecolor": "#c00000", "linewidth": 1.5, "zorder": 1.5},
    "travel": {"edgecolor": "0.25", "linewidth": 0.3, "alpha": 0.65},
    "waiting": {"linewidth": 0, "alpha": 0.3},
    "set-up": {"facecolor": "white", "edgecolor": "0.45", "linewidth": 0.5, "hatch": "/////"},
    "closed": {"facecolor": "0.88", "linewidth": 0, "alpha": 0.85, "zorder": 2},
}


class Scale:
    """Where a time lies on the x axis: at its number or, with a clock, at its date."""

    def __init__(self, ax: Axes, clock: tuple[str, int, str | None] | None, unit: str | None) -> None:
        self.origin = 0.0
        self.factor = 1.0
        if clock is None:
            ax.set_xlabel(f"time ({unit})" if unit else "time", parse_math=False)
            return
        dates = extra("matplotlib.dates")
        begins, seconds, name = clock
        self.origin = dates.date2num(datetime.fromisoformat(begins))
        self.factor = timedelta(seconds=seconds) / timedelta(days=1)
        zone = ZoneInfo(name) if name else timezone.utc
        ax.xaxis_date(zone)
        locator = dates.AutoDateLocator(tz=zone)
        ax.xaxis.set_major_locator(locator)
        ax.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator, tz=zone))

    def at(self, time: float) -> float:
        """The x of a time."""
        return self.origin + time * self.factor

    def span(self, start: float, end: float) -> tuple[float, float]:
        """The x and the width of a bar."""
        return self.at(start), (end - start) * self.factor


def chosen(rows: list[Row], tracks: str | Sequence[str] | None) -> list[Row]:
    """The rows to draw."""
    used = [row for row in rows if row["stays"]]
    if tracks is None:
        return [row for row in rows if row["is_station"]] or used
    if tracks == "all":
        return used
    by_name = {row["track"]: row for row in rows}
    names = [tracks] if isinstance(tracks, str) else list(tracks)
    unknown = [name for name in names if name not in by_name]
    if unknown or not names:
        raise refusal(f"there are no tracks {unknown}", 'give the ids of tracks, or "all"')
    return [by_name[name] for name in names]


def lanes(stays: list[Stay]) -> list[list[Stay]]:
    """Items that are on a track at once get a lane each."""
    found: list[list[Stay]] = [[]]
    for stay in stays:
        free = next((lane for lane in found if not lane or lane[-1]["left"] <= stay["entered"]), None)
        if free is None:
            found.append([stay])
        else:
            free.append(stay)
    return found


class Chart:
    """The bars of one chart."""

    def __init__(self, ax: Axes, scale: Scale, items: Sequence[Item]) -> None:
        self.ax = ax
        self.scale = scale
        self.labels = [item.order or str(item.id) for item in items]
        self.is_late = [item.due is not None and item.finish > item.due for item in items]
        palette = extra("matplotlib").colormaps["tab20"]
        numbers = {label: number for number, label in enumerate(dict.fromkeys(self.labels))}
        self.colours = [palette(COLOURS[numbers[label] % len(COLOURS)]) for label in self.labels]
        self.kinds: set[str] = set()

    def bars(self, kind: str, spans: list[tuple[float, float, int | None]], band: tuple[float, float]) -> None:
        """Each span is a start, an end and perhaps an item. The band is the top and the height."""
        spans = [span for span in spans if span[1] > span[0]]
        if not spans:
            return
        self.kinds.add(kind)
        style = {"facecolor": [self.colours[item] for _, _, item in spans if item is not None], **STYLES[kind]}
        self.ax.broken_barh([self.scale.span(start, end) for start, end, _ in spans], band, **style)

    def kind_of(self, stay: Stay) -> str:
        """How the time that an item needs on a track is drawn."""
        if not stay["is_work"]:
            return "travel"
        return "late order" if self.is_late[stay["item"]] else "work"

    def lane(self, stays: list[Stay], band: tuple[float, float]) -> None:
        """Draws stays that follow each other."""
        for kind in ("work", "late order", "travel"):
            own = [stay for stay in stays if self.kind_of(stay) == kind]
            self.bars(kind, [(stay["entered"], stay["ready"], stay["item"]) for stay in own], band)
        self.bars("waiting", [(stay["ready"], stay["left"], stay["item"]) for stay in stays], band)
        self.bars("set-up", [(stay["setup"][0], stay["setup"][1], None) for stay in stays if stay["setup"]], band)
        for stay in stays:
            self.label(stay, band)

    def label(self, stay: Stay, band: tuple[float, float]) -> None:
        """Names a bar, if there is room."""
        text = self.labels[stay["item"]]
        x, width = self.scale.span(stay["entered"], stay["ready"])
        box = self.ax.transData.transform([(x, band[0]), (x + width, band[0] + band[1])])
        wide, tall = abs(box[1] - box[0]) * POINTS_PER_INCH / self.ax.figure.dpi
        if wide >= len(text) * LABEL_POINTS * LETTER_WIDTH and tall >= LABEL_POINTS:
            place = {"ha": "center", "va": "center", "clip_on": True}
            self.ax.text(x + width / 2, band[0] + band[1] / 2, text, fontsize=LABEL_POINTS, parse_math=False, **place)

    def legend(self) -> None:
        """Explains the kinds of bar that were drawn, above the chart's right end."""
        patch = extra("matplotlib.patches").Patch
        styles = {kind: {"facecolor": self.colours[0], **STYLES[kind]} for kind in STYLES if kind in self.kinds}
        handles = [patch(label=kind, **style) for kind, style in styles.items()]
        place = {"loc": "lower right", "bbox_to_anchor": (1, 1), "borderaxespad": 0, "ncols": len(STYLES)}
        self.ax.legend(handles=handles, frameon=False, fontsize="small", **place)


def draw(
    ax: Axes | None,
    rows: list[Row],
    items: Sequence[Item],
    clock: tuple[str, int, str | None] | None,
    unit: str | None,
) -> Axes:
    """Draws on the axes, or on those of a new figure."""
    all_lanes = [lanes(row["stays"]) for row in rows]
    heights = [min(len(own), MOST_ROWS_OF_A_TRACK) for own in all_lanes]
    if ax is None:
        size = (WIDTH, min(MARGIN + ROW_HEIGHT * sum(heights), MOST_HEIGHT))
        ax = extra("matplotlib.pyplot").subplots(figsize=size, layout="constrained")[1]
    scale = Scale(ax, clock, unit)
    stays = [stay for row in rows for stay in row["stays"]]
    start = min([item.start for item in items] + [stay["setup"][0] for stay in stays if stay["setup"]])
    # A plan that takes no time still needs an axis.
    end = max(item.finish for item in items)
    ax.set_xlim(scale.at(start), scale.at(end if end > start else start + 1))
    ax.set_ylim(sum(heights), 0)
    chart = Chart(ax, scale, items)
    top = 0
    middles = []
    for row, own, height in zip(rows, all_lanes, heights, strict=True):
        gap = (1 - BAR) / 2
        lane_height = (height - 2 * gap) / len(own)
        for number, lane in enumerate(own):
            chart.lane(lane, (top + gap + number * lane_height, lane_height))
        chart.bars("closed", [(max(since, start), until, None) for since, until in row["closed"]], (top, height))
        middles.append(top + height / 2)
        top += height
    ax.set_yticks(middles, [row["track"] for row in rows], parse_math=False)
    ax.grid(axis="x", color="0.9")
    ax.set_axisbelow(True)
    chart.legend()
    return ax
