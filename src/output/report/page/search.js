// Which rows of a table are shown, and in which order.
import { columnOf, titleOf, valueOf } from "./data.js";

/** @typedef {import("./data.js").Column} Column */
/** @typedef {import("./data.js").Table} Table */

const collator = new Intl.Collator("en", { numeric: true });
/** @type {Map<Table, [title: string, all: string][]>} */
const searchable = new Map();

/** The words of `text` in lower case, with one space before and after each. @param {string} text @returns {string} */
function spaced(text) {
  return ` ${text} `.toLowerCase().replaceAll("\u200e", "").replace(/->|→/g, " → ").replace(/[\s,]+/g, " ");
}

/**
 * Those of `rows` that hold every word of `query`. First comes the row of that name, then those with the whole
 * phrase in their name, with it elsewhere, with each word whole, and last with parts of words.
 * @param {Table} table @param {number[]} rows @param {string} query @returns {number[]}
 */
export function matching(table, rows, query) {
  const phrase = spaced(query);
  const words = phrase.split(" ").filter(Boolean);
  if (!words.length) return rows;
  const texts = searchable.get(table) ?? [];
  searchable.set(table, texts);
  /** @type {number[][]} */
  const ranks = [[], [], [], [], []];
  for (const row of rows) {
    texts[row] ??= [spaced(titleOf(table, row)), spaced(table.columns.map(({ cells }) => cells[row]).join(" | "))];
    const [title, cells] = texts[row];
    const holds = (/** @type {string} */ part) => title.includes(part) || cells.includes(part);
    if (!words.every(holds)) continue;
    const tests = [title === phrase, title.includes(phrase), cells.includes(phrase), words.every((word) => holds(` ${word} `)), true];
    ranks[tests.indexOf(true)].push(row);
  }
  return ranks.flat();
}

/** The limit that each cell of a column of margins is a share of. @param {Table} table @param {Column} column @returns {Column | undefined} */
export function limitOf(table, { heading }) {
  return heading === "margin" ? (columnOf(table, "limit") ?? columnOf(table, "deadline")) : undefined;
}

/** For each row, the kind of unit of its cell and its value. A margin counts as its share of the limit. @param {Table} table @param {Column} column @returns {([kind: number, value: number] | null)[]} */
function sortKeys(table, column) {
  const limits = limitOf(table, column)?.cells;
  return column.cells.map((cell, row) => {
    // A limit with no margin has no bound to take from it.
    if (limits?.[row]) return [0, cell ? valueOf(cell) / valueOf(limits[row]) || 0 : -Infinity];
    const kind = Number.isFinite(valueOf(cell)) ? [/ B$/, / frames?$/].findIndex((unit) => unit.test(cell)) : 2;
    return cell ? [kind, valueOf(cell)] : null;
  });
}

/** The rows with figures by value and words in natural order. Empty cells come last either way. @param {Table} table @param {Column} column @param {number} direction @returns {number[]} */
export function sorted(table, column, direction) {
  const keys = column.figures ? sortKeys(table, column) : column.cells.map((cell) => cell || null);
  return [...table.order].sort((first, second) => {
    const [a, b] = [keys[first], keys[second]];
    if (a === null || b === null) return Number(a === null) - Number(b === null);
    return direction * (typeof a === "string" || typeof b === "string" ? collator.compare(String(a), String(b)) : a[0] - b[0] || a[1] - b[1] || 0);
  });
}
