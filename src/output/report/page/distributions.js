// The distribution of one quantity, as a tail, a cdf or a density.
import { chart, linearAxis, logAxis, nthLook, valueAxis } from "./chart.js";
import { data, quantilesOf, stepsOf, valueOf } from "./data.js";
import { html, withCode } from "./dom.js";

/** @typedef {import("./chart.js").Line} Line */
/** @typedef {import("./chart.js").Point} Point */
/** @typedef {import("./data.js").Quantity} Quantity */
/** @typedef {"tail" | "cdf" | "density"} Form */
/**
 * @typedef {object} Content
 * @property {Quantity} quantity
 * @property {number | null} estimate
 * @property {[label: string, curve: number][]} curves The whole first, and then its hops
 * @property {[heading: string, text: string][]} marks The figures that get a line, where they are finite
 * @property {string} allowed The probability of a soft deadline, or nothing
 */

/** @type {Record<Quantity, [title: string, letter: string]>} */
const AXES = { delay: ["Delay d", "d"], backlog: ["Backlog b (B)", "b"], count: ["Customers n", "n"] };
const MARK_DASHES = ["8 5", "2 3", "none"];
/** A density is drawn until the estimate leaves this share of the frames, in so many bins. */
const DENSITY = { rest: 1e-4, bins: 60 };

/** The corners of steps that start at probability 1 and go on for ever. @param {Point[]} steps @returns {Point[]} */
function staircase(steps) {
  /** @type {Point[]} */
  const all = [...steps, [Infinity, steps.at(-1)?.[1] ?? 1]];
  return [[0, 1], ...all.flatMap(([x, p], at) => /** @type {Point[]} */ ([[x, all[at - 1]?.[1] ?? 1], [x, p]]))];
}

/** The outline of a histogram, in percent of the frames in each bin. @param {Point[]} quantiles @param {number} bin @returns {Point[]} */
function histogram(quantiles, bin) {
  const above = (/** @type {number} */ x) => {
    const next = quantiles.findIndex((point) => point[0] > x);
    if (next <= 0) return next ? 0 : 1;
    const [[from, high], [to, low]] = [quantiles[next - 1], quantiles[next]];
    return high + ((low - high) * (x - from)) / (to - from);
  };
  const bars = Array.from({ length: 2 * DENSITY.bins }, (_, at) => {
    const share = 100 * ((at ? above(at * bin) : 1) - above((at + 1) * bin));
    return /** @type {Point[]} */ ([[at * bin, share], [(at + 1) * bin, share]]);
  });
  return [[0, 0], ...bars.flat(), [Infinity, 0]];
}

/** @param {Content} content @param {Form} asked @param {number} width @returns {HTMLElement} */
export function figure({ quantity, estimate, curves, marks, allowed }, asked, width) {
  const quantiles = estimate === null ? [] : quantilesOf(estimate);
  const form = asked === "density" && !quantiles.length ? "tail" : asked;
  const tails = curves.map(([, curve]) => stepsOf(curve));
  const steps = [...tails.flat(), ...quantiles];
  const furthest = Math.max(0, ...steps.map(([x]) => x));
  const limits = marks.map(([, text]) => valueOf(text));
  // A line far beyond the data would crush them, so it is only named.
  const near = limits.filter((limit) => Number.isFinite(limit) && (limit <= 6 * furthest || !furthest));
  const body = quantiles.find(([, p]) => p <= DENSITY.rest)?.[0] ?? furthest;
  const end = (form === "density" ? 1.05 * Math.max(body, ...near.filter((limit) => limit < 2 * body)) : 1.03 * Math.max(furthest, ...near)) || 1;
  const [title, letter] = AXES[quantity];

  /** @type {Line[]} */
  let lines = tails.map((tail, turn) => ({
    label: curves[turn][0] + (tail.length ? "" : " (unbounded)"),
    points: staircase(tail),
    // The second colour is the estimate's.
    look: { class: "tail", ...nthLook(turn && turn + 1, turn ? ["2 3", "8 5"][turn % 2] : "none"), "stroke-width": turn ? 1.25 : 2.5 },
  }));
  const look = { class: "estimate", ...nthLook(1, "none"), "stroke-width": 2.5 };
  if (quantiles.length) lines.unshift({ label: "estimate", points: [[0, 1], ...quantiles], look });

  const deepest = -Math.log10(Math.min(allowed ? valueOf(allowed) : 1, ...steps.map(([, p]) => p || 1)));
  let y = logAxis(`P(${quantity} > ${letter})`, Math.min(Math.ceil(deepest + 1.5), Math.round(-Math.log10(data.floor))));
  if (form === "cdf") {
    y = linearAxis(`P(${quantity} ≤ ${letter})`, 1.02);
    lines = lines.map((line) => ({ ...line, points: line.points.map(([x, p]) => [x, 1 - p]) }));
  } else if (form === "density") {
    const bin = Number((end / DENSITY.bins).toPrecision(1));
    const points = histogram(quantiles, bin);
    y = linearAxis(`% of frames per ${bin} ${quantity === "delay" ? "µs" : "B"}`, 1.05 * Math.max(...points.map((point) => point[1])));
    lines = [{ label: "estimate", points, look: { ...look, "stroke-width": 1.5, fill: "#d55e0040" } }];
  }
  limits.forEach((limit, turn) => {
    if (!Number.isFinite(limit)) return;
    lines.push({
      label: marks[turn].join(" ") + (limit <= end ? "" : " (off scale)"),
      points: limit <= end ? [[limit, 0], [limit, Infinity]] : [],
      look: { class: "line", stroke: turn < 3 ? "#222" : "#999", "stroke-width": 1.25, "stroke-dasharray": MARK_DASHES[turn % 3] },
    });
  });
  if (allowed && form === "tail") {
    const points = /** @type {Point[]} */ ([0, end].map((x) => [x, valueOf(allowed)]));
    lines.push({ label: `allowed ${allowed}`, points, look: { class: "line", stroke: "#999", "stroke-width": 1.25 } });
  }

  const { words } = data;
  const most = Math.max(...tails.map((tail) => tail.length));
  const why = quantiles.length ? "" : tails.length ? [words.noFigure, words.oneFigure][most] : words.noEstimate;
  const keys = { [words.curve]: form === "cdf" ? words.cdf : words.tail, approximation: words.approximation };
  const meaning = [quantiles.length ? words.estimate : "", form === "density" ? "" : [keys[curves[0]?.[0]], most === 1 ? words.oneFigure : ""]].flat().join(" ");
  const note = why ? html("p", { class: "notice" }, ...withCode(why)) : html("p", { class: "aside" }, ...withCode(meaning));
  return html("figure", {}, ...chart(width, valueAxis(title, quantity === "delay", end, width), y, lines), note);
}
