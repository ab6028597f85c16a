// Ties the slider, the floor and the charts to one time.
"use strict";

class Player {
  constructor() {
    this.slider = /** @type {HTMLInputElement} */ (byId("time"));
    this.end = plan.makespan || 1;
    this.time = 0;
    this.from = 0;
    this.to = this.end;
    this.playing = false;
    this.frame = 0;
    this.floor = new Floor();
    const stepName = (/** @type {Visit} */ visit) => plan.products[plan.items[visit.item].product].steps[visit.step];
    this.charts = [new Gantt(byId("by-item"), itemRows(), stepName, this)];
    if (byId("by-station")) this.charts.push(new Gantt(byId("by-station"), stationRows(), (visit) => String(visit.item), this));

    this.slider.addEventListener("input", () => this.seek(this.slider.valueAsNumber));
    byId("play").addEventListener("click", () => this.play(!this.playing));
    byId("zoom-in").addEventListener("click", () => this.zoom(2, this.time));
    byId("zoom-out").addEventListener("click", () => this.zoom(0.5, this.time));
    addEventListener("resize", () => this.draw());
    matchMedia("print").addEventListener("change", () => this.draw());
    this.draw();
    this.seek(0);
  }

  draw() {
    this.look(this.from, this.to - this.from);
    if (byId("search")) drawSearch(byId("search"));
  }

  /** Shows a stretch of time in the charts. @param {number} from @param {number} length */
  look(from, length) {
    this.from = Math.max(0, Math.min(from, this.end - length));
    this.to = this.from + length;
    for (const chart of this.charts) {
      chart.draw(this.from, this.to);
      chart.showCursor(this.time);
    }
  }

  /** @param {number} by */
  pan(by) {
    if (this.to - this.from < this.end) this.look(this.from + by, this.to - this.from);
  }

  /** @param {number} factor @param {number} around A time that stays where it is, if it is in view. */
  zoom(factor, around) {
    const length = this.to - this.from;
    const fixed = around < this.from || around > this.to ? this.from + length / 2 : around;
    const shorter = Math.min(Math.max(length / factor, this.end / 4096), this.end);
    this.look(fixed - ((fixed - this.from) * shorter) / length, shorter);
  }

  /** @param {number} time */
  seek(time) {
    this.time = Math.max(0, Math.min(time, plan.makespan));
    this.slider.value = String(this.time);
    byId("clock").textContent = timeText(this.playing ? Number(this.time.toFixed(this.end > 50 ? 0 : 2)) : this.time);
    this.floor.show(this.time);
    if (this.time < this.from || this.time > this.to) this.pan(this.time - this.from - 0.1 * (this.to - this.from));
    for (const chart of this.charts) chart.showCursor(this.time);
  }

  /** At 1×, an item takes about fifteen seconds to cross the floor. @param {boolean} playing */
  play(playing) {
    this.playing = playing;
    byId("play").textContent = playing ? "Pause" : "Play";
    cancelAnimationFrame(this.frame);
    this.seek(playing && this.time >= plan.makespan ? 0 : this.time);
    const stays = items.map((visits) => visits[visits.length - 1].left - visits[0].entered);
    const pace = (stays.reduce((sum, stay) => sum + stay) / stays.length || this.end) / 15_000;
    let before = performance.now();
    const step = () => {
      const now = performance.now();
      this.seek(this.time + Math.min(now - before, 200) * pace * Number(/** @type {HTMLSelectElement} */ (byId("speed")).value));
      before = now;
      if (this.time >= plan.makespan) this.play(false);
      else this.frame = requestAnimationFrame(step);
    };
    if (playing) this.frame = requestAnimationFrame(step);
  }
}

new Player();
