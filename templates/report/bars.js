// Paints the rows of a Gantt chart. All bars of one look form one path, which keeps thousands of them smooth.
/* exported Bars */
"use strict";

class Bars {
  /** The height of each kind of bar, as a share of its row. @type {Record<Phase, number>} */
  static HEIGHTS = { work: 0.72, blocked: 0.72, waiting: 0.45, travel: 0.14 };
  /** Looks that lie over the bars, from the bottom up. Closed time veils the work that it pauses. */
  static OVERLAYS = ["closed", "partly-closed", "ghost", "chain", "overdue", "late", "due", "due missed"];

  /** @param {{from: number, to: number, rowHeight: number, x: (time: number) => number, scale: () => number}} chart */
  constructor(chart) {
    this.chart = chart;
    this.closed = new ClosedTime(chart.from, chart.to, 1 / chart.scale());
    /** By look. @type {Map<string, string[]>} */
    this.paths = new Map();
    /** @type {{x: number, y: number, text: string}[]} */
    this.captions = [];
    /** The middle of the row that is being painted. */
    this.y = 0;
  }

  /** @param {string} look @param {string} path */
  add(look, path) {
    if (!this.paths.has(look)) this.paths.set(look, []);
    this.paths.get(look)?.push(path);
  }

  /** @param {string} look @param {number} from @param {number} to @param {number} height In rows. @param {number} [drop] Below the middle, in rows. */
  bar(look, from, to, height, drop = 0) {
    const { chart } = this;
    const width = chart.x(to) - chart.x(from);
    if (width <= 0) return;
    const top = this.y + chart.rowHeight * (drop - height / 2);
    this.add(look, `M${chart.x(from).toFixed(1)} ${top.toFixed(1)}h${width.toFixed(2)}v${(chart.rowHeight * height).toFixed(1)}h${(-width).toFixed(2)}z`);
  }

  /** @param {number} track @param {number} from @param {number} to @param {number} height In rows. */
  closures(track, from, to, height) {
    for (const closure of this.closed.of(track, from, to)) this.bar(closure.partly ? "partly-closed" : "closed", closure.from, closure.to, height);
  }

  /** @param {Row} row @param {number} y */
  row({ visits, dues, track, item }, y) {
    const { from, to } = this.chart;
    this.y = y;
    for (const visit of visits.slice(firstWhere(visits, ({ left }) => left > from), firstWhere(visits, ({ entered }) => entered >= to))) {
      this.visit(visit, track !== undefined);
    }
    if (track !== undefined) this.station(track);
    if (item !== undefined) this.item(item);
    for (const due of dues.filter(isShown)) this.due(due);
  }

  /** @param {Visit} visit @param {boolean} onStation */
  visit(visit, onStation) {
    const { chart } = this;
    const running = phaseOf(visit, false);
    const over = phaseOf(visit, true);
    if (!isShown(visit.item)) return this.bar("other", visit.entered, visit.left, Bars.HEIGHTS[running]);
    const left = chart.x(visit.entered);
    const width = chart.x(visit.ready) - left;
    // The outline that parts neighbouring bars would hide a narrow one.
    const look = running === "work" && width < 3 ? "travel" : running;
    this.bar(`${look} ${colourOf(visit)}`, visit.entered, visit.ready, Bars.HEIGHTS[running]);
    this.bar(over, visit.ready, visit.left, Bars.HEIGHTS[over]);
    if (visit.onChain) this.bar("chain", visit.entered, visit.ready, 2 / chart.rowHeight, 0.44);
    if (running !== "work" || width <= 0) return;
    if (onStation && plan.items[visit.item].late) this.lateMark(left, width);
    if (chart.rowHeight > 16 && width > 9) this.caption(visit, onStation);
  }

  /** A wedge on the top of a bar. @param {number} left @param {number} width */
  lateMark(left, width) {
    const half = Math.min(Math.max(width / 2, 1.5), 4);
    const top = this.y - this.chart.rowHeight / 2 + 0.5;
    this.add("late", `M${(left + Math.min(width / 2, 5) - half).toFixed(1)} ${top}h${2 * half}l${-half} ${2 + half}z`);
  }

  /** Writes on the longest part of a bar that no closed time veils. @param {Visit} visit @param {boolean} onStation */
  caption(visit, onStation) {
    const { chart } = this;
    const closures = this.closed.of(visit.track, visit.entered, visit.ready).filter(({ from, to, partly }) => !partly && chart.x(to) - chart.x(from) > 2);
    let best = { left: 0, width: 0 };
    let left = chart.x(visit.entered);
    for (const { from, to } of [...closures.sort((a, b) => a.from - b.from), { from: visit.ready, to: visit.ready }]) {
      if (chart.x(from) - left > best.width) best = { left, width: chart.x(from) - left };
      left = Math.max(left, chart.x(to));
    }
    const { number } = plan.items[visit.item];
    const step = stepOf(visit);
    const texts = onStation ? [number, tagOf(visit.item)] : [number && `${step} · ${plan.tracks[visit.track].id}`, step];
    const text = texts.find((text) => text && 6.5 * text.length + 3 < best.width);
    if (text) this.captions.push({ x: best.left + best.width / 2, y: this.y, text });
  }

  /** @param {number} track */
  station(track) {
    for (const { setup, item } of setupsByTrack[track]) {
      if (!setup) continue;
      const isNarrow = setup.length * this.chart.scale() < 4;
      this.bar(isShown(item) ? `setup${isNarrow ? " narrow" : ""}` : "other", setup.from, setup.until, 0.45);
    }
    this.closures(track, this.chart.from, this.chart.to, 1);
  }

  /** An item's row shows a track as closed while the item is on it, or waits for it. @param {number} item */
  item(item) {
    const { release, due, late, change } = plan.items[item];
    if (change?.moved && change.old) this.bar("ghost", change.old.from, change.old.until, 6 / this.chart.rowHeight, 0.5 + 4 / this.chart.rowHeight);
    let since = items[item][0].entered;
    if (due !== undefined) {
      this.bar("released", release, since, 1 / this.chart.rowHeight);
      if (late) this.bar("overdue", due, finishOf(item), 2 / this.chart.rowHeight, -0.42);
      since = release;
    }
    for (const visit of items[item]) {
      this.closures(visit.track, since, visit.ready, Bars.HEIGHTS.work);
      since = visit.ready;
    }
  }

  /** A diamond, filled if the date is missed. @param {number} item */
  due(item) {
    const { due, late } = plan.items[item];
    if (due === undefined || due < this.chart.from || due > this.chart.to) return;
    const size = Math.min(5, this.chart.rowHeight * 0.35);
    this.add(late ? "due missed" : "due", `M${this.chart.x(due).toFixed(1)} ${this.y - size}l${size} ${size}l${-size} ${size}l${-size} ${-size}z`);
  }

  /** @param {Element} svg */
  paint(svg) {
    const looks = [...this.paths].sort(([a], [b]) => Bars.OVERLAYS.indexOf(a) - Bars.OVERLAYS.indexOf(b));
    for (const [look, parts] of looks) shape(svg, "path", { class: `bar ${look}`, d: parts.join("") });
    for (const { x, y, text } of this.captions) shape(svg, "text", { class: "on-bar", x, y }, text);
  }
}
