// The bridge to scale: the shapes that the plots draw, with handles on the loads.

import { COLOURS, byId, element, extent, fillIfNew, roundStep, rounded, shape, ticks } from "./dom.js";

const MARGIN = { left: 42, right: 16, top: 16, bottom: 24 };
const PERIOD_MS = 2400;
const REACH = 30; // pixels within which a section is pointed at
const DASHES = { dashed: "5 3", dotted: "2 3" };
const ANCHORS = { left: "start", center: "middle", right: "end" };
const MARKERS = {
  s: (r) => `m${-r},${-r}h${2 * r}v${2 * r}h${-2 * r}z`,
  D: (r) => `m0,${-1.3 * r}l${1.3 * r},${1.3 * r}l${-1.3 * r},${1.3 * r}l${-1.3 * r},${-1.3 * r}z`,
  "^": (r) => `m0,${-1.3 * r}l${1.3 * r},${2.3 * r}h${-2.6 * r}z`,
  o: (r) => `m${-r},0a${r},${r} 0 1 0 ${2 * r},0a${r},${r} 0 1 0 ${-2 * r},0`,
};

// The least and the greatest x, for part 0, or y.
function reachOf(shapes, part) {
  let [low, high] = [Infinity, -Infinity];
  for (const run of shapes.flatMap((item) => item.runs)) {
    for (let k = part; k < run.length; k += 2) {
      low = Math.min(low, run[k]);
      high = Math.max(high, run[k]);
    }
  }
  return [low, high];
}

const tenths = (value) => Math.round(10 * value) / 10;

function paint(item) {
  const fill = item.is_hatched ? "#d5dade" : (item.fill ?? "none");
  return { fill, stroke: item.stroke, "stroke-width": Math.max(1.2 * item.width, 0.6), "stroke-dasharray": DASHES[item.dash] };
}

function marker(item) {
  return (MARKERS[item.marker] ?? MARKERS.o)(item.marker === "." ? item.size : Math.max(0.7 * item.size, 3.5));
}

function arrow([[x0, y0], [x, y]], item) {
  const angle = Math.atan2(y - y0, x - x0);
  const size = Math.min(item.width > 1 ? 8 : 4, Math.hypot(x - x0, y - y0));
  const barb = (turn) => `${x - size * Math.cos(angle + turn)},${y - size * Math.sin(angle + turn)}`;
  return `M${x0},${y0}L${x},${y}M${barb(0.4)}L${x},${y}L${barb(-0.4)}`;
}

export class Drawing {
  // `on` has move(handle, place, isFinal) and point(member, position).
  constructor(on) {
    this.on = on;
    this.svg = byId("drawing");
    [this.grid, this.body, this.grips] = [shape("g"), shape("g"), shape("g")];
    this.spot = shape("circle", { r: 7, fill: "none", stroke: COLOURS.blue, "stroke-width": 2, visibility: "hidden" });
    this.svg.append(this.grid, this.body, this.spot, this.grips);
    this.handles = new Map();
    this.moving = [];
    this.svg.onpointermove = (event) => (this.drag ? this.follow(event, false) : this.pointAt(event));
    this.svg.onpointerup = this.svg.onpointercancel = (event) => this.drag && this.follow(event, true);
    new ResizeObserver(([{ contentRect }]) => {
      this.size = contentRect;
      if (this.answer) this.show(this.answer, this.length);
    }).observe(this.svg);
    byId("moves").checked = !matchMedia("(prefers-reduced-motion: reduce)").matches;
    const animate = () => (this.sway(), requestAnimationFrame(animate));
    animate();
  }

  show(answer, length) {
    [this.answer, this.length] = [answer, length];
    byId("picture").hidden = !answer.scene;
    if (!answer.scene) return;
    const shapes = [...answer.scene.shapes].sort((a, b) => a.z - b.z);
    if (!this.drag) this.fit(shapes, answer.scene.unit);
    this.unit = answer.scene.unit;
    this.moving = [];
    this.body.replaceChildren(...shapes.map((item) => this.drawn(item)));
    this.sway();
    this.showHandles(answer.handles, shapes);
    this.showLegend(shapes);
  }

