// What the reader has chosen to see, and how an item then looks and reads.
/* exported choice, isShown, colourOf, listColours, dueText, changeText, describe, describeSetup */
"use strict";

const COLOURS = 8;

const choice = {
  byFamily: /** @type {HTMLSelectElement | null} */ (byId("colour"))?.value === "family",
  lateOnly: false,
  movedOnly: false,
  /** The items that a search has found. @type {Set<number> | undefined} */
  found: undefined,
  /** The item whose details are open. @type {number | undefined} */
  item: undefined,
};

/** The families that some item needs, each with its number. */
const families = new Map([...new Set(items.flat().map(familyOf))].sort().map((family, index) => [family, index]));

/** @param {number} item */
function isShown(item) {
  if (choice.found) return choice.found.has(item);
  const { late, change } = plan.items[item];
  return (!choice.lateOnly || Boolean(late)) && (!choice.movedOnly || Boolean(change?.moved || change?.added));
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

/** Empty unless replanning has moved or added the item. @param {number} item */
function changeText(item) {
  const { change } = plan.items[item];
  if (change?.added) return "not in the old plan";
  if (!change?.moved || !change.old) return "";
  return `old plan: ${momentText(change.old.from)} to ${momentText(change.old.until)}`;
}

/** @param {Visit} visit */
function describe(visit) {
  const product = plan.products[plan.items[visit.item].product];
  const track = plan.tracks[visit.track];
  const times = [`${visit.rank < plan.standing ? "there at" : "entered"} ${momentText(visit.entered)}`, `ready ${momentText(visit.ready)}`, `left ${momentText(visit.left)}`];
  return [
    `${nameOf(visit.item)} (${product.id})`,
    visit.step < 0 ? `travels on ${track.id}` : `${stepOf(visit)} at ${track.id}`,
    times.join(plan.clock ? "\n" : ", "),
    visit.left > visit.ready && `${track.station ? "blocks it for" : "waits"} ${lengthText(visit.left - visit.ready)}`,
    dueText(visit.item),
    changeText(visit.item),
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
