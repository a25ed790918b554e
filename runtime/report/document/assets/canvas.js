// Draws in a panel of the SVG that Pop laid out.
"use strict";
/* exported Canvas, INK, addElement */

/** @type {Pen} */
const INK = { colour: 0x1a1a1a, width: 0.8, dashes: [] };

class Scale {
  /** @param {string} description The ends of the window, then "log" if it is logarithmic. */
  constructor(description) {
    const words = description.split(" ");
    this.first = [Number(words[0]), Number(words[1])];
    this.low = this.first[0];
    this.high = this.first[1];
    this.log = words.length > 2;
  }

  /** @param {number} value */
  share(value) {
    if (this.log) return Math.log(value / this.low) / Math.log(this.high / this.low);
    return (value - this.low) / (this.high - this.low);
  }

  /** @param {number} share */
  at(share) {
    return this.log ? this.low * (this.high / this.low) ** share : this.low + share * (this.high - this.low);
  }

  /** The first window, grown to hold the values, but by no more than ten times its length. @param {number[]} values */
  fit(values) {
    const [low, high] = this.first;
    const length = high - low;
    [this.low, this.high] = this.first;
    for (const value of this.log ? [] : values) {
      if (value > high) this.high = Math.max(this.high, Math.min(value + 0.08 * (value - low), high + 10 * length));
      if (value < low && low !== 0) this.low = Math.min(this.low, Math.max(value - 0.08 * length, low - 10 * length));
    }
  }

  ticks() {
    const [low, high] = this.log ? [Math.log10(this.low), Math.log10(this.high)] : [this.low, this.high];
    const unit = 10 ** Math.floor(Math.log10((high - low) / 7));
    const step = unit * ([1, 2, 5].find((multiple) => (high - low) / (multiple * unit) <= 7) ?? 10);
    const first = Math.ceil(low / step - 1e-9);
    const marks = Array.from({ length: Math.floor(high / step + 1e-9) - first + 1 }, (_, i) => (first + i) * step);
    return marks.map((mark) => Number(this.log ? (10 ** mark).toPrecision(2) : mark.toPrecision(10)));
  }
}

/** @param {Element} parent @param {string} tag @param {Record<string, string | number>} attributes */
function addElement(parent, tag, attributes) {
  const element = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  return parent.appendChild(element);
}

/** @param {Pen} pen */
function colourOf(pen) {
  return `#${pen.colour.toString(16).padStart(6, "0")}`;
}

class Canvas {
  /** @param {Element} panel @param {boolean} lowest It has the labels of the horizontal ticks. */
  constructor(panel, lowest) {
    this.panel = panel;
    this.lowest = lowest;
    const frame = (panel.getAttribute("data-frame") ?? "").split(" ").map(Number);
    this.left = frame[0];
    this.top = frame[1];
    this.right = frame[2];
    this.bottom = frame[3];
    this.x = new Scale(panel.getAttribute("data-x") ?? "");
    this.y = new Scale(panel.getAttribute("data-y") ?? "");
    const size = { width: this.right - this.left + 2, height: this.bottom - this.top + 2 };
    const corner = { x: this.left - 1, y: this.top - 1 };
    // An inner SVG cuts the lines at the frame.
    const viewBox = `${corner.x} ${corner.y} ${size.width} ${size.height}`;
    this.lines = addElement(panel, "svg", { ...corner, ...size, viewBox });
    this.marks = addElement(panel, "g", {});
  }

  /** @param {number[]} point In the data. */
  place([x, y]) {
    const [across, up] = [this.x.share(x), this.y.share(y)];
    return [this.left + across * (this.right - this.left), this.bottom - up * (this.bottom - this.top)];
  }

  /** @param {number[]} place On the page. */
  pointAt([x, y]) {
    const [across, up] = [(x - this.left) / (this.right - this.left), (this.bottom - y) / (this.bottom - this.top)];
    return [this.x.at(across), this.y.at(up)];
  }

  /** @param {number[]} place */
  contains([x, y]) {
    return x >= this.left - 0.5 && x <= this.right + 0.5 && y >= this.top - 0.5 && y <= this.bottom + 0.5;
  }