  fit(shapes, unit) {
    const { width, height } = this.size?.width ? this.size : this.svg.getBoundingClientRect();
    const [[left, right], [bottom, top]] = [0, 1].map((part) => reachOf(shapes, part).map((end) => end * unit));
    const [across, down] = [width - MARGIN.left - MARGIN.right, height - MARGIN.top - MARGIN.bottom];
    const scale = Math.max(Math.min(across / (right - left) / 1.04, down / (top - bottom || 1e-9)), 1e-30);
    const x = MARGIN.left + (across - scale * (left + right)) / 2;
    const y = MARGIN.top + (down + scale * (bottom + top)) / 2;
    this.view = { scale, x, y };
    const text = (at, words) => shape("text", { ...at, fill: COLOURS.faint }, words);
    const line = (d) => shape("path", { d, stroke: COLOURS.grid });
    const floor = height - MARGIN.bottom + 8;
    this.grid.replaceChildren(
      ...ticks((MARGIN.left - x) / scale, (width - 40 - x) / scale, width / 80).flatMap((tick) => [
        line(`M${x + scale * tick},0V${floor}`),
        text({ x: x + scale * tick, y: height - 3, "text-anchor": "middle" }, rounded(tick)),
      ]),
      ...ticks((y - floor) / scale, (y - 8) / scale, height / 80).flatMap((tick) => [
        line(`M${MARGIN.left - 4},${y - scale * tick}H${width}`),
        text({ x: MARGIN.left - 8, y: y - scale * tick + 4, "text-anchor": "end" }, rounded(tick)),
      ]),
      text({ x: width - 2, y: height - 3, "text-anchor": "end" }, this.length),
    );
  }

  pixel(x, y) {
    return [this.view.x + this.view.scale * x, this.view.y - this.view.scale * y];
  }

  pixels(run) {
    const pair = (_, k) => this.pixel(this.unit * run[2 * k], this.unit * run[2 * k + 1]).map(tenths);
    return Array.from({ length: run.length / 2 }, pair);
  }

  outline(item, runs) {
    if (item.kind === "line" || item.kind === "area") return runs.map((run) => this.polyline(run, item.kind === "area")).join("");
    const lines = runs.map((run) => this.pixels(run));
    if (item.kind === "marks") return lines.flatMap((line) => line.map((at) => `M${at}${marker(item)}`)).join("");
    return lines.map((line) => arrow(line, item)).join("");
  }

  polyline(run, isClosed) {
    const { x, y } = this.view;
    const scale = this.view.scale * this.unit;
    let path = "M";
    for (let k = 0; k < run.length; k += 2) path += `${tenths(x + scale * run[k])} ${tenths(y - scale * run[k + 1])} `;
    return isClosed ? `${path}z` : path;
  }

  drawn(item) {
    if (item.kind === "text") {
      const [[x, y]] = this.pixels(item.runs[0]);
      return shape("text", { x, y: y + (item.down === "center" ? 4 : -3), fill: item.fill, "text-anchor": ANCHORS[item.across] }, item.text);
    }
    const path = shape("path", { d: this.outline(item, item.runs), "data-label": item.label || null, ...paint(item) });
    if (item.rest) this.moving.push({ path, item, share: 1 });
    return path;
  }

  sway() {
    const isAtRest = this.answer?.is_whole && !this.drag; // a drag needs every frame for itself
    const share = byId("moves").checked && isAtRest ? 0.5 - 0.5 * Math.cos((2 * Math.PI * performance.now()) / PERIOD_MS) : 1;
    for (const moving of this.moving) {
      if (moving.share === share) continue;
      const { path, item } = moving;
      const runs = item.runs.map((run, k) => run.map((moved, j) => item.rest[k][j] + share * (moved - item.rest[k][j])));
      path.setAttribute("d", this.outline(item, runs));
      moving.share = share;
    }
  }

