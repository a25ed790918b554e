// What each kind of live figure draws, and the start that a click in it stands for.
"use strict";
/* exported SCENES */

/**
 * @typedef {object} Scene
 * @property {(model: Model, p: number[], orbits: Orbit[], canvases: Canvas[]) => void} fit
 * @property {(model: Model, p: number[], orbits: Orbit[], canvases: Canvas[]) => void} draw
 * @property {(model: Model, base: number[], point: number[], panel: number, panels: number) => number[]} startAt
 */

/** Evenly spaced from 0 to 1. @param {number} intervals */
function shares(intervals) {
  return Array.from({ length: intervals + 1 }, (_, i) => i / intervals);
}

/** Joins segments that share an end, so that dashes run on. @param {number[][][]} segments */
function joinSegments(segments) {
  /** @type {Map<string, number[][][]>} */
  const byEnd = new Map();
  for (const segment of segments) {
    for (const end of segment) byEnd.set(String(end), [...(byEnd.get(String(end)) ?? []), segment]);
  }
  const unused = new Set(segments);
  /** @param {number[][]} line */
  const extend = (line) => {
    for (;;) {
      const end = String(line[line.length - 1]);
      const next = byEnd.get(end)?.find((segment) => unused.has(segment));
      if (!next) return line;
      unused.delete(next);
      line.push(next[String(next[0]) === end ? 1 : 0]);
    }
  };
  return segments.flatMap((segment) => (unused.delete(segment) ? [extend(extend([...segment]).reverse())] : []));
}

/** @param {Model} model @param {number[]} p @param {Canvas} canvas */
function drawFlow(model, p, canvas) {
  /** @param {number[]} share */
  const at = ([u, v]) => [canvas.x.at(u), canvas.y.at(v)];
  const sizes = [canvas.x, canvas.y].map((scale) => scale.high - scale.low);
  for (const u of shares(18).slice(1)) {
    for (const v of shares(13).slice(1)) {
      const point = at([u - 0.5 / 18, v - 0.5 / 13]);
      const rates = model.rates(0, point, p);
      const time = 1e-6 / Math.hypot(...rates.map((rate, i) => rate / (Math.abs(point[i]) || sizes[i])));
      canvas.arrow(point, point.map((value, i) => value + time * rates[i]), { ...INK, colour: 0xbdbdbd }, 11);
    }
  }
  for (const i of [0, 1]) {
    const lines = joinSegments(zeroSegments((u, v) => model.rates(0, at([u, v]), p)[i])).map((line) => line.map(at));
    const axis = shares(7).map((share) => at([share, share]).map((value, k) => (k === i ? 0 : value)));
    if (axis.every((point) => !model.rates(0, point, p)[i])) lines.push(axis);
    canvas.stroke(lines, model.pens[i + 1], "nullcline");
  }
}

/** @param {Model} model @param {number[]} p @param {Canvas} canvas */
function planarEquilibria(model, p, canvas) {
  const seeds = shares(8).flatMap((u) => shares(8).map((v) => [canvas.x.at(u), canvas.y.at(v)]));
  return model.planar ? findEquilibria(model, p, seeds, [canvas.x, canvas.y].map(({ low, high }) => high - low)) : [];
}

/** @param {Model} model @param {Orbit[]} orbits @param {number} state */
function valuesOf(model, orbits, state) {
  return orbits.filter((orbit) => model.isMap || !orbit.stopped).flatMap((orbit) => orbit.x.map((x) => x[state]));
}

