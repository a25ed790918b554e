// Orbits, nullclines and equilibria, computed in the page.
"use strict";
/* exported follow, zeroSegments, findEquilibria */

/**
 * @typedef {(t: number, x: number[], p: number[]) => number[]} Formulas
 * @typedef {{colour: number, width: number, dashes: number[]}} Pen
 * @typedef {{t: number[], x: number[][], stopped: boolean}} Orbit
 * @typedef {{at: number[], kind: "stable" | "unstable" | "saddle" | "undecided"}} Equilibrium
 *
 * @typedef {object} Model As report/document/live.cpp writes it.
 * @property {"phase" | "time" | "cobweb"} kind
 * @property {boolean} isMap
 * @property {boolean} planar Two states, and no `t`.
 * @property {number[]} nonnegative
 * @property {number[]} values Of the parameters.
 * @property {number[]} shown
 * @property {number[][]} starts
 * @property {Pen[]} pens
 * @property {number} from
 * @property {number} to
 * @property {number[]} fixed Whether the user set the horizontal and the vertical window.
 * @property {Formulas} rates
 * @property {Formulas | null} initial
 */

// Dormand and Prince's pair of orders 5 and 4. The last stage is taken at the new state.
const NODES = [0, 1 / 5, 3 / 10, 4 / 5, 8 / 9, 1, 1];
const STAGES = [
  [],
  [1 / 5],
  [3 / 40, 9 / 40],
  [44 / 45, -56 / 15, 32 / 9],
  [19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729],
  [9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656],
  [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84],
];
const ERROR = [71 / 57600, 0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40];
const TOLERANCE = 1e-8;
const MOST_STEPS = 60000;

/**
 * One step, and its error as a multiple of the tolerance. For a population that is purely relative, so that a rare
 * species comes back at the right time.
 * @param {Model} model @param {number[]} p @param {number} t @param {number[]} x @param {number} h
 */
function tryStep(model, p, t, x, h) {
  /** @type {number[][]} */
  const slopes = [];
  /** @param {number[]} weights @param {number} i */
  const change = (weights, i) => h * weights.reduce((sum, weight, k) => sum + weight * slopes[k][i], 0);
  let next = x;
  STAGES.forEach((weights, stage) => {
    next = x.map((value, i) => value + change(weights, i));
    const inDomain = next.map((value, i) => (model.nonnegative[i] ? Math.max(value, 0) : value));
    // A rate such as x ln x has no value at 0, but tends to 0 there.
    const rates = model.rates(t + NODES[stage] * h, inDomain, p);
    slopes.push(rates.map((rate, i) => (inDomain[i] === 0 && Number.isNaN(rate) ? 0 : rate)));
  });
  const errors = x.map((value, i) => {
    const floor = !model.nonnegative[i] || value === 0 ? 1e-6 : 1e-290;
    return Math.abs(change(ERROR, i)) / (TOLERANCE * Math.max(Math.abs(value), Math.abs(next[i]), floor));
  });
  return { next, error: Math.max(...errors) };
}

/**
 * It is `stopped` if it blows up, leaves the domain, or needs too many steps.
 * @param {Model} model @param {number[]} p @param {number[]} start @param {number} to
 * @returns {Orbit}
 */
function follow(model, p, start, to) {
  const orbit = { t: [model.from], x: [start], stopped: false };
  const longest = (to - model.from) / 400;
  let [t, x, h] = [model.from, start, longest / 100];
  for (let steps = 0; t < to && steps < MOST_STEPS; steps++) {
    const length = model.isMap ? 1 : Math.min(h, longest, to - t);
    const { next, error } = model.isMap ? { next: model.rates(t, x, p), error: 0 } : tryStep(model, p, t, x, length);
    h = length * (error >= 0 ? Math.min(5, Math.max(0.2, 0.9 * error ** -0.2)) : 0.2);
    if (t + length === t) break;
    if (!(error <= 1)) continue;
    if (!next.every(Number.isFinite)) break;
    if (next.some((value, i) => model.nonnegative[i] && value < -1e-280)) break;
    [t, x] = [length === to - t ? to : t + length, next];
    orbit.t.push(t);
    orbit.x.push(x);
  }
  orbit.stopped = t < to;
  return orbit;
}

/**
 * The pieces of the curve f = 0 in the unit square, by marching squares. A change of sign at a pole is left out.
 * @param {(u: number, v: number) => number} f
 */
