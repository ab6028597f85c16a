// Best cost and lower bound over the time of the search.
/* exported drawSearch */
"use strict";

/** Most happens at the very start, so time runs on a logarithmic scale. @param {Element} svg */
function drawSearch(svg) {
  const [width, height, left, top, bottom] = [Math.max(svg.clientWidth, 300), 240, 70, 10, 210];
  const costs = plan.improvements.map((found) => [found.seconds, found[plan.measure] ?? 0]);
  const bounds = plan.bounds.map((rise) => [rise.seconds, rise.lower_bound]);
  const best = costs[costs.length - 1][1];
  const first = 10 ** Math.floor(Math.log10(Math.max(costs[0][0], 0.001)));
  const last = Math.max(plan.seconds, 10 * first);
  // A poor first schedule or bound would flatten all the rest, so they may lie outside the picture.
  const reach = Math.max(best - (bounds.at(-1)?.[1] ?? best), 0.15 * best) || costs[0][1] / 2;
  const high = Math.min(costs[0][1], best + 2 * reach) + 0.1 * reach + 0.001;
  const low = Math.max(bounds[0]?.[1] ?? best, best - 1.5 * reach) - 0.1 * reach;
  const x = (/** @type {number} */ seconds) => left + ((width - left - 24) * Math.log(Math.max(seconds, first) / first)) / Math.log(last / first);
  const y = (/** @type {number} */ cost) => bottom - ((bottom - top) * (cost - low)) / (high - low);

  svg.replaceChildren();
  svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
  for (const tick of roundTicks(Math.max(low, 0), high, 5)) {
    shape(svg, "path", { class: "grid", d: `M${left} ${y(tick)}H${x(last)}` });
    shape(svg, "text", { class: "row-name", x: left - 8, y: y(tick) }, String(tick));
  }
  for (let seconds = first; seconds <= last * 1.001; seconds *= 10) {
    shape(svg, "path", { class: "grid", d: `M${x(seconds)} ${top}V${bottom}` });
    shape(svg, "text", { class: "axis", x: x(seconds), y: bottom + 18 }, `${Number(seconds.toPrecision(1))} s`);
  }
  const frame = shape(svg, "svg", { y: top, height: bottom - top, width, viewBox: `0 ${top} ${width} ${bottom - top}` });
  for (const [look, points] of Object.entries({ "line bound": bounds, line: costs })) {
    const steps = points.map(([seconds, cost], index) => (index ? `H${x(seconds)}V${y(cost)}` : `M${x(seconds)} ${y(cost)}`));
    if (steps.length) shape(frame, "path", { class: look, d: `${steps.join("")}H${x(last)}` });
  }
}
