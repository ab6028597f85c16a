// The reports of a running floor. report.test.js runs these tests too.
import assert from "node:assert/strict";
import { test } from "node:test";
import { saved, shuttlesAt, withReport } from "./harness.js";

const ODD = '</script><b id="x">';
const texts = (page, selector) => page.locator(selector).allTextContents();

/** At 100, one pot has 2 left in the oven and one waits on the belt. Two more are to come. */
function ovenReport(more) {
  const layout = {
    start: "in", goal: "out", products: [{ id: "pot", steps: ["bake"] }],
    tracks: [{ id: "belt", from: "in", to: "on", time: 1 }, { id: "oven", from: "on", to: "out", time: 5, actions: ["bake"] }],
    orders: [{ id: "rush", product: "pot" }, { id: ODD, product: "pot", due: 113 }],
    state: { now: 100, items: [{ order: "A", product: "pot", track: "oven", step: "bake", left: 2 }, { order: "B", product: "pot", track: "belt" }] },
  };
  const moves = [[102, 0], [102, 1, "oven"], [102, 2, "belt"], [107, 1], [107, 2, "oven"], [107, 3, "belt"], [112, 2], [112, 3, "oven"], [117, 3]]
    .map(([time, item, track = null]) => ({ time, item, track, step: track === "oven" ? "bake" : undefined }));
  return ["report", saved("running.json", JSON.stringify(layout)), saved("plan.json", JSON.stringify({ moves, ...more }))];
}

test("a running floor's report starts at now, with the items where they stand", () =>
  withReport(ovenReport({}), async (page) => {
    assert.equal(await page.innerText("#clock"), "100");
    assert.deepEqual(await shuttlesAt(page, 100), { 0: "oven", 1: "belt" });
    assert.deepEqual(await shuttlesAt(page, 103), { 1: "oven", 2: "belt" });
    assert.deepEqual(await texts(page, "#chain td:first-child"), ["100", "102", "107", "112"]);
    assert.match(await page.innerText("#stations tbody"), /17\s+100%/);
    assert.equal(await page.locator("#replan, #moved-only, .ghost").count(), 0);
  }));

test("a replanned schedule shows old against new", () => {
  const previous = [{ item: 0, start: 100, finish: 102 }, { item: 1, start: 100, finish: 107 }, { item: 3, start: 102, finish: 112 }];
  const replan = { previous, moved: [3], newly_late: [3], added: [2], dropped: [ODD, ODD] };
  return withReport(ovenReport({ replan }), async (page) => {
    assert.deepEqual((await texts(page, "#replan p")).slice(1), [`1 became late ${ODD} (late by 4)`, `1 moved ${ODD} (5 later)`, "1 added rush (ends 112)", `1 dropped ${ODD}`]);
    assert.deepEqual(await texts(page, "#changes td:nth-child(2)"), ["became late", "added", "dropped"]);
    assert.equal((await page.getAttribute("#by-item .ghost", "d")).split("M").length - 1, 1);
    await page.check("#moved-only");
    assert.equal(await page.locator("#by-item .row-name").count(), 2);
    await page.click("#replan button");
    assert.match(await page.innerText("#order"), /old plan: 102 to 112/);
    assert.equal(await page.locator("b").count(), 0);
  });
});

/** Two items, each bound for the station that the other needs first. Floors have a ring, and shops one node. */
function crossed(isShop, items) {
  const [near, far] = isShop ? ["n", "n"] : ["m", "n"];
  const station = (id, from, to) => ({ id, from, to, time: 1, actions: [id], pass_time: isShop ? undefined : 1 });
  const products = [{ id: "ab", ordered: true, steps: ["a", "b"] }, { id: "ba", ordered: true, steps: ["b", "a"] }];
  const layout = { start: near, goal: near, tracks: [station("a", near, far), station("b", far, near)], products, orders: [], state: { items } };
  return ["solve", saved("locked.json", JSON.stringify(layout)), "--engine", "native"];
}

for (const isShop of [false, true]) {
  const items = [{ product: "ab", track: "a", step: "a", order: ODD }, { product: "ba", track: "b", step: "b", order: "B" }];
  test(`the lock of a ${isShop ? "shop" : "floor"} shows who waits for whom, and what to lift off`, () =>
    withReport(crossed(isShop, items), async (page, found) => {
      const values = (selector, key) => page.locator(selector).evaluateAll((all, key) => all.map((one) => one.dataset[key]), key);
      assert.deepEqual(await values(".lock .jammed", "track"), ["a", "b"]);
      assert.deepEqual(await values(".lock .wait", "wait"), ["0 1", "1 0"]);
      assert.deepEqual(await values(".lock .lift", "item"), found.lift_off.map(String));
      assert.deepEqual(await texts(page, "#lift-off strong"), [items[found.lift_off[0]].order]);
      assert.match(await page.innerText("#lift-off"), /No fewer will do/);
      assert.deepEqual([await page.locator(".rail").count(), await page.locator("b").count()], [isShop ? 0 : 2, 0]);
    }, 1));
}
