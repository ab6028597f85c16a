// The planner's tools: find an order, filter and colour the charts, and read why an order is late.
/* exported Orders */
"use strict";

/** The items that a text names: those with exactly that number, or else all whose number or product holds it. @param {string} text */
function search(text) {
  const wanted = text.trim().toLowerCase();
  const all = [...items.keys()];
  const name = (/** @type {number} */ item) => nameOf(item).toLowerCase();
  const exact = all.filter((item) => [wanted, `item ${wanted}`].includes(name(item)) || name(item).startsWith(`${wanted} #`));
  const product = (/** @type {number} */ item) => plan.products[plan.items[item].product].id.toLowerCase();
  return exact.length ? exact : all.filter((item) => name(item).includes(wanted) || product(item).includes(wanted));
}

class Orders {
  /** @param {{refresh: () => void, frame: (from: number, to: number) => void}} player */
  constructor(player) {
    this.player = player;
    this.field = /** @type {HTMLInputElement} */ (byId("find"));
    this.field.addEventListener("input", () => this.find());
    byId("late-only")?.addEventListener("change", ({ target }) => {
      choice.lateOnly = /** @type {HTMLInputElement} */ (target).checked;
      this.clear();
    });
    byId("moved-only")?.addEventListener("change", ({ target }) => {
      choice.movedOnly = /** @type {HTMLInputElement} */ (target).checked;
      this.clear();
    });
    byId("colour")?.addEventListener("change", ({ target }) => {
      choice.byFamily = /** @type {HTMLSelectElement} */ (target).value === "family";
      player.refresh();
    });
    byId("whole").addEventListener("click", () => player.frame(plan.begins, Infinity));
    addEventListener("click", ({ target }) => {
      const link = /** @type {Element} */ (target).closest("[data-order]");
      if (!link) return;
      this.field.value = nameOf(Number(link.getAttribute("data-order")));
      this.show([Number(link.getAttribute("data-order"))]);
      byId("tools").scrollIntoView();
    });
  }

  find() {
    if (this.field.value.trim()) this.show(search(this.field.value));
    else this.clear();
  }

  clear() {
    this.field.value = "";
    byId("found").textContent = "";
    choice.found = undefined;
    this.pick(undefined);
  }

  /** Shows these items alone. If they are one order, it fills the charts, and its last item's details open. @param {number[]} found */
  show(found) {
    choice.found = new Set(found);
    byId("found").textContent = found.length ? `${found.length} found` : "No such order";
    const isOneOrder = new Set(found.map((item) => nameOf(item).replace(/ #\d+$/, ""))).size === 1;
    this.pick(isOneOrder ? found.reduce((a, b) => (finishOf(b) > finishOf(a) ? b : a)) : undefined);
    if (!isOneOrder) return;
    const times = found.flatMap((item) => [plan.items[item].late ? plan.items[item].release : items[item][0].entered, finishOf(item), Math.min(plan.items[item].due ?? Infinity, finishOf(item))]);
    times.push(...found.flatMap((item) => Object.values(plan.items[item].change?.old ?? {})).map((time) => Math.max(time, plan.begins)));
    const margin = 0.05 * (Math.max(...times) - Math.min(...times));
    this.player.frame(Math.min(...times) - margin, Math.max(...times) + margin);
  }

  /** @param {number | undefined} item */
  pick(item) {
    choice.item = item;
    const panel = byId("order");
    panel.replaceChildren();
    panel.hidden = item === undefined;
    if (item !== undefined) this.tell(panel, item);
    this.player.refresh();
  }

  /** @param {HTMLElement} panel @param {number} item */
  tell(panel, item) {
    const { product, pieces, release, late } = plan.items[item];
    element(panel, "button", "close screen-only", "Close").addEventListener("click", () => this.clear());
    element(panel, "h3", "", `${nameOf(item)}: ${pieces ? `${pieces} × ` : ""}${plan.products[product].id}`);
    const { track, entered } = items[item][0];
    const start = item < plan.standing ? `On ${plan.tracks[track].id} at ${momentText(entered)}` : `Released ${momentText(release)}, starts ${momentText(entered)}`;
    const dates = [start, `ends ${momentText(finishOf(item))}`, dueText(item), changeText(item)];
    element(panel, "p", "", `${dates.filter(Boolean).join(", ")}.`);
    if (!late) return;
    if (late.not_before !== undefined) {
      element(panel, "p", "is-late", `It could not be on time even alone on the floor: it cannot end before ${momentText(late.not_before)}.`);
    }
    const table = element(element(panel, "div", "scroll"), "table");
    /** @type {(what: string, time: number) => HTMLElement} */
    const addRow = (what, time) => {
      const row = element(table, "tr");
      element(row, "td", "text", what);
      element(row, "td", "moment", lengthText(time));
      return element(row, "td", "text");
    };
    for (const [cause, time, count, others] of late.waits) {
      const cell = addRow(`Waited: ${plan.causes[cause]}`, time);
      others.forEach((other, index) => {
        cell.append(index ? ", " : "behind ");
        element(cell, "button", "link", nameOf(other)).setAttribute("data-order", String(other));
      });
      if (count > others.length) cell.append(` and ${count - others.length} more`);
    }
    if (release > plan.begins) addRow("Waited: its release", release - plan.begins);
    addRow("Work", late.work);
    if (late.travel > 0) addRow("Travel", late.travel);
  }
}
