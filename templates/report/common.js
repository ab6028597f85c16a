// The report's data, and helpers for the other scripts. All of them share one global scope.
/* exported plan, items, byId, shape, colourOf, timeText, roundTicks, phaseOf, describe, showTip */
"use strict";

/**
 * @typedef {[number, number]} Point
 * @typedef {"work" | "travel" | "waiting" | "blocked"} Phase
 * @typedef {{item: number, track: number, step: number, entered: number, ready: number, left: number, move: number, onChain: boolean}} Visit
 * @typedef {{seconds: number, makespan: number, total: number}} Improvement
 * @typedef {object} Plan
 * @property {string} unit
 * @property {number} makespan
 * @property {"makespan" | "total"} measure
 * @property {{view: number[], nodes: Point[], curves: Point[][], gates: Point[], labels: {text: string, kind: string, at: Point}[]}} drawing
 * @property {{id: string, station: boolean}[]} tracks
 * @property {{id: string, steps: string[]}[]} products
 * @property {{product: number, visits: number[][]}[]} items
 * @property {Improvement[]} improvements
 * @property {{seconds: number, lower_bound: number}[]} bounds
 * @property {number} seconds
 */

/** @param {string} id */
function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/** @type {Plan} */
const plan = JSON.parse(byId("data").textContent ?? "");

/** Each item's visits, in order. @type {Visit[][]} */
const items = plan.items.map(({ visits }, item) =>
  visits.map(([track, step, entered, ready, left, move, onChain]) => ({ item, track, step, entered, ready, left, move, onChain: onChain === 1 })),
);

/**
 * Adds an SVG element. Users' names only ever become its text.
 * @param {Element} parent @param {string} name @param {Record<string, string | number>} attributes @param {string} [text]
 */
function shape(parent, name, attributes, text) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, String(value));
  if (text !== undefined) element.textContent = text;
  return parent.appendChild(element);
}

/** The class that gives an item its product's colour. @param {number} item */
function colourOf(item) {
  return `c${plan.items[item].product % 8}`;
}

/** @param {number} time */
function timeText(time) {
  return `${Number(time.toFixed(3))} ${plan.unit}`.trim();
}

/** About `count` round numbers between two values. @param {number} from @param {number} to @param {number} count */
function roundTicks(from, to, count) {
  const rough = Math.max((to - from) / count, 0.001);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = [1, 2, 5].map((factor) => factor * power).find((size) => size >= rough) ?? 10 * power;
  const first = Math.ceil(from / step);
  return Array.from({ length: Math.floor(to / step) - first + 1 }, (_, index) => Number(((first + index) * step).toFixed(3)));
}

/** @param {Visit} visit @param {boolean} isOver Whether its time on the track has passed. @returns {Phase} */
function phaseOf(visit, isOver) {
  if (isOver) return plan.tracks[visit.track].station ? "blocked" : "waiting";
  return visit.step < 0 ? "travel" : "work";
}

/** @param {Visit} visit */
function describe(visit) {
  const product = plan.products[plan.items[visit.item].product];
  const track = plan.tracks[visit.track];
  return [
    `Item ${visit.item} (${product.id})`,
    visit.step < 0 ? `travels on ${track.id}` : `${product.steps[visit.step]} at ${track.id}`,
    `entered ${timeText(visit.entered)}, ready ${timeText(visit.ready)}, left ${timeText(visit.left)}`,
    ...(visit.left > visit.ready ? [`${track.station ? "blocks it for" : "waits"} ${timeText(visit.left - visit.ready)}`] : []),
  ].join("\n");
}

/** Shows details beside the pointer, or hides them. @param {MouseEvent} event @param {string} [text] */
function showTip(event, text) {
  const tip = byId("tip");
  tip.hidden = !text;
  tip.textContent = text ?? "";
  tip.style.left = `${Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 20)}px`;
  tip.style.top = `${Math.min(event.clientY + 16, innerHeight - tip.offsetHeight - 6)}px`;
}
