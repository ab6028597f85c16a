// The rows of the two Gantt charts.
/* exported stationRows, itemRows, setupsByTrack, setupAt */
"use strict";

/**
 * @typedef {object} Row It has a track or an item, unless it is the row of due marks.
 * @property {string} name
 * @property {Visit[]} visits
 * @property {number[]} dues The items whose due marks it shows.
 * @property {number} [track]
 * @property {number} [item]
 */

/** The most letters of a row's name that fit. */
const NAME_LENGTH = 16;

const visitsInOrder = items.flat().sort((a, b) => a.rank - b.rank);

/** By track: the visits that need a set-up, in order. @type {Visit[][]} */
const setupsByTrack = plan.tracks.map(() => []);
for (const visit of visitsInOrder) if (visit.setup) setupsByTrack[visit.track].push(visit);

/** The visit for which a station is being set up at a time. @param {number} track @param {number} time */
function setupAt(track, time) {
  const visit = setupsByTrack[track].at(firstWhere(setupsByTrack[track], ({ setup }) => setup !== undefined && setup.until > time));
  return visit?.setup && visit.setup.from <= time && !isClosed(track, time) ? visit : undefined;
}

/** @param {number} item */
function isDue(item) {
  return plan.items[item].due !== undefined;
}

/** A row for each station, and more where it holds several items at once. @returns {Row[]} */
function stationRows() {
  /** @type {Visit[][][]} */
  const lanes = plan.tracks.map(() => [[]]);
  for (const visit of visitsInOrder.filter(({ track }) => plan.tracks[track].station)) {
    const lane = lanes[visit.track].find((others) => (others.at(-1)?.left ?? -Infinity) <= visit.entered);
    if (lane) lane.push(visit);
    else lanes[visit.track].push([visit]);
  }
  const rows = plan.tracks.flatMap(({ id, station }, track) => (station ? lanes[track].map((visits, lane) => ({ name: lane ? "" : id, visits, dues: [], track })) : []));
  const dues = [...items.keys()].filter(isDue);
  return dues.length ? [{ name: "Due", visits: [], dues }, ...rows] : rows;
}

/** The items that are shown, in the order of their launch. @returns {Row[]} */
function itemRows() {
  const rows = [...items.keys()].filter(isShown).map((item) => {
    const { number, product, late } = plan.items[item];
    const short = `${late ? "▼ " : ""}${number ?? item}`;
    const name = `${short} ${plan.products[product].id}`;
    return { name: number && name.length > NAME_LENGTH ? short : name, visits: items[item], dues: [item].filter(isDue), item };
  });
  return rows.sort((a, b) => a.visits[0].rank - b.visits[0].rank);
}
