// The page of one model: what the user has changed, and the answers to that.

import { Controls } from "./controls.js";
import { byId, download, element, fillIfNew, option } from "./dom.js";
import { Drawing } from "./drawing.js";
import { Section } from "./section.js";
import { call, showFault, work } from "./server.js";

const PATIENCE_MS = 1000; // after which a quick answer is dropped for a newer question too
const WATCH_MS = 700;

let variant, described, lastAnswer;
let state = { changes: {}, analysis: null, case: null };
let good = structuredClone(state); // that of the picture
const history = [];
let flying = null; // at most one question is on its way, and one waits
let wanted = null;

const controls = new Controls((name, value, isFinal) => change({ [name]: value }, isFinal, name));
const drawing = new Drawing({ move, point: (member, position) => section.pointAt(member, position) });
const section = new Section(drawing);

const question = (more) => ({ variant, ...structuredClone(state), ...more });
const isSame = (a, b) => JSON.stringify(a) === JSON.stringify(b);

function change(values, isFinal, field) {
  for (const [name, value] of Object.entries(values)) {
    for (const other of Object.keys(state.changes)) if (controls.isPartOf(other, name)) delete state.changes[other];
    state.changes[name] = value;
  }
  ask(isFinal, field);
}

function move(handle, place, isFinal) {
  const [[first, from]] = Object.entries(handle.places);
  const places = Object.entries(handle.places).map(([name, x]) => [name, +(x - from + place).toPrecision(12)]);
  change({ ...Object.fromEntries(places), ...handle.also }, isFinal, first);
}

function ask(isWhole, field = null) {
  wanted = { isWhole, field, since: performance.now() };
  if (!flying || flying.isWhole || wanted.since - flying.since > PATIENCE_MS) send();
}

async function send() {
  const mine = (flying = wanted);
  const asked = structuredClone(state);
  wanted = null;
  document.body.classList.add("is-stale");
  const reply = await work("answer", question({ is_whole: mine.isWhole }));
  if (flying !== mine) return;
  flying = null;
  if (reply.found) {
    good = asked;
    show(reply.found);
    performance.clearMeasures("answer");
    performance.measure("answer", { start: mine.since });
    if (mine.isWhole) await settle();
  } else if (!wanted) {
    refuse(mine, reply.message ?? "Stopped. The last answer is shown.");
  }
  if (wanted && !flying) send();
}

// The picture stays, and so the state goes back to it.
function refuse({ field, isWhole }, message) {
  state = structuredClone(good);
  showChoices();
  if (field) controls.add(field).refuse(message);
  else byId("choice-message").textContent = message;
  byId("undo").disabled = history.length < 2 && isSame(good, history[0] ?? good);
  if (lastAnswer?.is_whole) document.body.classList.remove("is-stale");
  else if (isWhole && lastAnswer && !message.startsWith("Stopped")) askAgain();
}

// For the whole verdict of the picture that stayed, with the message left as it is.
async function askAgain() {
  const { found } = await work("answer", question({ is_whole: true }));
  if (found && !flying) (show(found, false), settle());
}

async function settle() {
  if (!isSame(good, history.at(-1))) history.push(structuredClone(good));
  byId("undo").disabled = history.length < 2;
  if (Object.keys(lastAnswer.values).length !== described.parameters.length) await describe();
  if (byId("diagrams").open) await showFigure();
  if (!flying && !wanted) document.body.classList.remove("is-stale");
}

async function showFigure() {
  const { found } = await work("figure");
  if (found) byId("figure").src = found;
}

function show(answer, clearsMessages = true) {
  lastAnswer = answer;
  if (clearsMessages) (controls.clearMessages(), (byId("choice-message").textContent = ""));
  if (!wanted && answer.values) controls.show(answer.values);
  const { words, text, unit, value } = answer.headline;
  byId("headline-words").textContent = `${answer.analysis}: ${words}`;
  byId("headline-value").textContent = `${text} ${value === null ? "" : unit}`.trim();
  byId("headline-value").dataset.value = value;
  byId("verdict").textContent = (answer.is_whole ? "" : `By ${answer.analysis} alone, while you drag: `) + answer.verdict;
  fillIfNew("notices", [answer.warnings, answer.remarks], () => [
    ...answer.warnings.map((words) => element("p", { class: "warning" }, `Warning: ${words}`)),
    ...answer.remarks.map((words) => element("p", { class: "remark" }, words)),
  ]);
  const row = ([name, value, unit]) => element("p", {}, element("span", {}, name), element("span", {}, `${value} ${unit}`));
  byId("numbers").replaceChildren(...answer.numbers.map(row));
  drawing.show(answer, described.length);
  section.show(answer);
  showLoads(answer.handles.map((handle) => handle.load));
  if (!answer.scene) byId("diagrams").open = true;
}

