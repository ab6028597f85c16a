// What the reader has chosen to see, and how an item then looks and reads.
/* exported choice, isShown, colourOf, listColours, dueText, describe, describeSetup */
"use strict";

const COLOURS = 8;

const choice = {
  byFamily: /** @type {HTMLSelectElement | null} */ (byId("colour"))?.value === "family",
  lateOnly: false,
  /** The items that a search has found. @type {Set<number> | undefined} */
  found: undefined,
  /** The item whose details are open. @type {number | undefined} */
  item: undefined,
};

/** The families that some item needs, each with its number. */
const families = new Map([...new Set(items.flat().map(familyOf))].sort().map((family, index) => [family, index]));

/** @param {number} item */
function isShown(item) {
  return choice.found ? choice.found.has(item) : !choice.lateOnly || Boolean(plan.items[item].late);
}

/** The class that gives a visit its colour. @param {Visit} visit */
function colourOf(visit) {
  const index = choice.byFamily ? (families.get(familyOf(visit)) ?? 0) : plan.items[visit.item].product;
  return `c${index % COLOURS}`;
}

/** Once colours repeat they say little, and there is no key. */
function listColours() {
  const byProduct = new Map(plan.items.map(({ product }) => [plan.products[product].id, product]));
  const named = choice.byFamily ? families : byProduct;
  const repeat = new Set([...named.values()].map((index) => index % COLOURS)).size < named.size;
  const key = byId("products");
  key.replaceChildren();
  if (repeat && byId("find")) key.textContent = `Colours repeat among the ${named.size} ${choice.byFamily ? "families" : "products"}.`;
  for (const [name, index] of repeat ? [] : named) {
    const entry = element(key, "span");
    element(entry, "i", `swatch c${index % COLOURS}`);
    entry.append(name);
  }
}

/** Empty if the item has no due date. @param {number} item */
function dueText(item) {
  const { due, late } = plan.items[item];
  if (due === undefined) return "";
  return `due ${momentText(due)}, ${late ? `late by ${lengthText(finishOf(item) - due)}` : "on time"}`;
}

/** @param {Visit} visit */
function describe(visit) {
  const product = plan.products[plan.items[visit.item].product];
  const track = plan.tracks[visit.track];
  const times = [`entered ${momentText(visit.entered)}`, `ready ${momentText(visit.ready)}`, `left ${momentText(visit.left)}`];
  return [
    `${nameOf(visit.item)} (${product.id})`,
    visit.step < 0 ? `travels on ${track.id}` : `${stepOf(visit)} at ${track.id}`,
    times.join(plan.clock ? "\n" : ", "),
    visit.left > visit.ready && `${track.station ? "blocks it for" : "waits"} ${lengthText(visit.left - visit.ready)}`,
    dueText(visit.item),
  ].filter(Boolean).join("\n");
}

/** @param {Visit} visit @param {Setup} setup The one that it needs. */
function describeSetup(visit, setup) {
  return [
    `Set-up of ${plan.tracks[visit.track].id} for ${familyOf(visit)}`,
    `${lengthText(setup.length)} from ${momentText(setup.from)}`,
    `before ${nameOf(visit.item)}`,
  ].join("\n");
}
