// The dialog that sweeps one key.

import { current } from "./case.js";
import { everyNode } from "./form.js";
import { byId, element, shown } from "./page.js";
import { startRun } from "./runs.js";

const USUAL_KEYS = ["installation.fill_height", "mesh.cover"];
const SHARES = [0.5, 0.75, 1, 1.5, 2];
const each = byId("sweep-each");
const keys = byId("sweep-key");

/** The soil model does not read the keys of a design. */
function sweptNodes() {
  const idle = each.value === "run" ? ["design", "report"] : ["report"];
  const { form, deck } = current.view;
  const isSwept = (node) => (deck ? node.swept : node.number || node.closed);
  return [...everyNode(form)].filter((node) => isSwept(node) && node.path.length > 1 && !idle.includes(node.path[0]));
}

/** Round the present value, which may carry a unit of its own. */
function usualValues(node) {
  if (node.closed) return node.choices;
  const [, number, unit] = (node.text || node.default).match(/^([\d.]+)( [a-z][\w/]*|%|)$/i) ?? [];
  if (!Number(number)) return [];
  const values = SHARES.map((share) => shown(node.whole ? Math.ceil(share * number) : share * number));
  return [...new Set(values)].map((value) => value + unit);
}

function offerValues() {
  const node = sweptNodes().find(({ key }) => key === keys.value);
  byId("sweep-unit").textContent = node?.unit ? `in ${node.unit}` : "";
  byId("sweep-values").value = node ? usualValues(node).join(", ") : "";
}

function offerKeys() {
  const before = keys.value;
  const names = sweptNodes().map(({ key }) => key);
  keys.replaceChildren(...names.map((name) => element("option", {}, name)));
  keys.value = [before, ...USUAL_KEYS, ...names].find((name) => names.includes(name));
  if (keys.value !== before) offerValues();
}

export function offerSweep() {
  each.disabled = Boolean(current.view.deck);
  if (each.disabled) each.value = "run";
  offerKeys();
  offerValues();
  byId("sweep-error").textContent = "";
  byId("sweep").showModal();
}

each.onchange = offerKeys;
keys.onchange = offerValues;
byId("sweep-close").onclick = () => byId("sweep").close();
byId("sweep-start").onclick = () =>
  startRun("sweep", { each: each.value, key: keys.value, values: byId("sweep-values").value }).then(
    () => byId("sweep").close(),
    (error) => (byId("sweep-error").textContent = error.message),
  );
