// The drawing, the slider on the fill height, and the loads that follow them.

import { change, current } from "./case.js";
import { reveal } from "./form.js";
import { byId, call, element, shown } from "./page.js";

const slider = byId("fill");
let gesture = null;
let live = { text: null };
let asking = 0; // when the request that is being waited for was sent
let timer = 0;
const OVERTAKE_AFTER = 1500; // ms

slider.oninput = () => {
  byId("fill-shown").textContent = `${slider.value} ${current.view.fill?.unit ?? ""}`;
  change([{ path: ["installation", "fill_height"], value: Number(slider.value) }], (gesture ??= {}));
};
slider.onchange = () => (gesture = null);
byId("live").onchange = () => drawSection();
byId("drawing").onclick = (event) => {
  const key = event.target.closest("[data-key]")?.dataset.key;
  if (key) reveal(key);
};

function drawSlider({ value, unit }) {
  if (gesture || (slider === document.activeElement && value === Number(slider.value))) return;
  slider.step = unit === "ft" ? 0.5 : 0.1;
  slider.min = slider.step;
  slider.max = Math.max(Math.ceil(value / 5) * 10, unit === "ft" ? 100 : 30);
  slider.value = value;
  byId("fill-shown").textContent = `${shown(value)} ${unit}`;
}

/** One request at a time, so that a quick model keeps up with the slider; a slow one is overtaken. */
async function follow() {
  clearTimeout(timer);
  const { name, text, view } = current;
  if (!byId("live").checked || !view.valid || view.deck || live.text === text || follow.sent === text) return;
  if (asking && performance.now() - asking < OVERTAKE_AFTER) {
    timer = setTimeout(follow, 100);
    return;
  }
  const sent = (asking = performance.now());
  follow.sent = text;
  const answer = await call("live", { name, text }).catch((error) => ({ note: error.message }));
  if (asking !== sent) return;
  asking = 0;
  follow.sent = null;
  live = { ...(answer.superseded ? { note: "Another page of the workbench took the solver." } : answer), text };
  drawLoads();
  follow();
}

function loadRow({ name, density, load, cautions = [], className = "" }, greatest) {
  const bar = element("div", { className: "bar" });
  bar.style.width = `${(100 * (density ?? 0)) / greatest}%`;
  const track = element("div", { className: "track" }, bar, element("i"));
  track.lastChild.style.left = `${100 / greatest}%`;
  const caution = cautions.length > 0 && element("span", { className: "warning", title: cautions.join("\n") }, " ⚠");
  const numbers = [density?.toFixed(3) ?? "…", load === undefined ? "…" : shown(load)];
  const cells = numbers.map((text) => element("td", { className: "number" }, text));
  return element("tr", { className }, element("th", {}, name, caution), element("td", {}, track), ...cells);
}

function drawLoads() {
  const { loads } = current.view;
  if (!loads) return;
  const isFresh = live.text === current.text;
  const rows = (loads.rows ?? []).map((row) => ({ ...row, load: row.density * loads.prism }));
  const notes = [loads.note?.replace(`${current.name}: `, "")];
  if (byId("live").checked && isFresh && live.note) notes.push(live.note);
  else if (byId("live").checked && loads.rows) {
    // The other methods weigh the fill alone, so that is what is set beside them.
    const density = live.fill_effective_density;
    const className = `own ${isFresh ? "" : "stale"} ${live.failure ? "error" : ""}`;
    const load = density === undefined ? undefined : isFresh ? density * loads.prism : live.load;
    live.load = load;
    rows.unshift({ name: "Finite elements", density, load, cautions: isFresh ? live.warnings : [], className });
    if (isFresh) notes.push(live.failure || live.warnings[0]);
  }
  const greatest = Math.max(2, ...rows.map((row) => 1.05 * (row.density ?? 0)));
  const titles = ["Load of the fill on top", "", "÷ prism", loads.unit];
  const head = element("tr", {}, ...titles.map((text, i) => element("th", { className: i > 1 ? "number" : "" }, text)));
  byId("loads").replaceChildren(...(rows.length ? [head] : []), ...rows.map((row) => loadRow(row, greatest)));
  byId("loads-note").textContent = notes.find(Boolean)?.replaceAll("`", "") ?? "";
}

export function resetSection() {
  live = { text: null };
  byId("drawing").replaceChildren();
  byId("loads").replaceChildren();
}

/** While the case has an error, the last good drawing stays, faded. */
export function drawSection() {
  const { valid, drawing, fill, deck } = current.view;
  byId("section").classList.toggle("stale", !valid);
  byId("quick").hidden = Boolean(deck);
  if (!valid) return;
  if (drawing) {
    const svg = new DOMParser().parseFromString(drawing, "image/svg+xml").documentElement;
    byId("drawing").replaceChildren(svg);
    for (const mark of svg.querySelectorAll("[data-key]")) {
      mark.classList.toggle("pointed", mark.dataset.key === byId("help").dataset.key);
    }
  } else {
    const why = deck ? "This deck has no mesh to draw." : "There is no drawing of this case. A mesh file is drawn in its report.";
    byId("drawing").replaceChildren(element("p", { className: "muted" }, why));
  }
  if (deck) return;
  drawSlider(fill);
  drawLoads();
  follow();
}
