// The floor, and the shuttles on it at one time.
/* exported Floor */
"use strict";

/** The point at a fraction of a track's length. @param {number} track @param {number} fraction @returns {Point} */
function along(track, fraction) {
  const curve = plan.drawing.curves[track];
  const index = Math.min(Math.floor(fraction * (curve.length - 1)), curve.length - 2);
  const rest = fraction * (curve.length - 1) - index;
  const [[x, y], [nextX, nextY]] = [curve[index], curve[index + 1]];
  return [x + (nextX - x) * rest, y + (nextY - y) * rest];
}

/** @param {number} track */
function lengthOf(track) {
  const [[x, y], [nextX, nextY]] = plan.drawing.curves[track];
  return Math.max(Math.hypot(nextX - x, nextY - y) * (plan.drawing.curves[track].length - 1), 1);
}

/** A running floor is first shown as the layout gives it, before the moves of that instant. @param {number} time */
function isAsGiven(time) {
  return plan.standing > 0 && time <= plan.begins;
}

/** @param {number} item @param {number} time */
function shownVisit(item, time) {
  if (isAsGiven(time)) return item < plan.standing ? items[item][0] : undefined;
  return visitAt(items[item], time);
}

class Floor {
  static SHUTTLE = 20;

  constructor() {
    const svg = byId("floor");
    const { view, nodes, gates, labels } = plan.drawing;
    // A small floor is not blown up to the width of the page.
    const width = Math.max(view[2], 820);
    svg.setAttribute("viewBox", `${view[0] - (width - view[2]) / 2} ${view[1]} ${width} ${view[3]}`);
    this.rails = plan.tracks.map((_, track) => Floor.drawTrack(svg, track));
    for (const [cx, cy] of nodes) shape(svg, "circle", { class: "node", cx, cy, r: 4 });
    for (const [cx, cy] of gates) shape(svg, "circle", { class: "gate", cx, cy, r: 6 });
    for (const { text, kind, at } of labels) shape(svg, "text", { class: `label ${kind}`, x: at[0], y: at[1] }, text);

    this.time = plan.begins;
    this.shuttles = items.map((_, item) => {
      const group = shape(svg, "g", { "data-item": item, display: "none" });
      const body = shape(group, "rect", { x: -Floor.SHUTTLE / 2, y: -Floor.SHUTTLE / 2, width: Floor.SHUTTLE, height: Floor.SHUTTLE });
      shape(group, "text", tagOf(item).length > 3 ? { class: "long" } : {}, tagOf(item));
      group.addEventListener("pointermove", (event) => {
        const visit = shownVisit(item, this.time);
        showTip(event, visit && describe(visit));
      });
      group.addEventListener("pointerleave", (event) => showTip(event));
      return { group, body };
    });
  }

  /** @param {Element} svg @param {number} track */
  static drawTrack(svg, track) {
    const { id, station } = plan.tracks[track];
    const group = shape(svg, "g", { "data-rail": id });
    shape(group, "title", {}, id);
    shape(group, "path", { class: "rail", d: `M${plan.drawing.curves[track].join("L")}` });
    const half = Math.min(14 / lengthOf(track), 0.16);
    const [before, middle, behind] = [-half, 0, half].map((offset) => along(track, 0.5 + offset));
    const [across, down] = [behind[0] - before[0], behind[1] - before[1]];
    const bay = `M${middle[0] - across / 2} ${middle[1] - down / 2}l${across} ${down}`;
    if (station) for (const part of ["bay-edge", "bay"]) shape(group, "path", { class: part, d: bay });
    const at = station ? Math.min(0.5 + half + 24 / lengthOf(track), 0.9) : 0.55;
    const [[x, y], [nextX, nextY]] = [along(track, at), along(track, at + 0.02)];
    const angle = (Math.atan2(nextY - y, nextX - x) * 180) / Math.PI;
    shape(group, "path", { class: "arrow", d: "M-5-5L6 0L-5 5z", transform: `translate(${x} ${y}) rotate(${angle})` });
    return { group, badge: station ? shape(group, "text", { class: "badge", x: middle[0], y: middle[1] }) : undefined };
  }

  /** Marks the tracks that are closed, and the stations that are being set up. */
  showStates() {
    this.rails.forEach(({ group, badge }, track) => {
      const state = isClosed(track, this.time) ? "closed" : setupAt(track, this.time) ? "set-up" : "";
      if (state === (group.getAttribute("data-state") ?? "")) return;
      group.setAttribute("data-state", state);
      if (badge) badge.textContent = state;
    });
  }

  /** @param {number} time */
  show(time) {
    this.time = time;
    this.showStates();
    /** @type {Map<number, Visit[]>} */
    const queues = new Map();
    let [outside, finished] = [0, 0];
    items.forEach((visits, item) => {
      const visit = shownVisit(item, time);
      if (visit && !queues.has(visit.track)) queues.set(visit.track, []);
      if (visit) return void queues.get(visit.track)?.push(visit);
      this.shuttles[item].group.setAttribute("display", "none");
      this.shuttles[item].group.removeAttribute("data-track");
      if (time <= visits[0].entered && (time < finishOf(item) || isAsGiven(time))) outside += 1;
      else finished += 1;
    });
    this.rails.forEach(({ group }, track) => group.classList.toggle("occupied", queues.has(track)));
    for (const [track, queue] of queues) this.showQueue(track, queue.sort((a, b) => a.rank - b.rank));
    byId("census").textContent = `${outside} to launch · ${items.length - outside - finished} on the floor · ${finished} finished`;
  }

  /** Items move evenly along a track until they meet the one ahead. Work is done in the middle. @param {number} track @param {Visit[]} queue */
  showQueue(track, queue) {
    const size = Floor.SHUTTLE / lengthOf(track);
    // Many self-loops meet at one node, so their items keep well away from it.
    const isLoop = String(plan.drawing.curves[track][0]) === String(plan.drawing.curves[track].at(-1));
    const margin = isLoop ? 0.25 : Math.min(0.8 * size, 0.2);
    const gap = Math.min(1.1 * size, (1 - 2 * margin) / queue.length);
    let free = plan.tracks[track].station ? 0.5 + (gap * (queue.length - 1)) / 2 : 1 - margin;
    queue.forEach((visit, position) => {
      const progress = visit.step < 0 && visit.ready > this.time ? (this.time - visit.entered) / (visit.ready - visit.entered) : 1;
      const room = margin + gap * (queue.length - 1 - position);
      const fraction = Math.max(room, Math.min(margin + progress * (1 - 2 * margin), free));
      free = fraction - gap;
      const phase = phaseOf(visit, visit.ready <= this.time);
      const { group, body } = this.shuttles[visit.item];
      group.setAttribute("class", `shuttle ${phase} ${colourOf(visit)}${isShown(visit.item) ? "" : " other"}`);
      group.setAttribute("transform", `translate(${along(track, fraction)})`);
      group.setAttribute("data-track", plan.tracks[track].id);
      group.removeAttribute("display");
      body.setAttribute("rx", phase === "work" || phase === "blocked" ? "3" : "10");
    });
  }
}
