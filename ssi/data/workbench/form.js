// The form. The server describes it from the schema; rows are kept, so that typing is never upset.

import { change, current, isBusy } from "./case.js";
import { arrange, button, byId, capital, element, showTab } from "./page.js";

const rows = new Map();
const opened = new Map(); // tables that the user has opened or closed
const unfolded = new Set(); // tables that show all their keys
const FIRST_KEYS = 6;
const OPEN_AT_FIRST = ["box", "pipe", "arch", "frame", "installation", "mesh"];
// Some defaults depend on other keys, and are known only while the case is valid.
const lastDefaults = new Map();
let problems = new Map();

export function* everyNode(nodes) {
  for (const node of nodes ?? []) {
    yield node;
    yield* everyNode(node.children);
  }
}

export function resetForm() {
  [rows, opened, unfolded, lastDefaults].forEach((each) => each.clear());
  byId("search").value = "";
}

const isWithin = (key, above) => key === above || key.startsWith(`${above}.`) || key.startsWith(`${above}[`);

/** The innermost node that a key names. */
function homeOf(key) {
  return [...everyNode(current.view.form)].filter((node) => isWithin(key, node.key)).at(-1);
}

/** Opens the way to a key, and puts the cursor there. False if the form has no place for it. */
export function reveal(key) {
  const home = homeOf(key);
  if (!home) return false;
  showTab("form");
  byId("search").value = "";
  for (const node of everyNode(current.view.form)) {
    if (!isWithin(home.key, node.key)) continue;
    opened.set(node.key, true);
    if (node.children?.includes(home) && !home.given) unfolded.add(node.key);
  }
  drawForm();
  const row = rows.get(home.key);
  row.holder.scrollIntoView({ block: "nearest" });
  row.input?.focus();
  return true;
}

function explain(node) {
  const help = node.help.replaceAll("`", "");
  byId("help").replaceChildren(element("code", {}, node.key), ` ${help}`);
  for (const mark of document.querySelectorAll("#drawing [data-key]")) {
    mark.classList.toggle("pointed", mark.dataset.key === node.key);
  }
  byId("help").dataset.key = node.key;
}

function showProblems(row, node) {
  const own = problems.get(node.key) ?? [];
  row.message.replaceChildren(...own.map(({ level, brief }) => element("div", { className: level }, brief)));
  row.input?.setAttribute("aria-invalid", own.some(({ level }) => level === "error"));
}

function setOptions(select, options, value) {
  if (!options.some(([key]) => key === value)) options.push([value, value]);
  const signature = JSON.stringify(options);
  if (select.signature !== signature) {
    select.replaceChildren(...options.map(([key, text]) => element("option", { value: key }, text)));
    select.signature = signature;
  }
  if (!isBusy()) select.value = value;
  select.classList.toggle("default", !value);
}

function newValueRow(node) {
  const input = element(node.closed ? "select" : "input", { id: `key-${node.key}`, spellcheck: false });
  const row = { input, unit: element("span", { className: "unit" }), message: element("div", { id: `said-${node.key}` }) };
  const label = element("label", { htmlFor: input.id }, capital(node.label));
  row.holder = element("div", { className: "field" }, label, input, row.unit, row.message);
  row.message.className = "message";
  input.setAttribute("aria-describedby", row.message.id);
  input.autocomplete = "off";
  if (!node.closed && node.choices.length) {
    const words = node.choices.map((value) => element("option", { value }));
    row.holder.append(element("datalist", { id: `words-${node.key}` }, ...words));
    input.setAttribute("list", `words-${node.key}`);
  }
  input.onfocus = () => {
    row.gesture = {};
    explain(row.node);
  };
  input.oninput = () => {
    const typed = { path: row.node.path, typed: input.value, takes: row.node.takes };
    change([...(input.value.trim() ? row.before : []), typed], (row.gesture ??= {}));
  };
  return row;
}