  showLegend(shapes) {
    const entry = (item) => {
      const d = item.kind === "marks" ? `M10,6${marker(item)}` : item.kind === "area" ? "M2,2h16v8h-16z" : "M2,6h16";
      return element("span", {}, shape("svg", {}, shape("path", { d, ...paint(item) })), item.label);
    };
    const labelled = new Map(shapes.filter((item) => item.label).map((item) => [item.label, item]));
    fillIfNew("legend", [...labelled.keys()], () => [...labelled.values()].map(entry));
  }

  // A handle stays the same element from answer to answer, and so keeps the focus.
  showHandles(handles, shapes) {
    for (const [load, { grip }] of this.handles) {
      if (!handles.some((handle) => handle.load === load)) (grip.remove(), this.handles.delete(load));
    }
    for (const handle of handles) {
      const grip = this.handles.get(handle.load)?.grip ?? this.newGrip(handle.load);
      const place = Object.values(handle.places)[0];
      this.handles.set(handle.load, { grip, handle, place });
      const points = shapes.filter((item) => item.load === handle.load).flatMap((item) => item.runs.flatMap((run) => this.pixels(run)));
      const [[left, right], [top, bottom]] = [0, 1].map((part) => extent(points.map((at) => at[part])));
      const box = { x: left - 9, y: top - 6, width: right - left + 18, height: bottom - top + 12 };
      const values = { "aria-valuenow": place, "aria-valuemin": handle.low, "aria-valuemax": handle.high };
      for (const [name, value] of Object.entries({ ...box, ...values })) grip.setAttribute(name, value);
    }
  }

  newGrip(load) {
    const hint = shape("title", {}, `Drag ${load}, or use the arrow keys`);
    const grip = shape("rect", { class: "handle", rx: 4, tabindex: 0, role: "slider", "aria-label": `Place of ${load}` }, hint);
    grip.onpointerdown = (event) => {
      this.drag = { ...this.handles.get(load), from: event.clientX, hasMoved: false };
      this.svg.setPointerCapture(event.pointerId);
    };
    grip.onkeydown = (event) => {
      const sense = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1 }[event.key];
      if (!sense) return;
      event.preventDefault();
      const own = this.handles.get(load);
      const step = roundStep((own.handle.high - own.handle.low || 1) / 200) * (event.shiftKey ? 10 : 1);
      own.place = this.moveTo(own.handle, own.place + sense * step, step / 1000, true);
    };
    this.grips.append(grip);
    return grip;
  }

  moveTo(handle, wanted, step, isFinal) {
    const place = Math.min(Math.max(+(Math.round(wanted / step) * step).toPrecision(12), handle.low), handle.high);
    this.on.move(handle, place, isFinal);
    return place;
  }

  follow(event, isFinal) {
    const drag = this.drag;
    drag.hasMoved ||= event.clientX !== drag.from;
    if (isFinal) this.drag = null;
    const wanted = drag.place + (event.clientX - drag.from) / this.view.scale;
    if (drag.hasMoved) this.moveTo(drag.handle, wanted, roundStep(0.2 / this.view.scale), isFinal);
  }

  pointAt(event) {
    const corner = this.svg.getBoundingClientRect();
    let nearest = { distance: REACH };
    for (const [member, { x, y }] of Object.entries(this.answer?.sections ?? {})) {
      x.forEach((_, position) => {
        const [across, down] = this.pixel(x[position], y[position]);
        const distance = Math.hypot(corner.left + across - event.clientX, corner.top + down - event.clientY);
        if (distance < nearest.distance) nearest = { distance, member, position };
      });
    }
    if (nearest.member) this.on.point(nearest.member, nearest.position);
  }

  mark(at) {
    this.spot.setAttribute("visibility", at ? "visible" : "hidden");
    if (at) this.pixel(at.x, at.y).forEach((value, part) => this.spot.setAttribute(["cx", "cy"][part], value));
  }
}
