// Connects each live figure to its sliders, the pointer and the keyboard. If that fails, the still figure stays.
"use strict";

/** Older orbits are dropped, so that a slider stays quick. */
const MOST_CLICKS = 12;

/** @type {Record<string, number[]>} */
const MOVES = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/** @param {number} value */
function briefly(value) {
  return String(Number(value.toPrecision(4)));
}

class LiveFigure {
  /** @param {HTMLElement} root @param {Model} model */
  constructor(root, model) {
    this.model = model;
    this.scene = SCENES[model.kind];
    this.svg = /** @type {SVGSVGElement} */ (root.querySelector("svg"));
    this.status = /** @type {HTMLElement} */ (root.querySelector(".status"));
    this.sliders = [...root.querySelectorAll("input")];
    const panels = [...root.querySelectorAll(".panel")];
    this.canvases = panels.map((panel, i) => new Canvas(panel, i + 1 === panels.length));
    this.values = [...model.values];
    /** @type {number[][]} */
    this.clicks = [];
    const [{ left, top, right, bottom }] = this.canvases;
    this.cursor = [left + 0.5 * (right - left), top + 0.35 * (bottom - top)];
    const paint = { stroke: "#d55e00", "stroke-width": 1.5 };
    this.crosshair = addElement(this.svg, "path", { class: "cursor", d: "M-8 0h16M0-8v16", ...paint });
    this.moveCursor([0, 0]);
    this.listen(root);
    this.reset();
  }

  /** @param {HTMLElement} root */
  listen(root) {
    this.svg.setAttribute("tabindex", "0");
    this.svg.setAttribute("role", "application");
    this.svg.addEventListener("click", (event) => {
      const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(this.svg.getScreenCTM()?.inverse());
      this.startAt([x, y]);
    });
    this.svg.addEventListener("keydown", (event) => {
      if (event.key in MOVES) this.moveCursor(MOVES[event.key].map((step) => step * (event.shiftKey ? 2 : 12)));
      else if (event.key === "Enter" || event.key === " ") this.startAt(this.cursor);
      else if (event.key === "Escape") this.reset();
      else return;
      event.preventDefault();
    });
    for (const slider of this.sliders) {
      slider.addEventListener("input", () => {
        this.values[Number(slider.dataset.parameter)] = slider.valueAsNumber;
        this.draw(true);
      });
    }
    root.querySelector("button")?.addEventListener("click", () => this.reset());
  }

  reset() {
    this.values = [...this.model.values];
    this.clicks = [];
    for (const slider of this.sliders) slider.valueAsNumber = this.values[Number(slider.dataset.parameter)];
    this.draw(true);
  }

  /** @param {number[]} by */
  moveCursor(by) {
    const [{ left, top, right }, { bottom }] = [this.canvases[0], this.canvases[this.canvases.length - 1]];
    const [x, y] = this.cursor.map((value, i) => value + by[i]);
    this.cursor = [Math.min(Math.max(x, left), right), Math.min(Math.max(y, top), bottom)];
    this.crosshair.setAttribute("transform", `translate(${this.cursor.join(" ")})`);
  }

  ownStarts() {
    return this.model.initial ? [this.model.initial(0, [], this.values)] : this.model.starts;
  }

  /** The start is rounded as it is shown, so that a reader can give it to Pop. @param {number[]} place */
  startAt(place) {
    const panel = this.canvases.findIndex((canvas) => canvas.contains(place));
    if (panel < 0) return;
    const base = this.ownStarts()[0] ?? this.model.nonnegative.map(() => 0);
    const point = this.canvases[panel].pointAt(place).map((value) => Number(briefly(value)));
    const start = this.scene.startAt(this.model, base, point, panel, this.canvases.length);
    if (start.some((value, i) => this.model.nonnegative[i] && value < 0)) return;
    this.clicks = [...this.clicks.slice(1 - MOST_CLICKS), start];
    this.draw(false);
  }

  /** The time for which the still figure's orbit ran, or ten turns at the speed of a start. @param {number[]} start */
  endOf(start) {
    const { model, values, canvases } = this;
    if (model.kind !== "phase") return model.to;
    if (model.isMap) return Math.max(model.to, model.from + 300);
    if (model.to > model.from) return model.to;
    const [{ x, y }] = canvases;
    const [u, v] = model.rates(model.from, start, values);
    return model.from + Math.min(100 / Math.hypot(u / (x.high - x.low), v / (y.high - y.low)), 1e4);
  }

  /** @param {boolean} refit The window follows the parameters, but does not jump under a click. */
  draw(refit) {
    const { model, values, canvases, scene } = this;
    const orbits = [...this.ownStarts(), ...this.clicks].map((x) => follow(model, values, x, this.endOf(x)));
    if (refit) scene.fit(model, values, orbits.slice(0, orbits.length - this.clicks.length), canvases);
    for (const canvas of canvases) canvas.clear();
    scene.draw(model, values, orbits, canvases);
    for (const slider of this.sliders) {
      slider.nextElementSibling?.replaceChildren(briefly(values[Number(slider.dataset.parameter)]));
    }
    const last = orbits[orbits.length - 1];
    const ends = this.clicks.length > 0 ? [0, last.t.length - 1] : [];
    const journey = ends.map((i) => `(${last.x[i].map(briefly).join(", ")}), t = ${briefly(last.t[i])}`).join(" → ");
    const warning = orbits.some((orbit) => orbit.stopped) ? this.status.dataset.stopped : "";
    this.status.textContent = `${journey} ${warning}`.trim();
  }
}

for (const root of document.querySelectorAll("div.live")) {
  if (!(root instanceof HTMLElement)) continue;
  new LiveFigure(root, Reflect.get(root, "popModel"));
  root.hidden = false;
  root.parentElement?.classList.add("running");
}
