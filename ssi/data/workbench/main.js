// The header, the file's text, and the list of problems; and what starts the page.

import { current, events, isBusy, isUnsaved, replaceText, settled, undo } from "./case.js";
import { drawForm, resetForm, reveal } from "./form.js";
import { button, byId, call, element, notify, showTab } from "./page.js";
import { refreshRuns, refusal, startRun } from "./runs.js";
import { drawSection, resetSection } from "./section.js";
import { showScreen, showStart } from "./start.js";
import { offerSweep } from "./sweep.js";

const file = byId("file");
const FOR_A_DECK = ["run", "sweep"];
let typing = null;

function drawHeader() {
  const { view, history, name } = current;
  byId("saved").textContent = isUnsaved() ? "not saved" : "saved";
  byId("undo").disabled = !history.length;
  for (const task of byId("tasks").children) task.disabled = !view.valid || (view.deck && !FOR_A_DECK.includes(task.dataset.task));
  document.title = `${name} – ssi workbench`;
}

/** To a problem's field; or else to the line of the file that it names. */
function goTo(key, text) {
  const line = Number(text.match(/\bline (\d+)/i)?.[1]);
  if (reveal(key) || !line) return;
  showTab("file");
  const lines = file.value.split("\n");
  const start = lines.slice(0, line - 1).reduce((sum, each) => sum + each.length + 1, 0);
  file.focus();
  file.setSelectionRange(start, start + (lines[line - 1]?.length ?? 0));
  file.scrollTop = (line - 5) * parseFloat(getComputedStyle(file).lineHeight);
}

function draw() {
  if (!current.view) return;
  const problems = [...(refusal.text === current.text ? refusal.problems : []), ...current.view.problems];
  const item = ({ level, key, text }) => element("li", { className: level }, button(text, () => goTo(key, text), "plain"));
  byId("problems").replaceChildren(...problems.map(item));
  if (file !== document.activeElement && !isBusy()) file.value = current.text;
  drawHeader();
  drawForm(problems);
  drawSection();
}

/** The name keeps its ending, which says whether the text is a case or a deck. */
async function rename() {
  const ending = current.name.match(/\.\w+$/)[0];
  const typed = byId("name").value.trim();
  const name = !typed ? current.name : typed.toLowerCase().endsWith(ending.toLowerCase()) ? typed : typed + ending;
  byId("name").value = name;
  if (name === current.name) return;
  Object.assign(current, { name, version: "", savedText: null });
  drawHeader();
}

async function save() {
  await settled();
  await rename();
  const { name, text, version } = current;
  let answer = await call("save", { name, text, version });
  if (answer.question && !confirm(answer.question)) return;
  if (answer.question) answer = await call("save", { name, text, replace: true });
  Object.assign(current, { version: answer.version, savedText: text });
  notify(current.view.valid ? "" : `${name} is saved, with its errors.`, "warning");
  drawHeader();
}

for (const control of byId("tasks").children) {
  control.onclick = () => (control.dataset.task === "sweep" ? offerSweep() : startRun(control.dataset.task));
}
for (const tab of document.querySelectorAll("[data-tab]")) tab.onclick = () => showTab(tab.dataset.tab);
file.onfocus = () => (typing = {});
file.oninput = () => replaceText(file.value, (typing ??= {}));
byId("search").oninput = () => {
  showTab("form");
  drawForm();
};
byId("name").onchange = rename;
byId("save").onclick = save;
byId("undo").onclick = undo;
byId("to-start").onclick = () => showStart();
byId("to-case").onclick = () => showScreen("bench");
byId("notice").lastChild.onclick = () => notify("");

events.addEventListener("change", draw);
events.addEventListener("begin", () => {
  byId("name").value = current.name;
  const isDeck = /\.cid$/i.test(current.name);
  const ofADeck = "Values are in the units of CANDE's manual for each line. An empty field, or 0, takes CANDE's default.";
  byId("help").replaceChildren(isDeck ? ofADeck : "Grey values are defaults. Any number may carry its own unit, as in 300 mm.");
  resetForm();
  resetSection();
});
addEventListener("keydown", (event) => {
  if (!((event.ctrlKey || event.metaKey) && event.key === "s" && current.view)) return;
  event.preventDefault();
  save();
});
addEventListener("beforeunload", (event) => isUnsaved() && current.history.length && event.preventDefault());
addEventListener("unhandledrejection", (event) => {
  event.preventDefault();
  notify(event.reason.message);
});

showStart(true).then(refreshRuns);
