// The page of a result folder. The plot is kept in the address, so that it is there on the way back from a variant.

import { byId, element, option, rounded, titled } from "./dom.js";
import { Scatter } from "./scatter.js";
import { call, showFault } from "./server.js";

const WATCH_MS = 1500;
let columns, plot, shown, scatter, timer;
let turn = 0;

const counted = (count) => count.toLocaleString("en");
const titleOf = (name) => titled(name, columns.get(name)?.unit);

function open(variant) {
  const address = new URL(location.href);
  address.searchParams.set("variant", variant);
  location.assign(address);
}

function summary({ variants, read, plotted, unplotted, is_reading, damaged_parts, points }) {
  const lines = [];
  if (is_reading) lines.push(`Reading: ${counted(read)} of ${counted(variants)} variants so far.`);
  else if (read < variants) lines.push(`The sweep is not finished: ${counted(read)} of ${counted(variants)} variants. New ones appear here.`);
  const sample = `This is a sample of ${counted(points.x.length)} of ${counted(plotted)} points, with those at the ends of each axis.`;
  lines.push(points.x.length < plotted ? sample : `All ${counted(plotted)} points are shown.`);
  const lacking = Object.entries(unplotted).map(([status, count]) => `${counted(count)} ${status.replaceAll("_", " ")}`);
  if (lacking.length) lines.push(`Not shown, as they have no value: ${lacking.join(", ")}.`);
  const filtered = read - plotted - Object.values(unplotted).reduce((sum, count) => sum + count, 0);
  if (filtered) lines.push(`The filters leave out ${counted(filtered)}.`);
  const negative = byId("log").checked ? points.y.filter((value) => value <= 0).length : 0;
  if (negative) lines.push(`The logarithmic axis hides ${counted(negative)} that are not above zero.`);
  if (damaged_parts) lines.push(`${counted(damaged_parts)} damaged parts are left out; run the sweep's command again.`);
  return lines.join(" ");
}

function show(found) {
  shown = found;
  byId("count").textContent = summary(found);
  scatter.show(found.points, [plot.x, plot.y].map(titleOf), byId("log").checked);
  const notice = (text) => element("p", { class: text.startsWith("Warning") ? "warning" : "remark" }, text);
  byId("folder-notices").replaceChildren(...found.notices.map(notice));
}

// A reply to an earlier plot is dropped. A sweep that is not finished is asked again.
async function gather(isNew) {
  const mine = ++turn;
  clearTimeout(timer);
  history.replaceState(null, "", `#${encodeURIComponent(JSON.stringify(plot))}`);
  if (isNew) document.body.classList.add("is-stale");
  const { found, message } = await call("points", plot);
  if (mine !== turn) return;
  byId("filter-message").textContent = message ?? "";
  if (found && (isNew || found.read !== shown.read || found.is_reading !== shown.is_reading)) show(found);
  document.body.classList.toggle("is-stale", Boolean(found?.is_reading));
  const isComplete = found && found.read === found.variants;
  if (!isComplete) timer = setTimeout(() => gather(isNew && !found), found?.is_reading ? 0 : WATCH_MS);
}

function filterRow(filter) {
  const field = (part, words) => {
    const input = element("input", { type: "text", placeholder: words, "aria-label": `${filter.column}: ${words}`, class: part === "text" && "whole" });
    input.value = rounded(filter[part], 9);
    input.onchange = () => {
      const text = input.value.trim();
      const isWrong = part !== "text" && !Number.isFinite(Number(text));
      input.setAttribute("aria-invalid", isWrong);
      if (isWrong) return void (clearTimeout(timer), (byId("filter-message").textContent = `“${text}” is not a number.`));
      filter[part] = text ? (part === "text" ? text : Number(text)) : null;
      gather(true);
    };
    return input;
  };
  const close = element("button", { class: "remove", "aria-label": `Remove the filter on ${filter.column}` }, "×");
  close.onclick = () => setFilters(plot.filters.filter((other) => other !== filter));
  const fields = columns.get(filter.column).is_number ? [field("low", "from"), field("high", "to")] : [field("text", "is")];
  return element("div", { class: "filter" }, element("span", {}, titleOf(filter.column)), close, ...fields);
}

function setFilters(filters) {
  plot.filters = filters;
  byId("filters").replaceChildren(...filters.map(filterRow));
  gather(true);
}

function box(...ranges) {
  const boxed = [plot.x, plot.y].flatMap((column, k) => (ranges[k] ? [{ column, low: +rounded(ranges[k][0]), high: +rounded(ranges[k][1]) }] : []));
  setFilters([...plot.filters.filter((filter) => !boxed.some(({ column }) => column === filter.column)), ...boxed]);
}

function point(k) {
  const { variant, x, y } = shown.points;
  byId("pointed").textContent = k === null ? "" : `Variant ${variant[k]}: ${titleOf(plot.x)} ${rounded(x[k])}, ${titleOf(plot.y)} ${rounded(y[k])}`;
}

function plotInAddress() {
  try {
    const { x, y, filters } = JSON.parse(decodeURIComponent(location.hash.slice(1)));
    return [x, y, ...filters.map((filter) => filter.column)].every((name) => columns.has(name)) ? { x, y, filters } : null;
  } catch {
    return null;
  }
}

export async function showFolder() {
  const { found, message } = await call("columns");
  showFault(message ?? (found.columns.length ? "" : "The folder has no rows yet. They will appear here."));
  if (!found?.columns.length) return void setTimeout(showFolder, WATCH_MS);
  document.title = byId("title").textContent = found.title;
  columns = new Map(found.columns.map((column) => [column.name, column]));
  plot = plotInAddress() ?? { x: found.x, y: found.y, filters: [] };
  byId("folder").hidden = false;
  scatter = new Scatter(byId("scatter"), { point, box, open: (k) => open(shown.points.variant[k]) });
  const options = () => [...columns.keys()].map((name) => option(name, titleOf(name)));
  for (const axis of ["x", "y"]) {
    byId(axis).replaceChildren(...options());
    byId(axis).value = plot[axis];
    byId(axis).onchange = ({ target }) => ((plot[axis] = target.value), gather(true));
  }
  byId("add-filter").replaceChildren(option("", "Any column…"), ...options());
  byId("add-filter").onchange = ({ target }) => {
    setFilters([...plot.filters, { column: target.value }]);
    byId("filters").lastChild.querySelector("input").focus();
    target.value = "";
  };
  byId("log").onchange = () => show(shown);
  byId("open").onsubmit = (event) => (event.preventDefault(), open(byId("number").value));
  setFilters(plot.filters);
}
