// The tables and tails of the report. Users' text reaches the page only as text nodes.

/** @typedef {string | [text: string, value: number | null, tone?: string]} Cell */
/** @typedef {"delay" | "backlog" | "count"} Quantity */
/** @typedef {[quantity: Quantity, curves: number[], lines: (number | null)[]]} Plot */
/** @typedef {[place: number, cells: Cell[], plots: Plot[]]} Row */
/** @typedef {[heading: string, holdsFigures: boolean]} Column */
/** @typedef {{id: string, title: string, names: number, columns: Column[], rows: Row[]}} Table */
/** @typedef {{label?: string, unit: number, steps: number[]}} Curve */
/** @typedef {{floor: number, curves: Curve[], tables: Table[]}} Data */
/** @typedef {Record<string, string | number>} Attributes */

const PAGE_ROWS = 200;
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];
const PLOT = { width: 820, height: 380, left: 70, right: 795, top: 12, bottom: 330 };
/** @type {Record<Quantity, {title: string, event: string, lines: string[]}>} */
const QUANTITIES = {
  delay: { title: "Delay d", event: "P(delay > d)", lines: ["worst case", "deadline", "reached"] },
  backlog: { title: "Backlog b (B)", event: "P(backlog > b)", lines: ["worst case", "buffer"] },
  count: { title: "Customers n", event: "P(count > n)", lines: [] },
};
/** @type {[below: number, unit: string, micros: number][]} */
const TIME_UNITS = [[1e5, "µs", 1], [1e7, "ms", 1e3], [3e8, "s", 1e6], [3.6e10, "min", 6e7], [Infinity, "h", 3.6e9]];

/** @type {Data} */
const data = JSON.parse(byId("data").textContent ?? "");
const collator = new Intl.Collator("en", { numeric: true });
const dialog = document.body.appendChild(html("dialog", { "aria-labelledby": "detail" }));

/** @param {string} id @returns {HTMLElement} */
function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * @template {Element} E
 * @param {E} element @param {Attributes} attributes @param {(Node | string)[]} children
 * @returns {E}
 */
