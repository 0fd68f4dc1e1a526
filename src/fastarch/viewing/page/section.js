// One section's forces, in its domain of strength.

import { COLOURS, byId, extent, rounded, shape, ticks } from "./dom.js";
import { call, page } from "./server.js";

const MARGIN = { left: 54, right: 8, top: 16, bottom: 16 };

function drawDomain(svg, { sides, axial, moment, units }) {
  const domain = [...sides[0], ...[...sides[1]].reverse()];
  const { width, height } = svg.getBoundingClientRect();
  const [[least, most], [low, high]] = [axial, moment].map((own, part) => extent([own, ...domain.map((at) => at[part])]));
  const x = (value) => MARGIN.left + ((value - least) / (most - least || 1)) * (width - MARGIN.left - MARGIN.right);
  const y = (value) => MARGIN.top + ((high - value) / (high - low || 1)) * (height - MARGIN.top - MARGIN.bottom);
  const line = (points) => `M${points.map(([n, m]) => [x(n), y(m)]).join("L")}`;
  const text = (at, anchor, words) => shape("text", { ...at, "text-anchor": anchor, fill: COLOURS.faint }, words);
  svg.replaceChildren(
    shape("path", { d: line(domain), fill: "#e6e9ec" }),
    shape("path", { d: sides.map(line).join(""), fill: "none", stroke: COLOURS.ink }), // a domain may have no ends
    shape("path", { d: `M${x(least)},${y(0)}H${x(most)}M${x(0)},${y(low)}V${y(high)}`, stroke: "#aab2ba", "stroke-width": 0.6 }),
    ...ticks(least, most, 3)
      .filter((tick) => x(tick) < width - 70)
      .map((tick) => text({ x: x(tick), y: height - 2 }, "middle", rounded(tick))),
    ...ticks(low, high, 4).map((tick) => text({ x: MARGIN.left - 5, y: y(tick) + 4 }, "end", rounded(tick))),
    text({ x: 4, y: 10 }, "start", `M (${units.moment})`),
    text({ x: width, y: height - 2 }, "end", `N (${units.force})`),
    shape("circle", { cx: x(axial), cy: y(moment), r: 4, fill: COLOURS.red }),
  );
}

export class Section {
  constructor(drawing) {
    this.drawing = drawing;
    this.places = [];
    this.chosen = null;
    byId("section-number").oninput = (event) => this.choose(event.target.valueAsNumber);
  }

  // The same one stays chosen. It is described again when a drag ends.
  show(answer) {
    if (!answer.sections) return this.drawing.mark(null);
    this.places = Object.entries(answer.sections).flatMap(([member, { numbers, x, y }]) =>
      numbers.map((section, position) => ({ member, section, position, x: x[position], y: y[position] })),
    );
    byId("section").hidden = !this.places.length;
    byId("section-number").max = this.places.length - 1;
    if (this.chosen !== null && this.places.length) this.choose(Math.min(this.chosen, this.places.length - 1));
    else this.drawing.mark(null);
  }

  pointAt(member, position) {
    const index = this.places.findIndex((place) => place.member === member && place.position === position);
    if (index !== this.chosen) this.choose(index);
  }

  async choose(index) {
    this.chosen = byId("section-number").value = index;
    this.drawing.mark(this.places[index]);
    this.isWanted = true;
    if (this.isAsking) return;
    this.isAsking = true;
    while (this.isWanted && this.places[this.chosen]) {
      this.isWanted = false;
      const { member, section } = this.places[this.chosen];
      const { found } = await call("section", { page, member, section });
      if (found) this.describe(member, section, found);
    }
    this.isAsking = false;
  }

  describe(member, section, found) {
    const { force, length, moment } = found.units;
    const where = `${member === "deck" ? "Deck section" : "Section"} ${section}, x = ${rounded(+found.x.toFixed(9), 4)} ${length}`;
    const forces = [["N", found.axial, force], ["M", found.moment, moment], ["Q", found.shear, force]];
    const listed = forces.map(([name, value, unit]) => `${name}\u00a0${rounded(value, 4)}\u00a0${unit}`).join(", ");
    byId("section-forces").textContent = `${where}, at collapse: ${listed}`;
    drawDomain(byId("domain"), found);
  }
}
