// The report's data, as `data.rs` writes and describes them.
import { byId } from "./dom.js";

/** @typedef {"delay" | "backlog" | "count"} Quantity */
/** @typedef {[table: string, row: number]} Place */
/** @typedef {{heading: string, figures: boolean, joint?: string, cells: string[], tones: string, links: Record<number, string>}} Column */
/** @typedef {{quantity: Quantity, curves: (number | null)[], estimates: (number | null)[], lines: string[]}} Plot */
/** @typedef {{id: string, title: string, leftOut: string, order: number[], isRanked: boolean, columns: Column[], plots: Plot[], nodes: number[][], parents: (Place | null)[]}} Table */
/** @typedef {[unit: number, decade: number, steps: number[]]} PackedTail */
/** @typedef {[unit: number, quantiles: number[]]} PackedEstimate */
/** @typedef {{columns: Column[], curves: number[], places: Place[]}} Stages */
/** @typedef {{curve: string, estimate: string, tail: string, cdf: string, approximation: string, oneFigure: string, noFigure: string, noEstimate: string}} Words */
/** @typedef {{floor: number, words: Words, curves: PackedTail[], estimates: PackedEstimate[], probabilities: number[][], tables: Table[], stages: Stages, hops: number[][], soFar: string[][], onlyOn: Record<number, string>}} Data */

/** @type {[below: number, unit: string, micros: number][]} */
export const TIME_UNITS = [[1e5, "µs", 1], [1e7, "ms", 1e3], [3e8, "s", 1e6], [3.6e10, "min", 6e7], [Infinity, "h", 3.6e9]];

export const data = await load();

/** The data of a large report are gzipped, in base 64. @returns {Promise<Data>} */
async function load() {
  const text = byId("data").textContent ?? "";
  if (byId("data").getAttribute("type") === "application/json") return JSON.parse(text);
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = binary.charCodeAt(at);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
}

/** @param {string} id @returns {Table} */
export function tableOf(id) {
  return /** @type {Table} */ (data.tables.find((table) => table.id === id));
}

/** @param {Table} table @param {string} heading @returns {Column | undefined} */
export function columnOf(table, heading) {
  return table.columns.find((column) => column.heading === heading);
}

/** @param {Table} table @param {string} heading @param {number} row @returns {string} */
export function cellOf(table, heading, row) {
  return columnOf(table, heading)?.cells[row] ?? "";
}

/** The columns that name a row. @param {Table} table @returns {Column[]} */
export function namesOf(table) {
  return table.columns.filter(({ joint }) => joint !== undefined);
}

/** A row as the report writes it, such as `S1 → S2 on A`. @param {Table} table @param {number} row @returns {string} */
export function titleOf(table, row) {
  return namesOf(table).map(({ joint, cells }) => cells[row] && joint + cells[row]).join("");
}

/** What is shown when a row is chosen: a requirement stands for its path, port or message. @param {Place} place @returns {Place} */
export function shownFor([id, row]) {
  return (id === "requirements" && tableOf(id).parents[row]) || [id, row];
}

/** The figure that a cell shows, with a time in µs. A word in place of a bound is infinite. @param {string} text @returns {number} */
export function valueOf(text) {
  const [digits, unit] = text.replace(/^[≤≈] /, "").split(" ");
  const value = parseFloat(digits) * (TIME_UNITS.find(([, name]) => name === unit)?.[2] ?? 1);
  return Number.isNaN(value) ? Infinity : value;
}

/** The steps of a tail, each as x and P(X > x). @param {number} curve @returns {[number, number][]} */
export function stepsOf(curve) {
  const [unit, decade, steps] = data.curves[curve];
  /** @type {[number, number][]} */
  const points = [];
  for (let at = 0, x = 0, depth = 0; at < steps.length; at += 2) {
    x += steps[at];
    depth = steps[at + 1] < 0 ? Infinity : depth + steps[at + 1];
    points.push([x * unit, 10 ** (-depth / decade)]);
  }
  return points;
}

/** Points of an estimate, each as x and P(X > x), from its least value on. @param {number} estimate @returns {[number, number][]} */
export function quantilesOf(estimate) {
  const [unit, rises] = data.estimates[estimate];
  const probabilities = data.probabilities.find(({ length }) => length === rises.length) ?? [];
  let x = 0;
  return rises.map((rise, at) => [(x += rise) * unit, Math.min(probabilities[at], 1)]);
}