/** @type {Scene} */
const PHASE = {
  fit(model, p, orbits, [canvas]) {
    const scales = [canvas.x, canvas.y];
    for (const scale of scales) scale.fit([]);
    const equilibria = planarEquilibria(model, p, canvas);
    scales.forEach((scale, k) => {
      const values = [...valuesOf(model, orbits, model.shown[k]), ...equilibria.map(({ at }) => at[k])];
      if (!model.fixed[k]) scale.fit(values);
    });
  },
  draw(model, p, orbits, [canvas]) {
    if (model.planar && !model.isMap) drawFlow(model, p, canvas);
    for (const orbit of orbits) {
      const line = orbit.x.map((x) => model.shown.map((state) => x[state]));
      if (model.isMap) canvas.dots(line, model.pens[0], "orbit");
      else canvas.stroke([line], model.pens[0], "orbit");
      const [x, y] = canvas.place(line[0]);
      const away = line.map((point) => canvas.place(point)).findIndex(([u, v]) => Math.hypot(u - x, v - y) > 25);
      if (!model.isMap && away > 0 && away + 1 < line.length) canvas.arrow(line[away], line[away + 1], INK, 0);
      canvas.marker(line[0], "start");
    }
    for (const { at, kind } of planarEquilibria(model, p, canvas)) canvas.marker(at, kind);
  },
  startAt: (model, base, point) => base.map((value, state) => point[model.shown.indexOf(state)] ?? value),
};

/**
 * The positions in `model.shown` that a panel holds.
 * @param {Model} model @param {number} panel @param {number} panels
 */
function seriesOf(model, panel, panels) {
  return panels > 1 ? [panel] : [...model.shown.keys()];
}

/** @type {Scene} */
const TIME = {
  fit(model, p, orbits, canvases) {
    canvases.forEach((canvas, panel) => {
      const series = model.fixed[1] ? [] : seriesOf(model, panel, canvases.length);
      canvas.y.fit(series.flatMap((k) => valuesOf(model, orbits, model.shown[k])));
    });
  },
  draw(model, p, orbits, canvases) {
    canvases.forEach((canvas, panel) => {
      for (const k of seriesOf(model, panel, canvases.length)) {
        const lines = orbits.map((orbit) => orbit.x.map((x, i) => [orbit.t[i], x[model.shown[k]]]));
        const pen = model.isMap ? { ...model.pens[k], width: 0.7 } : model.pens[k];
        for (const line of lines) canvas.stroke([line], pen, "series");
        if (model.isMap) canvas.dots(lines.flat(), pen, "generations");
      }
    });
  },
  // The height of the click becomes the start of the state whose own start is nearest to it.
  startAt(model, base, [, height], panel, panels) {
    const states = seriesOf(model, panel, panels).map((k) => model.shown[k]);
    const nearest = states.reduce((a, b) => (Math.abs(base[b] - height) < Math.abs(base[a] - height) ? b : a));
    return base.map((value, state) => (state === nearest ? height : value));
  },
};

/** @type {Scene} */
const COBWEB = {
  fit(model, p, orbits, [canvas]) {
    if (!model.fixed[0]) for (const scale of [canvas.x, canvas.y]) scale.fit(valuesOf(model, orbits, 0));
  },
  draw(model, p, orbits, [canvas]) {
    const { low, high } = canvas.x;
    canvas.stroke([[[low, low], [high, high]]], model.pens[2], "diagonal");
    for (const orbit of orbits) {
      const web = orbit.x.slice(1).flatMap(([next], i) => [[orbit.x[i][0], next], [next, next]]);
      const foot = [orbit.x[0][0], model.nonnegative[0] ? canvas.y.low : orbit.x[0][0]];
      canvas.stroke([[foot, ...web]], model.pens[0], "cobweb");
      canvas.marker(foot, "start");
    }
    const places = shares(400).map((share) => canvas.x.at(share));
    canvas.stroke([places.map((x) => [x, model.rates(0, [x], p)[0]])], model.pens[1], "map");
    const seeds = shares(40).map((share) => [canvas.x.at(share)]);
    for (const { at, kind } of findEquilibria(model, p, seeds, [high - low])) canvas.marker([at[0], at[0]], kind);
  },
  startAt: (model, base, [x]) => [x],
};

const SCENES = { phase: PHASE, time: TIME, cobweb: COBWEB };
