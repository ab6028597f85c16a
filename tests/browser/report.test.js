// Drives reports in headless Chromium. FLOWSPIN names the program.
import assert from "node:assert/strict";
import { test } from "node:test";
import "./day.js";
import "./running.js";
import { assertFollows, example, flowspin, saved, shuttlesAt, withReport } from "./harness.js";

async function assertTidy(page) {
  const { boxes, middles, stations, named } = await page.evaluate(() => ({
    boxes: [...document.querySelectorAll("#floor .label")].map((label) => label.getBoundingClientRect().toJSON()),
    middles: [...document.querySelectorAll(".rail")].map((rail) => rail.getPointAtLength(rail.getTotalLength() / 2)).map(({ x, y }) => [x, y]),
    stations: document.querySelectorAll(".bay").length,
    named: document.querySelectorAll(".label.station").length,
  }));
  const pairs = (list) => list.flatMap((a, index) => list.slice(index + 1).map((b) => [a, b]));
  for (const [a, b] of pairs(boxes)) assert.ok(a.right <= b.left + 1 || b.right <= a.left + 1 || a.bottom <= b.top + 1 || b.bottom <= a.top + 1, "labels overlap");
  for (const [a, b] of pairs(middles)) assert.ok(Math.hypot(a[0] - b[0], a[1] - b[1]) > 24, "tracks lie on each other");
  assert.equal(named, stations);
}

for (const [name, items] of [["first", 4], ["z2", 200], ["monorail", 8], ["loop", 8], ["line", 8], ["cell", 8], ["grid", 8]]) {
  test(`${name}: the slider puts each shuttle on its track`, () =>
    withReport(["solve", example(name), "--items", items, "--engine", "agents"], async (page, schedule) => {
      await assertFollows(page, schedule);
      await assertTidy(page);
    }));
}

test("a job shop's self-loops stay apart", () => {
  const layout = saved("shop.json", flowspin("import", saved("shop.txt", "3 4\n0 3 1 2 2 4 3 1\n1 4 0 1 3 2 2 2\n3 2 2 3 1 1 0 5\n")));
  return withReport(["solve", layout, "--engine", "native"], async (page, schedule) => {
    await assertFollows(page, schedule);
    await assertTidy(page);
  });
});

/** The ids of the three pictures from the top of the page down, and whether the first is whole on the first screen. */
function pictures(page) {
  return page.evaluate(() => {
    const box = (id) => document.getElementById(id).getBoundingClientRect();
    const order = ["floor", "by-station", "by-item"].sort((a, b) => box(a).top - box(b).top);
    return { order, fits: box(order[0]).height > 0 && box(order[0]).bottom <= window.innerHeight };
  });
}

test("a shop leads with the Gantt chart, and a floor with a shape with its drawing", async () => {
  const shop = saved("shop.json", flowspin("import", saved("shop.txt", "2 3\n0 3 1 2 2 4\n1 4 0 1 2 2\n")));
  const bank = saved("bank.json", JSON.stringify({
    start: "in", goal: "out", tracks: ["a", "b", "c"].map((id) => ({ id, from: "in", to: "out", time: 2, actions: ["mill"] })),
    products: [{ id: "part", steps: ["mill"] }], orders: [{ product: "part", count: 5 }],
  }));
  for (const layout of [shop, bank]) {
    await withReport(["solve", layout, "--engine", "native"], async (page) => {
      assert.deepEqual(await pictures(page), { order: ["by-station", "by-item", "floor"], fits: true });
      assert.ok(await page.locator("#by-station .bar.work").count() > 0);
    });
  }
  for (const name of ["first", "line", "cell", "z2"]) {
    await withReport(["solve", example(name), "--items", 2, "--engine", "agents"], async (page) => {
      assert.deepEqual((await pictures(page)).order, ["floor", "by-station", "by-item"], name);
    });
  }
});

test("the answer comes first, and play, zoom, hover and the cursor work", () =>
  withReport(["solve", example("z2"), "--items", 4, "--engine", "native"], async (page, schedule) => {
    assert.match(await page.locator("header").innerText(), /232 s[^]*Proved optimal[^]*bottleneck/);
    assert.equal(await page.locator("#tools, #worst, .bar.closed, .bar.setup, .bar.due").count(), 0);
    assert.equal(await page.locator("#search path.line").count(), 2);
    await page.click("#play");
    await page.waitForFunction(() => document.getElementById("time").valueAsNumber > 1);
    await page.click("#play");

    const work = schedule.moves.find((move) => move.item === 0 && move.step);
    await shuttlesAt(page, work.time + 2);
    const ticks = () => page.locator("#by-item .axis").allTextContents();
    const before = await ticks();
    await page.click("#zoom-in");
    assert.notDeepEqual(await ticks(), before);
    await page.locator("#by-item").scrollIntoViewIfNeeded();
    const [cursor, rows] = await Promise.all([".cursor", ".rows"].map((part) => page.locator(`#by-item ${part}`).boundingBox()));
    await page.mouse.move(cursor.x + 1, rows.y + 12);
    assert.match(await page.locator("#tip").innerText(), new RegExp(`Item 0 .*\n${work.step} at ${work.track}\nentered ${work.time} s`));
    await page.mouse.click(cursor.x + 200, rows.y + 12);
    assert.ok(Number(await page.inputValue("#time")) > work.time + 10);
  }));

test("names stay text, given positions are used, and a makespan of 0 is drawn", async () => {
  const names = ["</script><b>", "=1+1", 'Öfen "A" <!-- {{ 1 }}'];
  const layout = saved("odd.json", JSON.stringify({
    name: names[0], time_unit: names[0], start: "n0", goal: "n3", nodes: { n0: [0, 0], n1: [0, 1], n2: [0, 2] },
    tracks: names.map((id, n) => ({ id, from: `n${n}`, to: `n${n + 1}`, time: 0, actions: [id] })),
    products: [{ id: names[0], ordered: true, steps: names }], orders: [{ product: names[0], count: 2 }],
  }));
  await withReport(["solve", layout, "--engine", "native"], async (page) => {
    assert.equal(await page.locator("h1").innerText(), names[0]);
    assert.deepEqual(await page.locator(".label.station").allTextContents(), names);
    assert.deepEqual(await page.locator("#stations td.text").allTextContents(), names);
    assert.equal(await page.locator("b").count(), 0);
    assert.deepEqual(await page.locator(".node").evaluateAll((nodes) => nodes.slice(0, 3).map((node) => node.getAttribute("cx"))), ["0", "0", "0"]);
  });
  await withReport(["sweep", layout, "--engine", "native", "--vary", `time:${names[0]}=1,2`, "--vary", "time:=1+1=0..2"], async (page) => {
    assert.equal(await page.locator("th").first().innerText(), `time:${names[0]}`);
    assert.deepEqual([await page.locator("circle.dot").count(), await page.locator("b").count()], [6, 0]);
  });
});
