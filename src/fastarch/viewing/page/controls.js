// A field and a slider for each parameter that is shown.

import { byId, element, option, roundStep, rounded, titled } from "./dom.js";

const SLIDER_STEPS = 500;

class Control {
  // `change` takes a value, and whether that is the last of a drag.
  constructor(parameter, change, remove) {
    this.parameter = parameter;
    const id = `value-${parameter.name}`;
    const described = { id, "aria-describedby": `${id}-message`, disabled: Boolean(parameter.link) };
    const label = element("label", { for: id, title: parameter.name }, element("span", { class: "group" }, parameter.group), parameter.words);
    const close = element("button", { class: "remove", "aria-label": `Hide ${parameter.words}` }, "×");
    close.onclick = remove;
    this.message = element("p", { id: `${id}-message`, class: "message", role: "alert" });
    const parts = parameter.choices ? this.choice(described, change, close) : this.number(described, change, close);
    const note = parameter.link ? `Linked: ${parameter.link}` : parameter.case && `The load case “${parameter.case}” sets its own.`;
    this.node = element("div", { class: "control" }, label, ...parts, ...(note ? [element("p", { class: "hint" }, note)] : []), this.message);
    this.show(parameter.value);
  }

  choice(described, change, close) {
    this.field = element("select", described, option("", "(default)"), ...this.parameter.choices.map((name) => option(name)));
    this.field.firstChild.hidden = this.parameter.value !== null;
    this.field.onchange = () => change(this.field.value || null, true);
    return [this.field, close];
  }

  number(described, change, close) {
    const { name, words, unit, range } = this.parameter;
    this.field = element("input", { ...described, type: "text", inputmode: "decimal", autocomplete: "off" });
    this.field.oninput = () => (this.isTyped = true);
    this.field.onchange = () => {
      const text = this.field.value.trim().replace("−", "-");
      if (!Number.isFinite(Number(text))) return this.refuse(`“${text}” is not a number; write one, with a decimal point and no unit.`);
      this.isTyped = false;
      change(text ? Number(text) : null, true);
    };
    this.slider = element("input", { id: `slider-${name}`, type: "range", "aria-label": titled(words, unit), disabled: described.disabled });
    this.setRange(...range);
    const slide = (isFinal) => () => {
      this.field.value = rounded(this.slider.valueAsNumber);
      this.isTyped = false;
      this.isSliding = !isFinal;
      change(this.slider.valueAsNumber, isFinal);
    };
    [this.slider.oninput, this.slider.onchange] = [slide(false), slide(true)];
    return [this.field, element("span", { class: "unit" }, unit), close, this.slider];
  }

  setRange(low, high) {
    const step = this.parameter.whole ? 1 : roundStep((high - low || 1) / SLIDER_STEPS);
    const onStep = (value, toward) => +(toward(value / step) * step).toPrecision(12);
    Object.assign(this.slider, { step, min: onStep(low, Math.ceil), max: onStep(high, Math.floor) });
    this.range = [low, high];
  }

  // What is being typed or slid is left alone, and so is a value that was refused.
  show(value) {
    if (this.isTyped || this.isSliding) return;
    this.field.value = rounded(value);
    if (!this.slider || value === null) return;
    const [low, high] = this.range;
    if (value < low || value > high) this.setRange(Math.min(low, value), Math.max(high, value));
    this.slider.value = value;
  }

  refuse(text) {
    this.message.textContent = text;
    this.field.setAttribute("aria-invalid", Boolean(text));
    this.isTyped = Boolean(text);
  }
}

export class Controls {
  constructor(change) {
    this.change = change;
    this.shown = new Map();
    byId("add").onchange = ({ target }) => {
      this.add(target.value).field.focus();
      target.value = "";
    };
  }

  // Those that were shown before stay.
  describe(parameters, first) {
    this.parameters = new Map(parameters.map((parameter) => [parameter.name, parameter]));
    const names = this.shown.size ? [...this.shown.keys()] : first;
    this.shown.clear();
    byId("controls").replaceChildren();
    names.filter((name) => this.parameters.has(name)).forEach((name) => this.add(name));
    const groups = new Map(parameters.map(({ group }) => [group, element("optgroup", { label: group })]));
    for (const { name, words, group } of parameters) groups.get(group).append(option(name, words));
    byId("add").replaceChildren(option("", "Any parameter or variable…"), ...groups.values());
  }

  add(name) {
    if (!this.shown.has(name)) {
      const remove = () => (this.shown.get(name).node.remove(), this.shown.delete(name), byId("add").focus());
      const control = new Control(this.parameters.get(name), (value, isFinal) => this.change(name, value, isFinal), remove);
      this.shown.set(name, control);
      byId("controls").append(control.node);
    }
    return this.shown.get(name);
  }

  show(values) {
    for (const [name, parameter] of this.parameters) parameter.value = values[name] ?? null;
    for (const [name, control] of this.shown) control.show(values[name] ?? null);
  }

  clearMessages() {
    for (const control of this.shown.values()) if (control.message.textContent) control.refuse("");
  }

  // Whether one sets nothing that the other does not, as a crown's depth beside the whole depth.
  isPartOf(name, whole) {
    const cells = this.parameters.get(whole)?.cells ?? [];
    return this.parameters.get(name)?.cells.every((cell) => cells.includes(cell));
  }
}
