// Elements, numbers and ticks. Text always goes in as text, and never as markup.

export const COLOURS = { ink: "#22303c", red: "#c0392b", blue: "#1f6fb2", grid: "#e9ecef", faint: "#56626d" };

export const byId = (id) => document.getElementById(id);

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== null && value !== undefined && value !== false) node.setAttribute(name, value);
  }
  node.append(...children);
  return node;
}

export const element = (tag, attributes = {}, ...children) => filled(document.createElement(tag), attributes, children);

export const shape = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export const option = (value, words = value) => element("option", { value }, words);

export const rounded = (value, digits = 6) => (typeof value === "number" ? String(+value.toPrecision(digits)) : (value ?? ""));

export const titled = (name, unit) => (unit ? `${name} (${unit})` : name);

export function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * [1, 2, 5, 10].find((factor) => factor * power >= least);
}

export function ticks(low, high, count) {
  const step = roundStep((high - low) / Math.max(count, 2));
  const first = Math.ceil(low / step);
  const length = Math.min(Math.floor(high / step) - first + 1, 50) || 0;
  return Array.from({ length }, (_, k) => +((first + k) * step).toPrecision(12));
}

export function extent(values) {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) [low, high] = [Math.min(low, value), Math.max(high, value)];
  return [low, high];
}

export function download(name, type, text) {
  const href = URL.createObjectURL(new Blob([text], { type }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

const shownIn = new Map();

// Most of a page stays the same from one answer to the next, and is then not laid out again.
export function fillIfNew(id, facts, children) {
  const key = JSON.stringify(facts);
  if (shownIn.get(id) !== key) byId(id).replaceChildren(...children());
  shownIn.set(id, key);
}
