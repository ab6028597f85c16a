// Takes a picture of a report, such as the README's.
// Usage: node screenshot.js REPORT.html PICTURE.png [SHARE_OF_MAKESPAN [HEIGHT [light|dark|print]]]
import { pathToFileURL } from "node:url";
import { launch } from "./browser.js";

const [report, path, share = "0.45", height = "1100", look = "light"] = process.argv.slice(2);
const browser = await launch();
const page = await browser.newPage({ viewport: { width: look === "print" ? 720 : 1180, height: Number(height) } });
await page.emulateMedia(look === "print" ? { media: "print", colorScheme: "dark" } : { colorScheme: look });
await page.goto(pathToFileURL(report).href);
await page.evaluate((share) => {
  const slider = document.getElementById("time");
  if (!slider) return;
  slider.value = Math.round(slider.max * share);
  slider.dispatchEvent(new Event("input"));
}, Number(share));
await page.screenshot({ path });
await browser.close();