function zeroSegments(f) {
  const cells = 70;
  const marks = Array.from({ length: cells + 1 }, (_, i) => 1e-7 + (i / cells) * (1 - 3e-7));
  const nodes = marks.map((u) => marks.map((v) => [u, v * (1 + 1e-7), f(u, v * (1 + 1e-7))]));
  /** @type {number[][][]} */
  const segments = [];
  for (let i = 0; i < cells; i++) {
    for (let j = 0; j < cells; j++) {
      const corners = [nodes[i][j], nodes[i + 1][j], nodes[i + 1][j + 1], nodes[i][j + 1]];
      const roots = corners.flatMap((corner, k) => rootBetween(f, corner, corners[(k + 1) % 4]));
      for (let k = 0; k + 1 < roots.length; k += 2) segments.push([roots[k], roots[k + 1]]);
    }
  }
  return segments;
}

/**
 * No point or one. Each end is a place followed by the value there.
 * @param {(u: number, v: number) => number} f @param {number[]} a @param {number[]} b
 */
function rootBetween(f, a, b) {
  if (!(a[2] * b[2] < 0)) return [];
  const small = 1e-2 * Math.max(Math.abs(a[2]), Math.abs(b[2]));
  let [low, high] = a[2] < 0 ? [a, b] : [b, a];
  for (let i = 0; i < 16; i++) {
    const [u, v] = [(low[0] + high[0]) / 2, (low[1] + high[1]) / 2];
    const middle = [u, v, f(u, v)];
    [low, high] = middle[2] < 0 ? [middle, high] : [low, middle];
  }
  return high[2] - low[2] < small ? [low.slice(0, 2)] : [];
}

/**
 * By differences, one column a state. They are one-sided, so they stay in the domain.
 * @param {(x: number[]) => number[]} f @param {number[]} x @param {number[]} sizes
 */
function jacobianOf(f, x, sizes) {
  const here = f(x);
  return sizes.map((size, j) => {
    const h = 1e-6 * size;
    const [near, far] = [h, 2 * h].map((step) => f(x.map((value, i) => (i === j ? value + step : value))));
    return here.map((value, i) => (4 * near[i] - far[i] - 3 * value) / (2 * h));
  });
}

/**
 * @param {number[][]} columns The Jacobian of the change, in one or two dimensions. @param {boolean} isMap
 * @returns {Equilibrium["kind"]}
 */
function classify(columns, isMap) {
  const [[a, c = 0], [b, d] = [0, a]] = columns;
  const [half, discriminant] = [(a + d) / 2, ((a - d) / 2) ** 2 + b * c];
  const [real, imaginary] = [Math.sqrt(Math.max(discriminant, 0)), Math.sqrt(Math.max(-discriminant, 0))];
  const growth = [half - real, half + real].map((part) => (isMap ? Math.hypot(part + 1, imaginary) - 1 : part));
  const size = isMap ? 1 : Math.abs(half) + real + imaginary;
  if (!growth.every((value) => Math.abs(value) > 1e-6 * size)) return "undecided";
  const growing = growth.filter((value) => value > 0).length;
  return growing === 0 ? "stable" : growing === 1 ? "saddle" : "unstable";
}

/**
 * Those that Newton's method reaches from the seeds, for a model of one or two states.
 * @param {Model} model @param {number[]} p @param {number[][]} seeds @param {number[]} sizes Of the window.
 */
function findEquilibria(model, p, seeds, sizes) {
  /** @param {number[]} x */
  const change = (x) => model.rates(0, x, p).map((rate, i) => rate - (model.isMap ? x[i] : 0));
  /** @type {Equilibrium[]} */
  const found = [];
  for (let x of seeds) {
    let moved = Infinity;
    for (let i = 0; i < 40 && moved > 1e-10; i++) {
      const [[a, c = 0], [b, d] = [0, 1]] = jacobianOf(change, x, sizes);
      const [f, g = 0] = change(x);
      const steps = [(d * f - b * g) / (a * d - b * c), (a * g - c * f) / (a * d - b * c)];
      moved = Math.max(...sizes.map((size, k) => Math.abs(steps[k]) / size));
      x = x.map((value, k) => (model.nonnegative[k] ? Math.max(value - steps[k], 0) : value - steps[k]));
    }
    const known = found.some(({ at }) => at.every((value, k) => Math.abs(value - x[k]) < 1e-5 * sizes[k]));
    if (moved <= 1e-10 && !known) found.push({ at: x, kind: classify(jacobianOf(change, x, sizes), model.isMap) });
  }
  return found;
}