/** `before` are changes that must come with any to this key. */
function valueRow(node, before) {
  const row = rows.get(node.key)?.node.kind === "value" ? rows.get(node.key) : newValueRow(node);
  const { input } = row;
  const isTyping = input === document.activeElement;
  if (!isTyping) row.before = before;
  row.node = node;
  row.holder.title = node.help.replaceAll("`", "");
  const hasOwnUnit = /[a-z'"°]/i.test(node.text.replace(/\de[+-]?\d/gi, ""));
  row.unit.textContent = hasOwnUnit ? "" : (node.unit ?? "");
  if (node.closed) {
    const word = (text) => (node.takes === "flag" ? ({ true: "yes", false: "no" }[text] ?? text) : text);
    const usual = node.default ? `${word(node.default)} (default)` : node.given ? "(default)" : "";
    setOptions(input, [["", usual], ...node.choices.map((text) => [text, word(text)])], node.text);
  } else {
    input.placeholder = node.required ? "required" : node.default || "";
    if (!isTyping && !isBusy()) input.value = node.text;
  }
  return row;
}

function newTableRow(node) {
  const row = { tools: element("span", { className: "tools" }), message: element("div", { className: "message" }) };
  row.body = element("div", { className: "body" });
  row.toggle = button(capital(node.label), null, "toggle");
  row.toggle.onclick = () => {
    opened.set(node.key, row.body.hidden);
    explain(row.node);
    drawForm();
  };
  row.more = button("", null, "more");
  row.more.onclick = () => {
    if (!unfolded.delete(node.key)) unfolded.add(node.key);
    drawForm();
  };
  const head = element("div", { className: "head" }, row.toggle, row.tools);
  row.holder = element("div", { className: "table" }, head, row.message, row.body);
  return row;
}

function soilPicker(row, { path, picker, label }) {
  row.input ??= element("select", { ariaLabel: capital(label) });
  const laws = picker.laws.map((law) => [`law:${law}`, `your own: ${law}`]);
  const usual = picker.default ? `${picker.default} (default)` : "";
  setOptions(row.input, [["", usual], ...laws, ...picker.names.map((name) => [name, name])], picker.chosen);
  row.input.onchange = () => {
    const { value } = row.input;
    const isLaw = value.startsWith("law:");
    opened.set(row.node.key, isLaw);
    change([{ path, value: isLaw ? { model: value.slice(4) } : value || null }]);
  };
  return row.input;
}

function toolsOf(row, node) {
  const tool = (text, path, value) => {
    const onclick = () => {
      opened.set(node.key, true);
      change([{ path, value }]);
    };
    row.tool ??= button("", null, "small");
    return Object.assign(row.tool, { textContent: text, ariaLabel: `${text} ${node.label}`, onclick });
  };
  if (node.picker) return [soilPicker(row, node)];
  if (node.kind === "list") return [tool("Add", [...node.path, node.children.length], {})];
  if (!node.optional) return [];
  return [node.given ? tool("Remove", node.path, null) : tool("Add", node.path, {})];
}

const hasProblem = (node) => [...problems.keys()].some((key) => isWithin(key, node.key));

function matches(node, sought) {
  const own = `${node.key.split(".").at(-1)} ${node.label} ${node.help}`.toLowerCase().includes(sought);
  return own || node.key === sought || (node.children ?? []).some((child) => matches(child, sought));
}

/** Keys that are left to their defaults fold away, past the first few. */
function listed(node, sought) {
  const found = sought ? node.children.filter((child) => matches(child, sought)) : [];
  if (found.length) return found;
  if (unfolded.has(node.key) || node.children.length <= FIRST_KEYS + 2) return node.children;
  const inUse = (child) => rows.get(child.key)?.holder.contains(document.activeElement);
  return node.children.filter(
    (child, i) => i < FIRST_KEYS || child.given || child.required || hasProblem(child) || inUse(child),
  );
}

function tableRow(node, sought) {
  const row = rows.get(node.key)?.body ? rows.get(node.key) : newTableRow(node);
  row.node = node;
  row.holder.classList.toggle("absent", !node.children.length && !node.picker);
  row.toggle.title = node.help.replaceAll("`", "");
  arrange(row.tools, toolsOf(row, node));
  const isNamedSoil = node.picker && !node.picker.chosen.startsWith("law:") && !node.children.some((x) => x.given);
  if (hasProblem(node)) opened.set(node.key, true);
  const usually = OPEN_AT_FIRST.includes(node.key) || (node.given && !isNamedSoil && node.key !== "design.reinforcement");
  const isOpen = node.children.length > 0 && (Boolean(sought) || (opened.get(node.key) ?? usually));
  row.body.hidden = !isOpen;
  row.toggle.ariaExpanded = String(isOpen);
  // A default soil must be named before one of its parameters can be changed.
  const before = node.picker?.default && !node.given ? [{ path: node.path, value: node.picker.default }] : [];
  const children = isOpen ? listed(node, sought) : [];
  const folded = node.children.length - children.length;
  row.more.textContent = folded ? `${folded} more` : "Fewer";
  const hasMore = isOpen && !sought && (folded || unfolded.has(node.key));
  arrange(row.body, [...children.map((child) => rowOf(child, sought, before)), ...(hasMore ? [row.more] : [])]);
  return row;
}

function rowOf(node, sought, before = []) {
  const row = node.kind === "value" ? valueRow(node, before) : tableRow(node, sought);
  rows.set(node.key, row);
  showProblems(row, node);
  return row.holder;
}

/** Not those of a soil, whose law may have changed. */
function keepDefaults(nodes) {
  for (const node of nodes) {
    if (node.children && !node.picker) keepDefaults(node.children);
    else if (node.given || node.picker) continue;
    else if (current.view.valid) lastDefaults.set(node.key, node.default);
    else node.default = lastDefaults.get(node.key) ?? node.default;
  }
}

/** `said` are the problems to show, if they have changed. */
export function drawForm(said) {
  const { form, deck } = current.view;
  if (!form) {
    const why = deck ? "This deck has no form. Edit it on the File tab." : "The form returns once the file is valid TOML.";
    byId("form").replaceChildren(element("p", { className: "muted" }, why));
    return;
  }
  keepDefaults(form);
  if (said) problems = new Map();
  for (const problem of said ?? []) {
    const key = homeOf(problem.key)?.key;
    if (key) problems.set(key, [...(problems.get(key) ?? []), problem]);
  }
  const sought = byId("search").value.trim().toLowerCase();
  // Tables that the case does not have go last.
  const isAbsent = (node) => Boolean(node.optional && !node.given);
  const nodes = form.filter((node) => matches(node, sought)).sort((a, b) => isAbsent(a) - isAbsent(b));
  arrange(byId("form"), nodes.map((node) => rowOf(node, sought)));
}
