// Makes reports and opens them in headless Chromium. FLOWSPIN names the program.
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";
import { launch } from "./browser.js";

const folder = mkdtempSync(join(tmpdir(), "flowspin-browser-"));
const browser = await launch();
after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

export const example = (name) => fileURLToPath(new URL(`../../examples/${name}.json`, import.meta.url));
export const flowspin = (...words) => execFileSync(process.env.FLOWSPIN, words, { encoding: "utf8", maxBuffer: 1 << 28, stdio: "pipe" });

/** What a command prints, once it has ended with the given exit code. */
function printed(words, status) {
  const ended = spawnSync(process.env.FLOWSPIN, words, { encoding: "utf8", maxBuffer: 1 << 28 });
  assert.equal(ended.status, status, ended.stderr);
  return ended.stdout;
}

export function saved(name, content) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

/** Runs a command with an HTML output, opens that, and fails on any error or request while `use` has it. */
export async function withReport(words, use, status = 0) {
  const url = pathToFileURL(join(folder, "report.html"));
  rmSync(url, { force: true });
  const result = JSON.parse(printed([...words, "--json", "--output", fileURLToPath(url)], status));
  // The browser's zone is none of the layouts'.
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 }, timezoneId: "Pacific/Auckland" });
  const trouble = [];
  page.on("console", (message) => trouble.push(message.text()));
  page.on("pageerror", (error) => trouble.push(error.message));
  page.on("request", (request) => request.url() !== url.href && trouble.push(request.url()));
  await page.goto(url.href);
  await use(page, result);
  assert.deepEqual(trouble, []);
  await page.close();
}

/** Each shuttle that is shown, with its track, if it is drawn on that track's line. */
export function shuttlesAt(page, time) {
  return page.evaluate((time) => {
    const slider = document.getElementById("time");
    slider.value = time;
    slider.dispatchEvent(new Event("input"));
    const rails = [...document.querySelectorAll("[data-rail]")];
    const shown = [...document.querySelectorAll("[data-item]")].filter((shuttle) => shuttle.getBoundingClientRect().width > 0);
    return Object.fromEntries(shown.map((shuttle) => {
      const { e: x, f: y } = shuttle.transform.baseVal[0].matrix;
      const rail = rails.find((rail) => rail.dataset.rail === shuttle.dataset.track).querySelector(".rail");
      return [shuttle.dataset.item, rail.isPointInStroke(new DOMPoint(x, y)) ? shuttle.dataset.track : "off its track"];
    }));
  }, time);
}

export async function assertFollows(page, schedule) {
  const instants = [...new Set(schedule.moves.map((move) => move.time))];
  const stride = Math.ceil(instants.length / 25);
  for (const time of instants.filter((_, index) => index % stride === 0).flatMap((time) => [time, time + 0.25])) {
    const last = Object.fromEntries(schedule.moves.filter((move) => move.time <= time).map((move) => [move.item, move.track]));
    assert.deepEqual(await shuttlesAt(page, time), Object.fromEntries(Object.entries(last).filter(([, track]) => track !== null)), `at ${time}`);
  }
}