// A vehicle that has left the drawing can still be sent back.
function showLoads(drawn) {
  const loads = [...new Set([...drawn, ...(typeof state.changes.vehicle_at === "number" ? ["vehicle"] : [])])];
  if (isSame(loads, [...byId("loads").children].map((row) => row.dataset.load))) return;
  const row = (load) => {
    const button = element("button", { "aria-label": `Send ${load} to its worst place` }, "To its worst place");
    button.onclick = async () => {
      const { found, message } = await work("worst_place", question({ load }));
      if (found) change(found, true);
      else byId("choice-message").textContent = message ?? "Stopped.";
    };
    return element("div", { "data-load": load }, load, button);
  };
  byId("loads").replaceChildren(...loads.map(row));
}

function showChoices() {
  byId("analysis").value = state.analysis ?? described.analyses[0];
  byId("case").value = state.case ?? "";
}

async function describe() {
  const { found, message } = await work("controls", question());
  if (!found) return showFault(message ?? "Stopped. Load the page again.");
  described = found;
  document.title = byId("title").textContent = [found.title, found.origin].filter(Boolean).join(" · ");
  controls.describe(found.parameters, found.first);
  byId("analysis").replaceChildren(...found.analyses.map((name) => option(name)));
  byId("case").replaceChildren(option("", "The worst"), ...found.cases.map((name) => option(name)));
  byId("cases").hidden = !found.cases.length;
  if (!found.analyses.includes(state.analysis)) state.analysis = null;
  if (!found.cases.includes(state.case)) state.case = null;
  showChoices();
}

function undo() {
  if (history.length > 1 && isSame(state, history.at(-1))) history.pop();
  state = structuredClone(history.at(-1) ?? state);
  showChoices();
  ask(true);
}

// An edited file is shown as it is. Undo brings the changes back.
async function watchFile() {
  const { found, message } = await call("state");
  showFault(message ?? (found.fault ? `The last good model is shown. ${found.fault}` : ""));
  if (found && described && found.version !== described.version) {
    state.changes = {};
    await describe();
    ask(true);
  }
  setTimeout(watchFile, WATCH_MS);
}

function offer(id, name, ending, type) {
  byId(id).onclick = async () => {
    const { found, message } = await work(name, { variant, changes: good.changes });
    const stem = variant === null ? described.origin.replace(/\.\w+$/, "") : `variant-${variant}`;
    if (found) download(stem + (Object.keys(good.changes).length ? "-changed" : "") + ending, type, found.text);
    else byId("choice-message").textContent = message ?? "Stopped.";
  };
}

export async function showModel(number) {
  variant = number;
  if (variant !== null) {
    const folder = new URL(location.href);
    folder.searchParams.delete("variant");
    Object.assign(byId("back"), { href: folder, hidden: false });
  }
  await describe();
  if (!described) return;
  byId("model").hidden = byId("actions").hidden = false;
  for (const name of ["analysis", "case"]) {
    byId(name).onchange = ({ target }) => ((state[name] = target.value || null), ask(true));
  }
  byId("undo").onclick = undo;
  document.onkeydown = (event) => {
    const isTyping = event.target.type === "text" && event.target.getAttribute("aria-invalid") !== "true";
    if ((event.ctrlKey || event.metaKey) && event.key === "z" && !isTyping) (event.preventDefault(), undo());
  };
  byId("diagrams").ontoggle = ({ target }) => target.open && showFigure();
  offer("get-model", "model_file", ".toml", "application/toml");
  offer("get-sheet", "sheet", ".html", "text/html");
  ask(true);
  if (variant === null) watchFile();
}