function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag @param {Attributes} attributes @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
function html(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

/** @param {string} tag @param {Attributes} attributes @param {(Node | string)[]} children @returns {SVGElement} */
function svg(tag, attributes, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** @param {Cell} cell @returns {string} */
function textOf(cell) {
  return typeof cell === "string" ? cell : cell[0];
}

/** @param {Cell} cell @returns {string} */
function toneOf(cell) {
  return typeof cell === "string" ? "" : (cell[2] ?? "");
}

/**
 * Figures go by value and words in natural order. Empty cells come last either way.
 * @param {Cell} a @param {Cell} b @param {number} direction @returns {number}
 */
function compareCells(a, b, direction) {
  if (a === "" || b === "") return Number(a === "") - Number(b === "");
  if (typeof a !== "string" && typeof b !== "string" && a[1] !== null && b[1] !== null) {
    return direction * (a[1] - b[1]);
  }
  return direction * collator.compare(textOf(a), textOf(b));
}

/** @param {Table} table @param {Row} row @returns {HTMLTableRowElement} */
function rowElement(table, row) {
  const cells = row[1].map((cell, column) => {
    const content = column === 0 ? html("button", {}, textOf(cell)) : textOf(cell);
    return html("td", { class: `${table.columns[column][1] ? "figure" : ""} ${toneOf(cell)}` }, content);
  });
  const element = html("tr", {}, ...cells);
  element.addEventListener("click", () => showDetail(table, row));
  return element;
}

/** A table with its search box. Only the first rows that match are on the page. @param {Table} table @returns {HTMLElement} */
function section(table) {
  const label = `Search ${table.id}`;
  const search = html("input", { type: "search", placeholder: label, "aria-label": label });
  const count = html("span", { class: "aside", role: "status" });
  const more = html("button", { class: "more" }, "Show more");
  const body = html("tbody");
  const entries = table.rows.map((row) => ({ row, text: row[1].map(textOf).join(" ").toLowerCase() }));
  let matches = entries;

  const showMore = () => {
    const next = matches.slice(body.rows.length, body.rows.length + PAGE_ROWS);
    body.append(...next.map(({ row }) => rowElement(table, row)));
    more.hidden = body.rows.length === matches.length;
    const matching = matches === entries ? "" : ` that match, of ${entries.length} in all`;
    count.textContent = `${body.rows.length} of ${matches.length}${matching}. Click a row for its tail, or a heading to sort.`;
  };
  const refresh = () => {
    const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
    matches = words.length ? entries.filter(({ text }) => words.every((word) => text.includes(word))) : entries;
    body.replaceChildren();
    showMore();
  };
  const headings = table.columns.map(([heading, holdsFigures], column) => {
    const cell = html("th", { scope: "col", class: holdsFigures ? "figure" : "" }, html("button", {}, heading));
    cell.addEventListener("click", () => {
      const before = cell.getAttribute("aria-sort");
      const ascending = before ? before === "descending" : !holdsFigures;
      for (const other of headings) other.removeAttribute("aria-sort");
      cell.setAttribute("aria-sort", ascending ? "ascending" : "descending");
      entries.sort((a, b) => compareCells(a.row[1][column], b.row[1][column], ascending ? 1 : -1));
      refresh();
    });
    return cell;
  });
  search.addEventListener("input", refresh);
  more.addEventListener("click", showMore);
  refresh();
  const grid = html("table", {}, html("thead", {}, html("tr", {}, ...headings)), body);
  const scroll = html("div", { class: "scroll" }, grid, more);
  return html("section", { id: table.id }, html("h2", {}, table.title), search, count, scroll);
}

/** The steps of a curve, each as x and the decades by which its probability lies under 1. @param {Curve} curve @returns {[number, number][]} */
function unpack({ unit, steps }) {
  /** @type {[number, number][]} */
  const points = [];
  for (let at = 0, x = 0, depth = 0; at < steps.length; at += 2) {
    x += steps[at];
    depth = steps[at + 1] < 0 ? Infinity : depth + steps[at + 1];
    points.push([x * unit, depth / 100]);
  }
  return points;
}

/** Round values from 0 to `end`, at least `least` apart. @param {number} end @param {number} least @returns {number[]} */
function ticks(end, least) {
  const rough = Math.max(end / 10, least);
  const step = [1, 2, 5, 10].map((digit) => digit * 10 ** Math.floor(Math.log10(rough))).find((it) => it >= rough) ?? rough;
  return Array.from({ length: Math.floor(end / step + 1e-9) + 1 }, (_, count) => Number((count * step).toPrecision(12)));
}

/** The grid and the labels for x from 0 to `end` and for `decades` of probability. @param {Quantity} quantity @param {number} end @param {number} decades @returns {SVGElement[]} */
function axes(quantity, end, decades) {
  const { left, right, top, bottom } = PLOT;
  const time = quantity === "delay" ? TIME_UNITS.find(([below]) => end < below) : undefined;
  const scale = time?.[2] ?? 1;
  const across = ticks(end / scale, time ? 0 : 1).flatMap((value) => {
    const x = left + ((value * scale) / end) * (right - left);
    const label = svg("text", { x, y: bottom + 18, "text-anchor": "middle" }, String(value));
    return [svg("path", { d: `M${x} ${top}V${bottom}`, stroke: "#e4e4e4" }), label];
  });
  const down = ticks(decades, 1).flatMap((depth) => {
    const y = top + (depth / decades) * (bottom - top);
    const label = svg("text", { x: left - 8, y: y + 4, "text-anchor": "end" }, depth ? `1e-${depth}` : "1");
    return [svg("path", { d: `M${left} ${y}H${right}`, stroke: "#e4e4e4" }), label];
  });
  const { title, event } = QUANTITIES[quantity];
  const xTitle = { x: (left + right) / 2, y: bottom + 40, "text-anchor": "middle" };
  const yTitle = { transform: `translate(14 ${(top + bottom) / 2}) rotate(-90)`, "text-anchor": "middle" };
  const frame = svg("path", { d: `M${left} ${top}V${bottom}H${right}`, stroke: "#666", fill: "none" });
  return [...across, ...down, frame, svg("text", xTitle, time ? `${title} (${time[1]})` : title), svg("text", yTitle, event)];
}

/** Tails as steps on a logarithmic axis, with their legend. @param {Plot} plot @returns {HTMLElement} */
function figure([quantity, curves, lines]) {
  const { width, height, left, right, top, bottom } = PLOT;
  const tails = curves.map((curve) => unpack(data.curves[curve]));
  const steps = tails.flat();
  const deepest = Math.max(0, ...steps.map(([, depth]) => depth).filter(Number.isFinite));
  const decades = Math.min(Math.ceil(deepest + 1.5), Math.round(-Math.log10(data.floor)));
  const furthest = Math.max(0, ...steps.map(([x]) => x));
  // A line far beyond the data would crush them, so it is only named.
  const near = lines.map((line) => (line !== null && (line <= 6 * furthest || !furthest) ? line : 0));
  const end = 1.03 * Math.max(furthest, ...near) || 1;
  const xAt = (/** @type {number} */ x) => (left + (x / end) * (right - left)).toFixed(1);
  const yAt = (/** @type {number} */ depth) => (top + Math.min(depth / decades, 1) * (bottom - top)).toFixed(1);

  const drawn = tails.map((tail, turn) => {
    const open = (tail.at(-1)?.[1] ?? 0) < decades ? `H${right}` : "";
    return {
      label: (data.curves[curves[turn]].label ?? "end to end") + (tail.length ? "" : " (unbounded)"),
      d: `M${left} ${top}${tail.map(([x, depth]) => `H${xAt(x)}V${yAt(depth)}`).join("")}${open}`,
      look: { class: "tail", stroke: COLOURS[turn % COLOURS.length], "stroke-width": 2, "stroke-dasharray": turn ? ["2 3", "8 5"][turn % 2] : "none" },
    };
  });
  lines.forEach((line, turn) => {
    if (line === null) return;
    drawn.push({
      label: QUANTITIES[quantity].lines[turn] + (line <= end ? "" : " (off scale)"),
      d: line <= end ? `M${xAt(line)} ${top}V${bottom}` : "",
      look: { class: "line", stroke: "#222", "stroke-width": 1.25, "stroke-dasharray": ["8 5", "2 3", "none"][turn] },
    });
  });
  const paths = drawn.map(({ d, look }) => svg("path", { ...look, d, fill: "none" }));
  const legend = drawn.map(({ label, look }) => {
    return html("span", {}, svg("svg", { width: 28, height: 6 }, svg("path", { ...look, class: "", d: "M0 3H28" })), label);
  });
  const page = { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": QUANTITIES[quantity].event };
  return html("figure", {}, svg("svg", page, ...axes(quantity, end, decades), ...paths), html("figcaption", {}, ...legend));
}

/** Opens the figures and the tails of one row. @param {Table} table @param {Row} row @returns {void} */
function showDetail(table, [, cells, plots]) {
  const close = html("button", {}, "Close");
  close.addEventListener("click", () => dialog.close());
  const figures = cells.flatMap((cell, column) => {
    if (column < table.names || cell === "") return [];
    return [html("dt", {}, table.columns[column][0]), html("dd", { class: toneOf(cell) }, textOf(cell))];
  });
  const note = `${byId("basis").textContent} A port's tail holds for every flow through it. Tails are drawn rounded up.`;
  const title = html("h2", { id: "detail" }, cells.slice(0, table.names).map(textOf).join(" → "));
  dialog.replaceChildren(close, title, html("dl", {}, ...figures), ...plots.map(figure), html("p", { class: "aside" }, note));
  if (!dialog.open) dialog.showModal();
}

byId("tables").append(...data.tables.map(section));
byId("topology").addEventListener("click", ({ target }) => {
  const place = target instanceof Element ? target.closest("[data-port]")?.getAttribute("data-port") : null;
  const ports = data.tables.find(({ id }) => id === "ports");
  const row = ports?.rows.find(([at]) => String(at) === place);
  if (ports && row) showDetail(ports, row);
});
