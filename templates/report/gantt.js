// A Gantt chart: its axis, its rows and the pointer.
/* exported Gantt */
"use strict";

class Gantt {
  static NAMES = 120;
  static RIGHT = 20;
  /** Of more rows than this, only those in sight are drawn. */
  static MANY_ROWS = 60;
  /** The room under each row for the span that an old plan had. */
  static GHOST = 12;

  /**
   * @param {HTMLElement} box @param {Row[]} rows
   * @param {{seek: (time: number) => void, pan: (by: number) => void, zoom: (factor: number, around: number) => void, pick: (item: number) => void}} player
   */
  constructor(box, rows, player) {
    this.rows = rows;
    this.rowHeight = 24;
    /** From one row to the next. */
    this.pitch = 24;
    this.from = 0;
    this.to = 1;
    this.width = 1;
    this.axisHeight = plan.clock ? 36 : 20;
    this.axis = shape(box, "svg", { height: this.axisHeight });
    const scroller = element(box, "div", "rows");
    this.scroller = scroller;
    this.svg = shape(scroller, "svg", {});
    this.cursor = element(box, "div", "cursor");
    this.cursor.style.top = `${this.axisHeight - 4}px`;

    let dragged = 0;
    scroller.addEventListener("scroll", () => this.rows.length > Gantt.MANY_ROWS && this.draw(this.from, this.to));
    scroller.addEventListener("pointerdown", (event) => {
      dragged = 0;
      // A drawing replaces the shape under the pointer, which would swallow the click.
      if (event.target !== scroller) scroller.setPointerCapture(event.pointerId);
    });
    scroller.addEventListener("pointerleave", (event) => showTip(event));
    scroller.addEventListener("click", (event) => {
      if (dragged >= 4) return;
      const { item } = this.under(event);
      if (this.timeAt(event) >= this.from) player.seek(this.timeAt(event));
      if (item !== undefined) player.pick(item);
    });
    scroller.addEventListener("pointermove", (event) => {
      dragged += event.buttons ? Math.abs(event.movementX) : 0;
      if (event.buttons) player.pan(-event.movementX / this.scale());
      showTip(event, this.under(event).text);
    });
    scroller.addEventListener("wheel", (event) => {
      const isSideways = Math.abs(event.deltaX) > Math.abs(event.deltaY);
      if (!event.ctrlKey && !isSideways) return;
      event.preventDefault();
      if (event.ctrlKey) player.zoom(event.deltaY < 0 ? 1.25 : 0.8, this.timeAt(event));
      else player.pan(event.deltaX / this.scale());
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

  /** What the pointer is on. @param {MouseEvent} event @returns {{item?: number, text?: string}} */
  under(event) {
    const row = this.rows[Math.floor((event.clientY - this.svg.getBoundingClientRect().top) / this.pitch)];
    const time = this.timeAt(event);
    if (!row || time < this.from) return { item: row?.item };
    const pixelsTo = (/** @type {number} */ item) => Math.abs((plan.items[item].due ?? Infinity) - time) * this.scale();
    const due = row.dues.filter((item) => isShown(item) && pixelsTo(item) < 5).sort((a, b) => pixelsTo(a) - pixelsTo(b)).at(0);
    if (due !== undefined) return { item: due, text: `${nameOf(due)}\n${dueText(due)}` };
    const visit = visitAt(row.visits, time);
    const track = row.track ?? visit?.track;
    const closed = track !== undefined && isClosed(track, time) ? `${plan.tracks[track].id} is closed` : "";
    if (visit) return { item: visit.item, text: `${describe(visit)}\n${closed}`.trim() };
    const next = track === undefined ? undefined : setupAt(track, time);
    return next?.setup ? { item: next.item, text: describeSetup(next, next.setup) } : { item: row.item, text: closed };
  }

  /** @param {number} from @param {number} to */
  draw(from, to) {
    const { svg, rows } = this;
    // Rows that carry a planner's marks and numbers need more room.
    const crowdedHeight = byId("find") ? 18 : 13;
    this.rowHeight = rows.length > (byId("find") ? 24 : 40) ? crowdedHeight : 24;
    const hasGhosts = rows.some(({ item }) => item !== undefined && plan.items[item].change?.moved);
    this.pitch = this.rowHeight + (hasGhosts ? Gantt.GHOST : 0);
    const height = rows.length * this.pitch;
    // The size is set twice: a scroll bar may appear and take some of the width.
    svg.setAttribute("viewBox", `0 0 ${Math.max(svg.clientWidth, 1)} ${height}`);
    this.from = from;
    this.to = to;
    this.width = Math.max(svg.clientWidth, 300);
    svg.setAttribute("viewBox", `0 0 ${this.width} ${height}`);
    const { first, last } = this.rowsInSight();
    const ticks = axisTicks(from, to, this.width);
    this.drawAxis(ticks);

    svg.replaceChildren();
    const top = first * this.pitch;
    shape(svg, "path", { class: "grid", d: ticks.map(({ time }) => `M${this.x(time)} ${top}V${last * this.pitch}`).join("") });
    const bars = new Bars(this);
    rows.slice(first, last).forEach((row, index) => {
      const y = top + index * this.pitch + this.rowHeight / 2;
      this.drawName(row, y);
      bars.row(row, y);
    });
    bars.paint(svg);
    const due = choice.item === undefined ? undefined : plan.items[choice.item].due;
    if (due !== undefined && due >= from && due <= to) shape(svg, "path", { class: "due-line", d: `M${this.x(due)} 0v${height}` });
  }

  rowsInSight() {
    const count = this.rows.length;
    if (count <= Gantt.MANY_ROWS || matchMedia("print").matches) return { first: 0, last: count };
    const { scrollTop, scrollHeight, clientHeight } = this.scroller;
    const rowAt = (/** @type {number} */ y) => Math.round((count * y) / scrollHeight);
    // A few more on either side hide the redrawing from a reader who scrolls.
    return { first: Math.max(rowAt(scrollTop) - 10, 0), last: Math.min(rowAt(scrollTop + clientHeight) + 10, count) };
  }

  /** @param {Tick[]} ticks */
  drawAxis(ticks) {
    const { axis, axisHeight } = this;
    axis.replaceChildren();
    axis.setAttribute("viewBox", `0 0 ${Math.max(axis.clientWidth, 300)} ${axisHeight}`);
    for (const { time, text } of ticks) shape(axis, "text", { class: "axis", x: this.x(time), y: axisHeight - 7 }, text);
    const headed = ticks.filter((tick, index) => tick.heading && tick.heading !== ticks[index - 1]?.heading);
    headed.forEach(({ time, heading }, index) => {
      const own = this.x(time) - 16;
      const end = headed[index + 1] ? this.x(headed[index + 1].time) - 16 : this.width;
      // The first may give way to the left. Any other that lacks room loses its last words.
      const x = index === 0 ? Math.min(own, end - 7.8 * heading.length) : own;
      const words = heading.split(" ");
      while (x + 7.5 * words.join(" ").length > end && words.length) words.pop();
      shape(axis, "text", { class: "heading", x, y: 13 }, words.join(" "));
    });
  }

  /** @param {Row} row @param {number} y */
  drawName({ name, item }, y) {
    const look = item !== undefined && plan.items[item].late ? "row-name is-late" : "row-name";
    // Long order numbers differ at their ends.
    const isNumber = item !== undefined && plan.items[item].number !== undefined;
    const cut = isNumber ? `${name.slice(0, 4)}…${name.slice(5 - NAME_LENGTH)}` : `${name.slice(0, NAME_LENGTH - 1)}…`;
    const text = name.length > NAME_LENGTH ? cut : name;
    const shown = shape(this.svg, "text", { class: look, x: Gantt.NAMES - 8, y, "font-size": Math.min(12, this.rowHeight - 2) }, text);
    shape(shown, "title", {}, name);
  }

  /** @param {number} time */
  showCursor(time) {
    this.cursor.hidden = time < this.from || time > this.to;
    this.cursor.style.transform = `translateX(${this.x(time)}px)`;
  }
}
