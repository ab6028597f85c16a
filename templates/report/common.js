// The report's data, and helpers for the other scripts. All of them share one global scope.
/* exported plan, items, byId, shape, element, firstWhere, visitAt, roundTicks, phaseOf, nameOf, tagOf, stepOf, familyOf, finishOf, showTip */
"use strict";

/**
 * @typedef {[number, number]} Point
 * @typedef {"work" | "travel" | "waiting" | "blocked"} Phase
 * @typedef {{from: number, until: number, length: number}} Setup
 * @typedef {{item: number, track: number, step: number, entered: number, ready: number, left: number, rank: number, onChain: boolean, setup?: Setup}} Visit
 * @typedef {{seconds: number, makespan: number, total: number, tardiness?: number}} Improvement
 * @typedef {{work: number, travel: number, not_before?: number, waits: [number, number, number, number[]][]}} Late
 * @typedef {{old: {from: number, until: number} | null, moved: boolean, newly_late: boolean, added: boolean}} Change
 * @typedef {{product: number, release: number, number?: string, due?: number, pieces?: number, visits: number[][], setups?: number[][], late?: Late, change?: Change}} Item
 * @typedef {{starts: number[], phases: number[], cycle: number, open: Point[]}} Calendar
 * @typedef {object} Plan
 * @property {string} unit
 * @property {number} begins
 * @property {number} standing How many items are on the floor then. They are the first.
 * @property {number} makespan
 * @property {"makespan" | "total" | "tardiness"} measure
 * @property {{seconds_per_unit: number, settings: {from: number, zero: number}[]} | null} clock
 * @property {{tables: Calendar[], of_track: number[][]}} calendars
 * @property {{view: number[], nodes: Point[], curves: Point[][], gates: Point[], labels: {text: string, kind: string, at: Point}[]}} drawing
 * @property {{id: string, station: boolean}[]} tracks
 * @property {{id: string, steps: string[], family: string, families: string[]}[]} products
 * @property {Item[]} items
 * @property {string[]} causes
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
const items = plan.items.map(({ visits: rows, setups }, item) => {
  /** @type {Visit[]} */
  const visits = rows.map(([track, step, entered, ready, left, rank, onChain]) => ({ item, track, step, entered, ready, left, rank, onChain: onChain === 1 }));
  for (const [index, from, until, length] of setups ?? []) visits[index].setup = { from, until, length };
  return visits;
});

/**
 * Adds an SVG element. Users' names only ever become its text.
 * @param {Element} parent @param {string} name @param {Record<string, string | number>} attributes @param {string} [text]
 */
function shape(parent, name, attributes, text) {
  const added = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) added.setAttribute(key, String(value));
  if (text !== undefined) added.textContent = text;
  return parent.appendChild(added);
}

/** Adds an HTML element. @param {Element} parent @param {string} name @param {string} [className] @param {string} [text] */
function element(parent, name, className = "", text = "") {
  return parent.appendChild(Object.assign(document.createElement(name), { className, textContent: text }));
}

/**
 * The index from which on a test holds, in a list that is sorted by it.
 * @template T @param {T[]} list @param {(entry: T) => boolean} holds
 */
function firstWhere(list, holds) {
  let low = 0;
  let high = list.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (holds(list[middle])) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** The visit that goes on at a time, after all the moves of that instant. @param {Visit[]} visits @param {number} time */
function visitAt(visits, time) {
  const visit = visits.at(firstWhere(visits, ({ left }) => left > time));
  return visit && visit.entered <= time ? visit : undefined;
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

/** @param {number} item */
function nameOf(item) {
  return plan.items[item].number ?? `Item ${item}`;
}

/** A name for tight places: the last digits of an order's number, or its end. @param {number} item */
function tagOf(item) {
  const number = plan.items[item].number?.replace(/ #\d+$/, "");
  if (number === undefined) return String(item);
  return number.match(/\d{1,4}$/)?.[0] ?? [...number].slice(-4).join("");
}

/** @param {Visit} visit */
function stepOf(visit) {
  return plan.products[plan.items[visit.item].product].steps[visit.step];
}

/** @param {Visit} visit */
function familyOf(visit) {
  const product = plan.products[plan.items[visit.item].product];
  return product.families[visit.step] ?? product.family;
}

/** @param {number} item */
function finishOf(item) {
  return items[item][items[item].length - 1].left;
}

/** Shows details beside the pointer, or hides them. @param {MouseEvent} event @param {string} [text] */
function showTip(event, text) {
  const tip = byId("tip");
  tip.hidden = !text;
  tip.textContent = text ?? "";
  tip.style.left = `${Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 20)}px`;
  tip.style.top = `${Math.min(event.clientY + 16, innerHeight - tip.offsetHeight - 6)}px`;
}
