// Times as text, and the ticks of a time axis. A Date here holds the layout's wall clock in its UTC fields.
/* exported momentText, lengthText, axisTicks */
"use strict";

/** @typedef {{time: number, text: string, heading: string}} Tick The heading is the day, month or year that it lies in. */

const MINUTE = 60;
const HOUR = 3600;
const DAY = 86_400;
const MONTH = 30.44 * DAY;
/** The first Monday of 1970. Ticks count from it, so that weeks begin on Mondays. */
const MONDAY = 4 * DAY;
/** Steps between ticks, in seconds. Longer ones are whole months. */
const STEPS = [1, 5, 15, 30, MINUTE, 5 * MINUTE, 15 * MINUTE, 30 * MINUTE, HOUR, 2 * HOUR, 3 * HOUR, 6 * HOUR, 12 * HOUR, DAY, 2 * DAY, 7 * DAY, 14 * DAY];
const MONTH_STEPS = [1, 3, 6, 12, 24, 60, 120, 600, 1200, 12_000, 120_000];

/** @param {number} time */
function numberText(time) {
  return `${Number(time.toFixed(3))} ${plan.unit}`.trim();
}

/** A thousandth of an hour is 3.6 s, so a whole minute that fits the time wins. @param {number} seconds @param {number} perUnit */
function wholeSeconds(seconds, perUnit) {
  const minute = Math.round(seconds / MINUTE) * MINUTE;
  return Math.abs(minute - seconds) <= perUnit / 2000 ? minute : Math.round(seconds);
}

/** @param {Date} date */
function partsOf(date) {
  const [weekday, day, month, year, time] = date.toUTCString().replace(",", "").split(" ");
  return { weekday, day: Number(day), month, year, time: time.replace(/:00$/, "") };
}

/** `Mon 2027-01-04 14:30`, or a number where the layout has no clock. @param {number} time */
function momentText(time) {
  if (!plan.clock) return numberText(time);
  const { settings, seconds_per_unit: perUnit } = plan.clock;
  const { zero } = settings[Math.max(firstWhere(settings, ({ from }) => from > time) - 1, 0)];
  const date = new Date(1000 * wholeSeconds(zero + time * perUnit, perUnit));
  if (!(date.getUTCFullYear() <= 9999)) return numberText(time);
  const parts = partsOf(date);
  return `${parts.weekday} ${date.toISOString().slice(0, 10)} ${parts.time}`;
}

/** `2 d 3 h 10 min`, or a number where the layout has no clock. @param {number} length */
function lengthText(length) {
  const perUnit = plan.clock?.seconds_per_unit ?? 0;
  let seconds = wholeSeconds(length * perUnit, perUnit);
  if (seconds === 0 || (perUnit === 1 && seconds < MINUTE)) return numberText(length);
  const parts = [];
  for (const [unit, size] of Object.entries({ d: DAY, h: HOUR, min: MINUTE, s: 1 })) {
    if (seconds >= size) parts.push(`${Math.floor(seconds / size)} ${unit}`);
    seconds %= size;
  }
  return parts.join(" ");
}

/** The round readings of a wall clock from one up to another, in seconds. @param {number} from @param {number} to @param {number} rough The least step. */
function roundReadings(from, to, rough) {
  const readings = [];
  const step = STEPS.find((size) => size >= rough);
  if (step) {
    for (let reading = MONDAY + Math.ceil((from - MONDAY) / step) * step; reading <= to; reading += step) readings.push(reading);
    return readings;
  }
  const months = MONTH_STEPS.find((count) => count * MONTH >= rough) ?? Infinity;
  const year = new Date(1000 * from).getUTCFullYear();
  for (let month = Math.floor((12 * year) / months) * months; ; month += months) {
    const reading = Date.UTC(1970, month - 12 * 1970) / 1000;
    if (!(reading <= to)) return readings;
    if (reading >= from) readings.push(reading);
  }
}

/** @param {number} reading @param {number} rough */
function tickWords(reading, rough) {
  const { weekday, day, month, year, time } = partsOf(new Date(1000 * reading));
  if (rough <= 12 * HOUR) return { text: time, heading: `${weekday} ${day} ${month} ${year}` };
  if (rough <= 14 * DAY) return { text: `${weekday} ${day}`, heading: `${month} ${year}` };
  return rough <= 6 * MONTH ? { text: month, heading: year } : { text: year, heading: "" };
}

/** @param {number} from @param {number} to @param {number} width In pixels. @returns {Tick[]} */
function axisTicks(from, to, width) {
  if (!plan.clock) {
    const ticks = roundTicks(from, to, width / (60 + 8 * String(Math.round(to)).length));
    return ticks.map((time) => ({ time, text: String(time), heading: "" }));
  }
  const { settings, seconds_per_unit: perUnit } = plan.clock;
  // A label such as "Wed 27" needs this many pixels.
  const rough = ((to - from) * perUnit * 58) / width;
  return settings.flatMap(({ from: since, zero }, index) => {
    const next = settings[index + 1]?.from ?? Infinity;
    const readings = roundReadings(zero + Math.max(from, since) * perUnit, zero + Math.min(to, next) * perUnit, rough);
    return readings.map((reading) => ({ time: (reading - zero) / perUnit, ...tickWords(reading, rough) })).filter(({ time }) => time < next);
  });
}
