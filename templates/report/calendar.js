// When tracks are closed. Calendars count in thousandths, and are unrolled only as far as a picture can show.
/* exported isClosed, ClosedTime */
"use strict";

/** @typedef {{from: number, to: number, partly: boolean}} Closure It is `partly` closed if its periods are too short to tell apart. */

/** The phases of stretches that follow no cycle. */
const OPEN = -1;
const CLOSED = -2;

/** @param {Calendar} calendar @param {number} time */
function stretchAt(calendar, time) {
  return Math.max(firstWhere(calendar.starts, (start) => start > time) - 1, 0);
}

/** @param {number} track @param {number} moment */
function isClosed(track, moment) {
  const time = Math.round(1000 * moment);
  return plan.calendars.of_track[track].some((index) => {
    const calendar = plan.calendars.tables[index];
    const phase = calendar.phases[stretchAt(calendar, time)];
    if (phase === OPEN || phase === CLOSED) return phase === CLOSED;
    const inside = (time + phase) % calendar.cycle;
    const period = calendar.open.at(firstWhere(calendar.open, ([, end]) => end > inside));
    return !period || period[0] > inside;
  });
}

/** The closed time of all tracks within one view. */
class ClosedTime {
  /** @param {number} from @param {number} to @param {number} pixel The time that one pixel stands for. */
  constructor(from, to, pixel) {
    this.from = 1000 * from;
    this.to = 1000 * to;
    // Shorter periods than this would blur into each other.
    this.grain = 1000 * 2 * pixel;
    /** By calendar. @type {Closure[][]} */
    this.known = [];
  }

  /** A track's closures, cut to a span. @param {number} track @param {number} from @param {number} to @returns {Closure[]} */
  of(track, from, to) {
    return plan.calendars.of_track[track].flatMap((index) => {
      this.known[index] ??= this.unroll(plan.calendars.tables[index]);
      const all = this.known[index];
      const within = all.slice(firstWhere(all, (closure) => closure.to > from), firstWhere(all, (closure) => closure.from >= to));
      return within.map((closure) => ({ ...closure, from: Math.max(closure.from, from), to: Math.min(closure.to, to) }));
    });
  }

  /** @param {Calendar} calendar */
  unroll(calendar) {
    /** @type {Closure[]} */
    const closures = [];
    for (let index = stretchAt(calendar, this.from); calendar.starts[index] < this.to; index += 1) {
      const from = Math.max(calendar.starts[index], this.from);
      const to = Math.min(calendar.starts[index + 1] ?? Infinity, this.to);
      const phase = calendar.phases[index];
      if (phase === CLOSED) this.add(closures, from, to, false);
      else if (phase !== OPEN) this.addCycles(closures, calendar, phase, from, to);
    }
    return closures.map(({ from, to, partly }) => ({ from: from / 1000, to: to / 1000, partly }));
  }

  /** @param {Closure[]} closures @param {Calendar} calendar @param {number} phase @param {number} from @param {number} to */
  addCycles(closures, { cycle, open }, phase, from, to) {
    if (cycle < 2 * this.grain && to - from > cycle) return this.add(closures, from, to, true);
    let closedSince = from;
    for (let base = from - ((from + phase) % cycle); base < to; base += cycle) {
      for (let index = firstWhere(open, ([, end]) => base + end > from); index < open.length && base + open[index][0] < to; index += 1) {
        this.add(closures, closedSince, base + open[index][0], false);
        closedSince = base + open[index][1];
      }
    }
    this.add(closures, closedSince, to, false);
  }

  /** @param {Closure[]} closures @param {number} from @param {number} to @param {boolean} partly */
  add(closures, from, to, partly) {
    if (to <= from) return;
    const last = closures.at(-1);
    const touches = last?.to === from && last.partly === partly;
    const blurs = last && (last.partly ? to - last.to : to - last.from) < this.grain;
    if (last && (touches || blurs)) Object.assign(last, { to, partly: last.partly || !touches });
    else closures.push({ from, to, partly });
  }
}
