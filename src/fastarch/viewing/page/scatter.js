// Points on a canvas, which can be pointed at, boxed, and walked through with the keyboard.

import { COLOURS, extent, rounded, ticks } from "./dom.js";

const MARGIN = { left: 84, right: 16, top: 10, bottom: 42 };
const REACH = 14; // pixels
const MOST_LABELS = 24;

// From values to pixels, and back. Words stand at whole numbers.
function axisOf(values, from, to, isLog) {
  const words = typeof values[0] === "string" ? [...new Set(values)].sort() : null;
  const numbers = new Map(words?.map((word, k) => [word, k]));
  const along = words ? (word) => numbers.get(word) : isLog ? Math.log10 : (value) => value;
  const [least, most] = extent(values.map(along).filter(Number.isFinite));
  const room = words ? 0.5 : 0.03 * (most - least) || 0.05 * Math.abs(most) || 1;
  const [low, high] = [least - room, most + room];
  const count = Math.abs(to - from) / 70;
  const logMarks = () => (high - low > 1.5 ? ticks(low, high, count).filter(Number.isInteger).map((power) => 10 ** power) : ticks(10 ** low, 10 ** high, count));
  return {
    marks: words ? words.filter((_, k) => k % Math.ceil(words.length / MOST_LABELS) === 0) : isLog ? logMarks() : ticks(low, high, count),
    pixel: (value) => from + ((along(value) - low) / (high - low)) * (to - from),
    value: words ? null : (pixel) => (isLog ? (power) => 10 ** power : (value) => value)(low + ((pixel - from) / (to - from)) * (high - low)),
  };
}

export class Scatter {
  // `on` has point(k), open(k) and box(xRange, yRange); a range is null on an axis of words.
  constructor(canvas, on) {
    Object.assign(this, { canvas, on, x: [], y: [], chosen: null, backdrop: document.createElement("canvas") });
    const at = (event) => [event.offsetX, event.offsetY];
    canvas.onpointerdown = (event) => ((this.corner = at(event)), canvas.setPointerCapture(event.pointerId));
    canvas.onpointermove = (event) => (this.corner ? this.paint(at(event)) : this.choose(this.nearest(at(event))));
    canvas.onpointerup = (event) => this.release(at(event));
    canvas.onkeydown = (event) => this.walk(event);
    new ResizeObserver(() => this.shown && this.show(...this.shown)).observe(canvas);
  }

  show(points, titles, isLog) {
    this.shown = [points, titles, isLog];
    const { width, height } = this.canvas.getBoundingClientRect();
    for (const canvas of [this.canvas, this.backdrop]) Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
    this.across = axisOf(points.x, MARGIN.left, width - MARGIN.right, false);
    this.up = axisOf(points.y, height - MARGIN.bottom, MARGIN.top, isLog);
    [this.x, this.y] = [points.x.map(this.across.pixel), points.y.map(this.up.pixel)];
    const pen = this.backdrop.getContext("2d");
    pen.scale(devicePixelRatio, devicePixelRatio);
    this.drawAxes(pen, width, height, titles);
    const radius = this.x.length > 3000 ? 1.4 : 3;
    Object.assign(pen, { fillStyle: COLOURS.blue, globalAlpha: this.x.length > 3000 ? 0.45 : 0.65 });
    this.x.forEach((x, k) => (pen.beginPath(), pen.arc(x, this.y[k], radius, 0, 2 * Math.PI), pen.fill()));
    this.choose(null);
  }

  drawAxes(pen, width, height, [xTitle, yTitle]) {
    const [floor, edge] = [height - MARGIN.bottom, width - MARGIN.right];
    const write = (words, x, y, textAlign, most) => (Object.assign(pen, { fillStyle: COLOURS.ink, textAlign }), pen.fillText(words, x, y, most));
    const rule = (...box) => ((pen.fillStyle = COLOURS.grid), pen.fillRect(...box));
    pen.font = "12px system-ui, sans-serif";
    for (const mark of this.across.marks) {
      rule(this.across.pixel(mark), MARGIN.top, 1, floor - MARGIN.top);
      write(rounded(mark), this.across.pixel(mark), floor + 15, "center", (edge - MARGIN.left) / this.across.marks.length - 4);
    }
    for (const mark of this.up.marks) {
      rule(MARGIN.left, this.up.pixel(mark), edge - MARGIN.left, 1);
      write(rounded(mark), MARGIN.left - 6, this.up.pixel(mark) + 4, "right", MARGIN.left - 24);
    }
    write(xTitle, (MARGIN.left + edge) / 2, height - 6, "center");
    pen.save();
    pen.rotate(-Math.PI / 2);
    write(yTitle, -floor / 2, 12, "center");
    pen.restore();
  }

  paint(opposite) {
    const pen = this.canvas.getContext("2d");
    pen.resetTransform();
    pen.clearRect(0, 0, this.canvas.width, this.canvas.height);
    if (this.backdrop.width && this.backdrop.height) pen.drawImage(this.backdrop, 0, 0);
    pen.scale(devicePixelRatio, devicePixelRatio);
    Object.assign(pen, { strokeStyle: COLOURS.red, lineWidth: 2 });
    if (opposite) pen.strokeRect(...this.corner, opposite[0] - this.corner[0], opposite[1] - this.corner[1]);
    else if (this.chosen !== null) (pen.beginPath(), pen.arc(this.x[this.chosen], this.y[this.chosen], 6, 0, 2 * Math.PI), pen.stroke());
  }

  least(cost, most) {
    let [best, lowest] = [null, most];
    this.x.forEach((x, k) => {
      const own = cost(x, this.y[k]);
      if (own < lowest) [best, lowest] = [k, own];
    });
    return best;
  }

  nearest([across, down]) {
    return this.least((x, y) => Math.hypot(x - across, y - down), REACH);
  }

  choose(k) {
    this.chosen = k;
    this.paint();
    this.on.point(k);
  }

  release(at) {
    const corner = this.corner;
    this.corner = null;
    if (!corner) return;
    if (Math.hypot(at[0] - corner[0], at[1] - corner[1]) < 6) return this.nearest(at) === null || this.on.open(this.nearest(at));
    const range = (axis, part) => axis.value && [corner[part], at[part]].map(axis.value).sort((a, b) => a - b);
    this.paint();
    this.on.box(range(this.across, 0), range(this.up, 1));
  }

  // The first key goes to the lowest point.
  walk(event) {
    if (event.key === "Enter" && this.chosen !== null) return this.on.open(this.chosen);
    const way = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[event.key];
    if (!way) return;
    event.preventDefault();
    if (this.chosen === null) return this.choose(this.least((x, y) => (Number.isFinite(y) ? -y : Infinity), Infinity));
    const [x0, y0] = [this.x[this.chosen], this.y[this.chosen]];
    const cost = (x, y) => {
      const ahead = (x - x0) * way[0] + (y - y0) * way[1];
      return ahead > 0.5 ? ahead + 3 * Math.abs((x - x0) * way[1] - (y - y0) * way[0]) : Infinity;
    };
    this.choose(this.least(cost, Infinity) ?? this.chosen);
  }
}
