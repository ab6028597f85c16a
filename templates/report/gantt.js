// Gantt charts. All bars of one look form one path, which keeps hundreds of items smooth.
/* exported Gantt, stationRows, itemRows */
"use strict";

/** @typedef {{name: string, visits: Visit[]}} Row */

/** A row for each station, and more where it holds several items at once. @returns {Row[]} */
function stationRows() {
  /** @type {Visit[][][]} */
  const lanes = plan.tracks.map(() => [[]]);
  const stays = items.flat().filter((visit) => plan.tracks[visit.track].station);
  for (const visit of stays.sort((a, b) => a.move - b.move)) {
    const lane = lanes[visit.track].find((others) => (others.at(-1)?.left ?? 0) <= visit.entered);
    if (lane) lane.push(visit);
    else lanes[visit.track].push([visit]);
  }
  return plan.tracks.flatMap(({ id, station }, track) => (station ? lanes[track].map((visits, lane) => ({ name: lane ? "" : id, visits })) : []));
}

/** @returns {Row[]} */
function itemRows() {
  const rows = items.map((visits, item) => ({ name: `${item} ${plan.products[plan.items[item].product].id}`, visits }));
  return rows.sort((a, b) => a.visits[0].move - b.visits[0].move);
}

class Gantt {
  static NAMES = 120;
  static RIGHT = 20;
  /** The height of each kind of bar, as a share of its row. @type {Record<Phase, number>} */
  static HEIGHTS = { work: 0.72, blocked: 0.72, waiting: 0.45, travel: 0.14 };

  /**
   * @param {HTMLElement} box @param {Row[]} rows
   * @param {(visit: Visit) => string} caption The text on a bar of work.
   * @param {{seek: (time: number) => void, pan: (by: number) => void, zoom: (factor: number, around: number) => void}} player
   */
  constructor(box, rows, caption, player) {
    this.rows = rows;
    this.caption = caption;
    this.rowHeight = rows.length > 40 ? 13 : 24;
    this.from = 0;
    this.to = 1;
    this.width = 1;
    this.axis = shape(box, "svg", { height: 20 });
    const scroller = box.appendChild(Object.assign(document.createElement("div"), { className: "rows" }));
    this.svg = shape(scroller, "svg", {});
    this.cursor = box.appendChild(Object.assign(document.createElement("div"), { className: "cursor" }));

    let dragged = 0;
    scroller.addEventListener("pointerdown", () => (dragged = 0));
    scroller.addEventListener("pointerleave", (event) => showTip(event));
    scroller.addEventListener("click", (event) => dragged < 4 && player.seek(this.timeAt(event)));
    scroller.addEventListener("pointermove", (event) => {
      dragged += event.buttons ? Math.abs(event.movementX) : 0;
      if (event.buttons) player.pan(-event.movementX / this.scale());
      const visit = this.visitUnder(event);
      showTip(event, visit && describe(visit));
    });
    scroller.addEventListener("wheel", (event) => {
      if (!event.ctrlKey) return;
      event.preventDefault();
      player.zoom(event.deltaY < 0 ? 1.25 : 0.8, this.timeAt(event));
    }, { passive: false });
  }

  /** Pixels for each unit of time. */
  scale() {
    return (this.width - Gantt.NAMES - Gantt.RIGHT) / (this.to - this.from);
  }

  /** @param {number} time */
  x(time) {
    return Gantt.NAMES + (Math.min(Math.max(time, this.from), this.to) - this.from) * this.scale();
  }

  /** @param {MouseEvent} event */
  timeAt(event) {
    return this.from + (event.clientX - this.svg.getBoundingClientRect().left - Gantt.NAMES) / this.scale();
  }

  /** @param {MouseEvent} event */
  visitUnder(event) {
    const row = this.rows[Math.floor((event.clientY - this.svg.getBoundingClientRect().top) / this.rowHeight)];
    return row && this.timeAt(event) >= this.from ? visitAt(row.visits, this.timeAt(event)) : undefined;
  }

  /** @param {number} from @param {number} to */
  draw(from, to) {
    const { svg, axis, rowHeight } = this;
    const height = this.rows.length * rowHeight;
    svg.replaceChildren();
    axis.replaceChildren();
    // The size is set twice: a scroll bar may appear and take some of the width.
    svg.setAttribute("viewBox", `0 0 ${Math.max(svg.clientWidth, 1)} ${height}`);
    [this.from, this.to, this.width] = [from, to, Math.max(svg.clientWidth, 300)];
    svg.setAttribute("viewBox", `0 0 ${this.width} ${height}`);
    axis.setAttribute("viewBox", `0 0 ${Math.max(axis.clientWidth, 300)} 20`);

    const ticks = roundTicks(from, to, this.width / (60 + 8 * String(Math.round(to)).length));
    for (const tick of ticks) shape(axis, "text", { class: "axis", x: this.x(tick), y: 13 }, String(tick));
    shape(svg, "path", { class: "grid", d: ticks.map((tick) => `M${this.x(tick)} 0v${height}`).join("") });
    const bars = shape(svg, "g", {});
    /** @type {Map<string, string[]>} */
    const paths = new Map();
    this.rows.forEach((row, index) => this.drawRow(row, (index + 0.5) * rowHeight, paths));
    for (const [look, parts] of paths) shape(bars, "path", { class: `bar ${look}`, d: parts.join("") });
  }

  /** @param {Row} row @param {number} y @param {Map<string, string[]>} paths */
  drawRow({ name, visits }, y, paths) {
    /** @type {(look: string, from: number, to: number, middle: number, height: number) => void} */
    const bar = (look, from, to, middle, height) => {
      const [left, width] = [this.x(from), this.x(to) - this.x(from)];
      if (width <= 0) return;
      if (!paths.has(look)) paths.set(look, []);
      paths.get(look)?.push(`M${left.toFixed(1)} ${(middle - height / 2).toFixed(1)}h${width.toFixed(2)}v${height.toFixed(1)}h${(-width).toFixed(2)}z`);
    };
    const shown = shape(this.svg, "text", { class: "row-name", x: Gantt.NAMES - 8, y, "font-size": Math.min(12, this.rowHeight - 2) }, name.length > 16 ? `${name.slice(0, 15)}…` : name);
    shape(shown, "title", {}, name);
    for (const visit of visits.filter(({ entered, left }) => left > this.from && entered < this.to)) {
      const [running, over] = [phaseOf(visit, false), phaseOf(visit, true)];
      const width = this.x(visit.ready) - this.x(visit.entered);
      // The outline that parts neighbouring bars would hide a narrow one.
      const look = running === "work" && width < 3 ? "travel" : running;
      bar(`${look} ${colourOf(visit.item)}`, visit.entered, visit.ready, y, this.rowHeight * Gantt.HEIGHTS[running]);
      bar(over, visit.ready, visit.left, y, this.rowHeight * Gantt.HEIGHTS[over]);
      if (visit.onChain) bar("chain", visit.entered, visit.ready, y + this.rowHeight * 0.44, 2);
      const text = running === "work" && this.rowHeight > 16 ? this.caption(visit) : "";
      if (text && 6.5 * text.length + 3 < width) shape(this.svg, "text", { class: "on-bar", x: this.x(visit.entered) + width / 2, y }, text);
    }
  }

  /** @param {number} time */
  showCursor(time) {
    this.cursor.hidden = time < this.from || time > this.to;
    this.cursor.style.transform = `translateX(${this.x(time)}px)`;
  }
}
