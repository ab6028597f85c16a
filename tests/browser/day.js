// The reports of a working day. report.test.js runs these tests too.
import assert from "node:assert/strict";
import { statSync } from "node:fs";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import { assertFollows, saved, shuttlesAt, withReport } from "./harness.js";

const solve = (name) => ["solve", fileURLToPath(new URL(`layouts/${name}.json`, import.meta.url)), "--engine", "agents"];
const isLate = (item) => item.finish > item.due;
const tardiness = (item) => item.weight * (item.finish - item.due);
const texts = (page, selector) => page.locator(selector).allTextContents();
const states = (page) => page.locator("[data-rail]").evaluateAll((rails) => Object.fromEntries(rails.filter((rail) => rail.dataset.state).map((rail) => [rail.dataset.rail, rail.dataset.state])));

/** How many bars of a look a chart has. */
async function barCount(page, selector) {
  const paths = await page.locator(selector).evaluateAll((paths) => paths.map((path) => path.getAttribute("d")));
  return paths.join("").split("M").length - 1;
}

/** The minutes in a text such as `1 d 3 h 10 min`. */
function minutes(text) {
  return [...text.matchAll(/(\d+) (d|h|min)/g)].reduce((sum, [, count, unit]) => sum + count * { d: 1440, h: 60, min: 1 }[unit], 0);
}

/** The clock time of shifts-150. */
function dated(time) {
  const date = new Date(Date.UTC(2027, 0, 4, 6, time));
  return `${date.toUTCString().slice(0, 3)} ${date.toISOString().slice(0, 16).replace("T", " ")}`;
}

async function assertUsageAddsUp(page, schedule) {
  const rows = await page.locator("#stations tbody tr").evaluateAll((rows) => rows.map((row) => [...row.querySelectorAll("small")].map((share) => parseFloat(share.parentElement.textContent))));
  assert.deepEqual([...new Set(rows.map((parts) => parts.reduce((sum, part) => sum + part)))], [schedule.makespan]);
}

/** One oven, and a pot for each order, at the given times. */
function givenPlan(layout, starts) {
  const moves = starts.flatMap((time, item) => [{ time, item, track: "oven", step: "bake" }, { time: time + 1, item, track: null }]);
  const oven = { id: "oven", from: "in", to: "out", time: 1, actions: ["bake"] };
  const whole = { start: "in", goal: "out", tracks: [oven], products: [{ id: "pot", steps: ["bake"] }], ...layout };
  return ["report", saved("given.json", JSON.stringify(whole)), saved("plan.json", JSON.stringify({ moves }))];
}

test("shifts-150: the answer is on the first screen, and the charts show dates, closed time and late orders", () =>
  withReport(solve("shifts-150"), async (page, schedule) => {
    const late = schedule.items.filter(isLate).sort((a, b) => tardiness(b) - tardiness(a));
    assert.ok(late.length > 0);
    assert.deepEqual((await texts(page, ".figures dd")).slice(0, 3), [`${late.length} of 150`, `${schedule.tardiness} min`, dated(schedule.makespan)]);
    assert.deepEqual(await texts(page, "#worst button"), late.slice(0, 5).map((item) => item.order));
    assert.ok((await page.locator("#by-station").boundingBox()).y < 700);
    assert.match((await texts(page, "#by-station .heading")).join(), /Jan/);
    assert.equal(await barCount(page, "#by-station .due.missed"), late.length);
    assert.equal(await barCount(page, "#by-station .late"), schedule.moves.filter((move) => move.step && isLate(schedule.items[move.item])).length);
    assert.ok(await barCount(page, "#by-station .closed") > 16);
    await assertUsageAddsUp(page, schedule);

    // M1 has a break from 10:00 to 10:30, and M3 has none.
    for (const [time, state] of [[239, undefined], [240, "closed"], [270, undefined]]) {
      await shuttlesAt(page, time);
      const { M1, M3 } = await states(page);
      assert.deepEqual([M1, M3, await page.innerText("#clock")], [state, undefined, dated(time)]);
    }
  }));

test("shifts-150: an order can be found, and its waits and work fill its time", () =>
  withReport(solve("shifts-150"), async (page, schedule) => {
    const late = schedule.items.filter(isLate);
    await page.check("#late-only");
    const names = await texts(page, "#by-item .row-name title");
    assert.ok(names.length >= Math.min(late.length, 30) && names.every((name) => late.some((item) => name.startsWith(`▼ ${item.order}`))));
    for (const item of late.slice(0, 3)) {
      await page.fill("#find", item.order.toLowerCase());
      assert.deepEqual(await texts(page, "#by-item .row-name title"), [`▼ ${item.order} ${item.product}`]);
      assert.ok((await page.innerText("#order")).includes(`ends ${dated(item.finish)}, due ${dated(item.due)}`));
      assert.equal(minutes((await texts(page, "#order .moment")).join(" ")), item.finish);
    }
    await page.fill("#find", "no such");
    assert.equal(await page.innerText("#found"), "No such order");
    await page.click("#worst button");
    assert.match(await page.innerText("#order"), /Waited: M\d+ busy\s.*\sbehind SO-\d+/);

    assert.deepEqual(await texts(page, "#products span"), ["F1", "F2", "F3", "F4", "F5", "F6"]);
    await page.selectOption("#colour", "product");
    assert.match(await page.innerText("#products"), /repeat among the \d+ products/);
  }));

