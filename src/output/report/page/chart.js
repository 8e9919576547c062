// A chart as SVG, drawn at the width at which it is shown, so that its labels keep their size.
import { TIME_UNITS } from "./data.js";
import { html, svg } from "./dom.js";

/** @typedef {import("./dom.js").Attributes} Attributes */
/** @typedef {[x: number, y: number]} Point */
/** @typedef {{label: string, points: Point[], look: Attributes}} Line */
/** @typedef {{title: string, ticks: [share: number, label: string][], share: (value: number) => number}} Axis */

const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];
/** The pixels around the plot, which hold the labels. */
const MARGINS = { left: 58, right: 16, top: 10, bottom: 42 };
/** The least pixels between two labels of the x axis. */
const TICK_PITCH = 56;

/** The colour and the dashes of the `turn`th line. No two have both alike. @param {number} turn @param {string} dashes Until the colours come round again @returns {Attributes} */
export function nthLook(turn, dashes) {
  const round = Math.floor(turn / COLOURS.length);
  return { stroke: COLOURS[turn % COLOURS.length], "stroke-dasharray": round ? `10 3${" 2 3".repeat(round)}` : dashes };
}

/** At most `most` round steps from 0 to `end`, each of at least `least`. @param {number} end @param {number} most @param {number} least @returns {number[]} */
function roundValues(end, most, least) {
  const rough = Math.max(end / most, least);
  const step = [1, 2, 5, 10].map((digit) => digit * 10 ** Math.floor(Math.log10(rough))).find((it) => it >= rough) ?? rough;
  return Array.from({ length: Math.floor(end / step + 1e-9) + 1 }, (_, count) => Number((count * step).toPrecision(12)));
}

/** An axis from 0 to `end`. @param {string} title @param {number} end @param {number} most @param {number} least @returns {Axis} */
export function linearAxis(title, end, most = 6, least = 0) {
  return { title, ticks: roundValues(end, most, least).map((value) => [value / end, String(value)]), share: (value) => value / end };
}

/** An axis of `width` pixels for times in µs, in a unit that fits, or else for whole numbers. @param {string} title @param {boolean} isTime @param {number} end @param {number} width @returns {Axis} */
export function valueAxis(title, isTime, end, width) {
  const most = Math.min(10, (width - MARGINS.left) / TICK_PITCH);
  if (!isTime) return linearAxis(title, end, most, 1);
  const [, unit, micros] = TIME_UNITS.find(([below]) => end < below) ?? TIME_UNITS[0];
  return { ...linearAxis(`${title} (${unit})`, end / micros, most), share: (value) => value / end };
}

/** An axis from 1 down by so many `decades`. @param {string} title @param {number} decades @returns {Axis} */
export function logAxis(title, decades) {
  /** @type {Axis["ticks"]} */
  const ticks = roundValues(decades, 10, 1).map((depth) => [1 - depth / decades, depth ? `1e-${depth}` : "1"]);
  return { title, ticks, share: (p) => 1 + Math.log10(p) / decades };
}

/** The picture and its legend. A line ends where it leaves through the bottom. @param {number} width @param {Axis} x @param {Axis} y @param {Line[]} lines @returns {Element[]} */
export function chart(width, x, y, lines) {
  const height = Math.round(Math.min(Math.max(0.48 * width, 250), 340));
  const [left, right, top, bottom] = [MARGINS.left, width - MARGINS.right, MARGINS.top, height - MARGINS.bottom];
  const held = (/** @type {number} */ share) => Math.min(Math.max(share, 0), 1);
  const across = (/** @type {number} */ share) => Number((left + held(share) * (right - left)).toFixed(1));
  const up = (/** @type {number} */ share) => Number((bottom + held(share) * (top - bottom)).toFixed(1));
  const rules = [...x.ticks.map(([at]) => `M${across(at)} ${top}V${bottom}`), ...y.ticks.map(([at]) => `M${left} ${up(at)}H${right}`)];
  const paths = lines.map(({ points, look }) => {
    const gone = points.findIndex((point, at) => at > 0 && y.share(point[1]) < 0);
    const corners = points.slice(0, gone < 0 ? undefined : gone + 1).map((point) => `${across(x.share(point[0]))} ${up(y.share(point[1]))}`);
    return svg("path", { fill: "none", "stroke-linejoin": "round", ...look, d: corners.length ? `M${corners.join("L")}` : "" });
  });
  const picture = svg(
    "svg",
    { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": y.title, "text-anchor": "middle" },
    svg("path", { d: rules.join(""), stroke: "#e4e4e4" }),
    svg("path", { d: `M${left} ${top}V${bottom}H${right}`, stroke: "#666", fill: "none" }),
    ...x.ticks.map(([at, label]) => svg("text", { x: across(at), y: bottom + 17 }, label)),
    ...y.ticks.map(([at, label]) => svg("text", { x: left - 6, y: up(at) + 4, "text-anchor": "end" }, label)),
    svg("text", { x: (left + right) / 2, y: bottom + 37 }, x.title),
    svg("text", { transform: `translate(11 ${(top + bottom) / 2}) rotate(-90)` }, y.title),
    ...paths,
  );
  const keys = lines.map(({ label, look }) => {
    return html("span", {}, svg("svg", { width: 28, height: 6 }, svg("path", { ...look, class: "", d: "M0 3H28" })), label);
  });
  return [picture, html("figcaption", {}, ...keys)];
}
