// Ties the slider, the floor and the charts to one time.
"use strict";

class Player {
  constructor() {
    this.slider = /** @type {HTMLInputElement} */ (byId("time"));
    // The old plan may end after the new one.
    const end = plan.items.reduce((end, { change }) => Math.max(end, change?.old?.until ?? end), plan.makespan);
    this.length = end - plan.begins || 1;
    this.time = plan.begins;
    this.from = plan.begins;
    this.to = plan.begins + this.length;
    this.playing = false;
    this.animation = 0;
    this.floor = new Floor();
    this.byItem = new Gantt(byId("by-item"), itemRows(), this);
    this.charts = [this.byItem];
    if (byId("by-station")) this.charts.push(new Gantt(byId("by-station"), stationRows(), this));
    this.orders = byId("find") ? new Orders(this) : undefined;

    this.slider.addEventListener("input", () => this.seek(this.slider.valueAsNumber));
    byId("play").addEventListener("click", () => this.play(!this.playing));
    byId("zoom-in").addEventListener("click", () => this.zoom(2, this.time));
    byId("zoom-out").addEventListener("click", () => this.zoom(0.5, this.time));
    addEventListener("resize", () => this.draw());
    matchMedia("print").addEventListener("change", () => this.draw());
    listColours();
    this.draw();
    this.seek(this.time);
  }

  /** Follows a change of what the reader has chosen. */
  refresh() {
    this.byItem.rows = itemRows();
    listColours();
    this.look(this.from, this.to - this.from);
    this.floor.show(this.time);
  }

  /** @param {number} item */
  pick(item) {
    this.orders?.pick(item);
  }

  /** Fills the charts with a span of time. @param {number} from @param {number} to */
  frame(from, to) {
    this.look(from, this.allowed(to - from));
  }

  /** The nearest length that a view may have. It can narrow to a few units, however long the plan. @param {number} length */
  allowed(length) {
    return Math.min(Math.max(length, Math.min(this.length / 4096, 10)), this.length);
  }

  draw() {
    this.look(this.from, this.to - this.from);
    if (byId("search")) drawSearch(byId("search"));
  }

  /** Shows a stretch of time in the charts. @param {number} from @param {number} length */
  look(from, length) {
    this.from = Math.max(plan.begins, Math.min(from, plan.begins + this.length - length));
    this.to = this.from + length;
    for (const chart of this.charts) {
      chart.draw(this.from, this.to);
      chart.showCursor(this.time);
    }
  }

  /** @param {number} by */
  pan(by) {
    if (this.to - this.from < this.length) this.look(this.from + by, this.to - this.from);
  }

  /** @param {number} factor @param {number} around A time that stays where it is, if it is in view. */
  zoom(factor, around) {
    const length = this.to - this.from;
    const fixed = around < this.from || around > this.to ? this.from + length / 2 : around;
    const shorter = this.allowed(length / factor);
    this.look(fixed - ((fixed - this.from) * shorter) / length, shorter);
  }

  /** @param {number} time */
  seek(time) {
    this.time = Math.max(plan.begins, Math.min(time, plan.makespan));
    this.slider.value = String(this.time);
    byId("clock").textContent = momentText(this.shownTime());
    this.floor.show(this.time);
    if (this.time < this.from || this.time > this.to) this.pan(this.time - this.from - 0.1 * (this.to - this.from));
    for (const chart of this.charts) chart.showCursor(this.time);
  }

  /** Digits that only flicker are left out. */
  shownTime() {
    const perUnit = plan.clock?.seconds_per_unit ?? 1;
    if (perUnit > 1) return (Math.floor((this.time * perUnit) / MINUTE + 0.05) * MINUTE) / perUnit;
    return this.playing ? Number(this.time.toFixed(this.length > 50 ? 0 : 2)) : this.time;
  }

  /** At 1×, an item takes about fifteen seconds to cross the floor. @param {boolean} playing */
  play(playing) {
    this.playing = playing;
    byId("play").textContent = playing ? "Pause" : "Play";
    cancelAnimationFrame(this.animation);
    this.seek(playing && this.time >= plan.makespan ? plan.begins : this.time);
    const stays = items.map((visits) => visits[visits.length - 1].left - visits[0].entered);
    const pace = (stays.reduce((sum, stay) => sum + stay) / stays.length || this.length) / 15_000;
    let before = performance.now();
    const step = () => {
      const now = performance.now();
      this.seek(this.time + Math.min(now - before, 200) * pace * Number(/** @type {HTMLSelectElement} */ (byId("speed")).value));
      before = now;
      if (this.time >= plan.makespan) this.play(false);
      else this.animation = requestAnimationFrame(step);
    };
    if (playing) this.animation = requestAnimationFrame(step);
  }
}

new Player();