  clear() {
    this.lines.replaceChildren();
    this.marks.replaceChildren();
    for (const [name, scale] of Object.entries({ x: this.x, y: this.y })) {
      const description = `${scale.low} ${scale.high}${scale.log ? " log" : ""}`;
      if (description === this.panel.getAttribute(`data-${name}`)) continue;
      this.panel.setAttribute(`data-${name}`, description);
      this.drawTicks();
    }
  }

  drawTicks() {
    const group = this.panel.querySelector(".ticks") ?? this.panel;
    group.replaceChildren();
    /** @param {number} value @param {number} x @param {number} y @param {string} anchor */
    const label = (value, x, y, anchor) => {
      const text = Math.abs(value) >= 1e5 || String(value).length > 6 ? value.toExponential() : String(value);
      addElement(group, "text", { x, y, "font-size": 11, "text-anchor": anchor }).textContent = text.replace("-", "−");
    };
    let d = "";
    for (const tick of this.x.ticks()) {
      const [x] = this.place([tick, this.y.low]);
      d += `M${x} ${this.bottom}v4`;
      if (this.lowest) label(tick, x, this.bottom + 18, "middle");
    }
    for (const tick of this.y.ticks()) {
      const [, y] = this.place([this.x.low, tick]);
      d += `M${this.left} ${y}h-4`;
      label(tick, this.left - 8, y + 4, "end");
    }
    addElement(group, "path", { d, stroke: colourOf(INK), "stroke-width": INK.width });
  }

  /** The pen lifts at a point that is not finite. @param {number[][][]} lines @param {Pen} pen @param {string} role */
  stroke(lines, pen, role) {
    let d = "";
    for (const line of lines) {
      let command = "M";
      for (const place of line.map((point) => this.place(point))) {
        const drawable = place.every((value) => Math.abs(value) < 1e6);
        if (drawable) d += `${command}${place[0].toFixed(2)} ${place[1].toFixed(2)}`;
        command = drawable ? "L" : "M";
      }
    }
    const paint = { stroke: colourOf(pen), "stroke-width": pen.width, "stroke-dasharray": pen.dashes.join(" ") };
    addElement(this.lines, "path", { class: role, d, fill: "none", ...paint });
  }

  /** @param {number[][]} points @param {Pen} pen @param {string} role */
  dots(points, pen, role) {
    const width = points.length > 200 ? 1.6 : 4;
    this.stroke(points.map((point) => [point, point]), { ...pen, width, dashes: [] }, role);
  }

  /**
   * @param {number[]} point @param {number[]} toward A later point.
   * @param {Pen} pen @param {number} shaft Its length; 0 for a larger head alone.
   */
  arrow(point, toward, pen, shaft) {
    const [[x, y], [u, v]] = [this.place(point), this.place(toward)];
    const angle = (Math.atan2(v - y, u - x) * 180) / Math.PI;
    if (!this.contains([x, y]) || Number.isNaN(angle) || (u === x && v === y)) return;
    const d = shaft > 0 ? `M${-shaft / 2} 0h${shaft}l-3.5 1.3v-2.6l3.5 1.3` : "M4 0l-7 2.6l1.5-2.6l-1.5-2.6z";
    const paint = { fill: colourOf(pen), stroke: colourOf(pen), "stroke-width": 0.7 };
    addElement(this.lines, "path", { d, transform: `translate(${x} ${y}) rotate(${angle})`, ...paint });
  }

  /** @param {number[]} point @param {Equilibrium["kind"] | "start"} kind */
  marker(point, kind) {
    const [x, y] = this.place(point);
    if (!this.contains([x, y])) return;
    const ink = colourOf(INK);
    const role = kind === "start" ? kind : `equilibrium ${kind}`;
    const paint = { fill: kind === "stable" || kind === "start" ? ink : "#fff", stroke: ink, "stroke-width": 1.4 };
    const group = addElement(this.marks, "g", { class: role, ...paint });
    if (kind === "start") addElement(group, "path", { d: `M${x - 2} ${y - 2}h4v4h-4z` });
    else if (kind === "undecided") addElement(group, "path", { d: `M${x} ${y - 5}l5 5l-5 5l-5-5z` });
    else addElement(group, "circle", { cx: x, cy: y, r: 4.5 });
    if (kind === "saddle") addElement(group, "path", { d: `M${x} ${y - 4.5}a4.5 4.5 0 0 0 0 9z`, fill: ink });
  }
}