test("monorail-day: set-ups and closed stations show on the floor and in the chart", () =>
  withReport(solve("monorail-day"), async (page, schedule) => {
    const lateOrders = new Set(schedule.items.filter(isLate).map((item) => item.order));
    assert.equal(await page.locator(".figures dd").first().innerText(), `${lateOrders.size} of 10`);
    await assertFollows(page, schedule);
    await assertUsageAddsUp(page, schedule);

    const changesAt = (track) => schedule.moves.filter((move) => move.track === track).filter((move, index, all) => schedule.items[move.item].product !== schedule.items[all[index - 1]?.item]?.product);
    assert.equal(await barCount(page, "#by-station .setup"), ["station0", "station1", "station4"].flatMap(changesAt).length);
    const { time } = changesAt("station0")[0];
    for (const [before, state] of [[12, undefined], [11, "set-up"], [0, undefined]]) {
      await shuttlesAt(page, time - before);
      assert.equal((await states(page)).station0, state);
    }
    // Both have a break from 220 to 240, and station3 a repair from 265 to 325.
    for (const [time, closed] of [[230, ["station3", "station5"]], [250, []], [300, ["station3"]]]) {
      await shuttlesAt(page, time);
      assert.deepEqual(Object.entries(await states(page)).filter(([, state]) => state === "closed").map(([track]) => track), closed);
    }
  }));

test("the axis follows the layout's clock through a change of daylight saving, and order numbers stay text", () => {
  const id = '</script><b id="x">';
  const layout = { time_unit: "h", begins: "2027-03-28 00:00", time_zone: "Europe/Berlin", orders: [{ id, product: "pot", release: 7, due: 7.5 }] };
  return withReport(givenPlan(layout, [8]), async (page) => {
    assert.deepEqual((await texts(page, "#by-station .axis")).slice(2, 6), ["01:00", "01:30", "03:00", "03:30"]);
    await page.click("#worst button");
    assert.equal(await page.innerText("#order h3"), `${id}: pot`);
    assert.match(await page.innerText("#order"), /ends Sun 2027-03-28 10:00[^]*even alone.*before Sun 2027-03-28 09:00[^]*its release\s+7 h/);
    assert.equal(await page.locator("b").count(), 0);
  });
});

test("1,500 orders over years of a short cycle and thousands of repairs make a small file and few shapes", () => {
  const starts = Array.from({ length: 1500 }, (_, item) => 1000 * item);
  const closed = Array.from({ length: 5000 }, (_, index) => [300 * index + 2, 300 * index + 4]);
  const orders = starts.map((due, item) => ({ id: `SO-${item}`, product: "pot", release: due, due }));
  const layout = { time_unit: "min", begins: "2027-01-04", calendar: "short", calendars: { short: { every: 10, open: [[0, 6]], closed } }, orders };
  return withReport(givenPlan(layout, starts), async (page) => {
    assert.ok(statSync(fileURLToPath(page.url())).size < 1_500_000);
    assert.ok(await barCount(page, "#by-station .closed, #by-station .partly-closed") < 1200);
    assert.ok((await texts(page, "#by-station .heading")).includes("2029"));
    assert.ok(await page.locator("#by-item .row-name").count() < 100);
    await page.locator("#by-item .rows").evaluate((rows) => rows.scrollTo(0, rows.scrollHeight));
    await page.locator("#by-item .row-name", { hasText: "SO-1499" }).waitFor();
    await page.fill("#find", "SO-700");
    // Ten minutes are in view, and with them the end of one break and the whole of the next.
    assert.deepEqual([await barCount(page, "#by-station .closed"), await barCount(page, "#by-station .partly-closed")], [2, 0]);
  });
});

test("a sweep shows tardiness, and calendars as categories", () =>
  withReport(["sweep", ...solve("shifts-150").slice(1), "--items", 20, "--vary", "calendar:M11=two shifts,three shifts"], async (page, sweep) => {
    assert.match(await page.innerText(".lead"), /^The tardiness/);
    assert.deepEqual((await texts(page, ".axis")).slice(0, 2), ["two shifts", "three shifts"]);
    assert.deepEqual(await texts(page, "td:nth-child(2)"), sweep.rows.map((row) => String(row.tardiness)));
    assert.equal(await page.locator("polyline").count(), 0);
  }));
