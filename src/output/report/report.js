// The tables and tails of the report. Users' text reaches the page only as text nodes.

/** @typedef {"delay" | "backlog" | "count"} Quantity */
/** @typedef {[table: string, row: number]} Lead */
/** @typedef {{heading: string, figures: boolean, cells: string[], tones: string}} Column */
/** @typedef {{quantity: Quantity, curves: number[], lines: string[]}} Plot */
/** @typedef {{id: string, title: string, order: number[], columns: Column[], names: number, plots: Plot[], nodes: number[][], leads: Lead[]}} Table */
/** @typedef {[unit: number, decade: number, steps: number[]]} Curve */
/** @typedef {{columns: Column[], curves: number[], leads: Lead[]}} Stages */
/** @typedef {{floor: number, whyOneFigure: string, whyNoFigure: string, curves: Curve[], tables: Table[], stages: Stages, hops: number[][], soFar: string[][]}} Data */
/** @typedef {Record<string, string | number>} Attributes */

const PAGE_ROWS = 200;
/** The names on a topology that is wider than this cannot be read when all of it is shown. */
const LEGIBLE_WIDTH = 1500;
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];
const PLOT = { width: 700, height: 340, left: 64, right: 680, top: 10, bottom: 295 };
/** @type {Record<Quantity, {title: string, event: string}>} */
const QUANTITIES = {
  delay: { title: "Delay d", event: "P(delay > d)" },
  backlog: { title: "Backlog b (B)", event: "P(backlog > b)" },
  count: { title: "Customers n", event: "P(count > n)" },
};
/** @type {Record<string, string>} */
const TONES = { g: "good", d: "doubtful", b: "bad", p: "" };
/** @type {[below: number, unit: string, micros: number][]} */
const TIME_UNITS = [[1e5, "µs", 1], [1e7, "ms", 1e3], [3e8, "s", 1e6], [3.6e10, "min", 6e7], [Infinity, "h", 3.6e9]];

const data = await load();
const collator = new Intl.Collator("en", { numeric: true });
const picture = /** @type {SVGSVGElement} */ (document.querySelector("#topology svg"));
const pictureSize = ["width", "height"].map((name) => Number(picture.getAttribute(name)));
const zoom = html("input", { type: "checkbox" });

/** The data of a large report are gzipped, in base 64. @returns {Promise<Data>} */
async function load() {
  const text = byId("data").textContent ?? "";
  if (byId("data").getAttribute("type") === "application/json") return JSON.parse(text);
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = binary.charCodeAt(at);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
}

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

/** @param {string} id @returns {Table} */
function tableOf(id) {
  return /** @type {Table} */ (data.tables.find((table) => table.id === id));
}

/** @param {Table} table @param {string} heading @param {number} row @returns {string} */
function cellOf(table, heading, row) {
  return table.columns.find((column) => column.heading === heading)?.cells[row] ?? "";
}

/** The figure that a cell shows, with a time in µs. A word in place of a bound is infinite. @param {string} text @returns {number} */
function valueOf(text) {
  const [digits, unit] = text.replace(/^[≤≈] /, "").split(" ");
  const value = parseFloat(digits) * (TIME_UNITS.find(([, name]) => name === unit)?.[2] ?? 1);
  return Number.isNaN(value) ? Infinity : value;
}

/** `rows` with figures by value and words in natural order. Empty cells come last either way. @param {number[]} rows @param {Column} column @param {number} direction @returns {number[]} */
function sorted(rows, { cells, figures }, direction) {
  const values = figures ? cells.map(valueOf) : [];
  const compare = (/** @type {number} */ a, /** @type {number} */ b) => (figures ? values[a] - values[b] || 0 : collator.compare(cells[a], cells[b]));
  return [...rows].sort((a, b) => Number(cells[a] === "") - Number(cells[b] === "") || direction * compare(a, b));
}

/** @param {Column} column @param {Node | string} content @returns {HTMLTableCellElement} */
function headingElement({ figures }, content) {
  return html("th", { scope: "col", class: figures ? "figure" : "" }, content);
}

/** A row that leads to `lead` on a click. @param {Column[]} columns @param {number} row @param {Lead} lead @returns {HTMLTableRowElement} */
function rowElement(columns, row, [table, place]) {
  const cells = columns.map(({ heading, figures, cells, tones }, at) => {
    const look = `${figures ? "figure" : ""} ${TONES[tones[row]]} ${heading === "route" ? "route" : ""}`;
    return html("td", { class: look }, at === 0 ? html("button", {}, cells[row]) : cells[row]);
  });
  return html("tr", { "data-table": table, "data-row": place }, ...cells);
}

/** A table with its search box. Only the first rows that match are on the page. @param {Table} table @returns {HTMLElement} */
function section(table) {
  const label = `Search ${table.id}`;
  const search = html("input", { type: "search", placeholder: label, "aria-label": label });
  const count = html("span", { class: "aside", role: "status" });
  const more = html("button", { class: "more" }, "Show more");
  const body = html("tbody");
  /** @type {string[]} */
  const texts = [];
  const textOf = (/** @type {number} */ row) => (texts[row] ??= table.columns.map(({ cells }) => cells[row]).join(" ").toLowerCase());
  let rows = table.order;
  let matches = rows;

  const showMore = () => {
    const next = matches.slice(body.rows.length, body.rows.length + PAGE_ROWS);
    body.append(...next.map((row) => rowElement(table.columns, row, [table.id, row])));
    more.hidden = body.rows.length === matches.length;
    const matching = matches === rows ? "" : ` that match, of ${rows.length} in all`;
    count.replaceChildren(`${body.rows.length} of ${matches.length}${matching}.`, html("span", { class: "hint" }, " Click a row to see it above, or a heading to sort."));
  };
  const refresh = () => {
    const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
    matches = words.length ? rows.filter((row) => words.every((word) => textOf(row).includes(word))) : rows;
    body.replaceChildren();
    showMore();
  };
  const headings = table.columns.map((column) => {
    const cell = headingElement(column, html("button", {}, column.heading));
    cell.addEventListener("click", () => {
      const before = cell.getAttribute("aria-sort");
      const ascending = before ? before === "descending" : !column.figures;
      for (const other of headings) other.removeAttribute("aria-sort");
      cell.setAttribute("aria-sort", ascending ? "ascending" : "descending");
      rows = sorted(rows, column, ascending ? 1 : -1);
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
function unpack([unit, decade, steps]) {
  /** @type {[number, number][]} */
  const points = [];
  for (let at = 0, x = 0, depth = 0; at < steps.length; at += 2) {
    x += steps[at];
    depth = steps[at + 1] < 0 ? Infinity : depth + steps[at + 1];
    points.push([x * unit, depth / decade]);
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

/**
 * Tails as steps on a logarithmic axis, with their legend.
 * @param {Quantity} quantity @param {[label: string, curve: number][]} curves
 * @param {[heading: string, text: string][]} marks The figures that get a line, where they are finite
 * @param {string} allowed The probability of a soft deadline, or nothing
 * @returns {HTMLElement}
 */
function figure(quantity, curves, marks, allowed) {
  const { width, height, left, right, top, bottom } = PLOT;
  const tails = curves.map(([, curve]) => unpack(data.curves[curve]));
  const lines = marks.map(([, text]) => valueOf(text));
  const allowedDepth = allowed ? -Math.log10(valueOf(allowed)) : 0;
  const steps = tails.flat();
  const deepest = Math.max(allowedDepth, ...steps.map(([, depth]) => depth).filter(Number.isFinite));
  const decades = Math.min(Math.ceil(deepest + 1.5), Math.round(-Math.log10(data.floor)));
  const furthest = Math.max(0, ...steps.map(([x]) => x));
  // A line far beyond the data would crush them, so it is only named.
  const near = lines.map((line) => (Number.isFinite(line) && (line <= 6 * furthest || !furthest) ? line : 0));
  const end = 1.03 * Math.max(furthest, ...near) || 1;
  const xAt = (/** @type {number} */ x) => (left + (x / end) * (right - left)).toFixed(1);
  const yAt = (/** @type {number} */ depth) => (top + Math.min(depth / decades, 1) * (bottom - top)).toFixed(1);

  const drawn = tails.map((tail, turn) => {
    const open = (tail.at(-1)?.[1] ?? 0) < decades ? `H${right}` : "";
    return {
      label: curves[turn][0] + (tail.length ? "" : " (unbounded)"),
      d: `M${left} ${top}${tail.map(([x, depth]) => `H${xAt(x)}V${yAt(depth)}`).join("")}${open}`,
      look: { class: "tail", stroke: COLOURS[turn % COLOURS.length], "stroke-width": 2, "stroke-dasharray": turn ? ["2 3", "8 5"][turn % 2] : "none" },
    };
  });
  lines.forEach((line, turn) => {
    if (!Number.isFinite(line)) return;
    drawn.push({
      label: marks[turn].join(" ") + (line <= end ? "" : " (off scale)"),
      d: line <= end ? `M${xAt(line)} ${top}V${bottom}` : "",
      look: { class: "line", stroke: "#222", "stroke-width": 1.25, "stroke-dasharray": ["8 5", "2 3", "none"][turn] },
    });
  });
  if (allowed) {
    const look = { class: "line", stroke: "#999", "stroke-width": 1.25, "stroke-dasharray": "none" };
    drawn.push({ label: `allowed ${allowed}`, d: `M${left} ${yAt(allowedDepth)}H${right}`, look });
  }
  const paths = drawn.map(({ d, look }) => svg("path", { ...look, d, fill: "none" }));
  const legend = drawn.map(({ label, look }) => {
    return html("span", {}, svg("svg", { width: 28, height: 6 }, svg("path", { ...look, class: "", d: "M0 3H28" })), label);
  });
  const page = { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": QUANTITIES[quantity].event };
  const why = [data.whyNoFigure, data.whyOneFigure][Math.max(...tails.map((tail) => tail.length))];
  const notice = why ? [html("p", { class: "notice" }, ...why.split("`").map((part, at) => (at % 2 ? html("code", {}, part) : part)))] : [];
  return html("figure", {}, svg("svg", page, ...axes(quantity, end, decades), ...paths), html("figcaption", {}, ...legend), ...notice);
}

/** The table of a path's hops, each of which leads to its port or queue. @param {number} path @returns {HTMLElement} */
function hopTable(path) {
  const { columns, leads } = data.stages;
  const rows = data.hops[path].map((stage, hop) => {
    const row = rowElement(columns, stage, leads[stage]);
    row.append(html("td", { class: "figure" }, data.soFar[path][hop]));
    return row;
  });
  const received = data.soFar[path].slice(rows.length);
  rows.push(...received.map((figure) => html("tr", {}, html("td", { colspan: `${columns.length}` }, "the destination receives it"), html("td", { class: "figure" }, figure))));
  const headings = [...columns.map((column) => headingElement(column, column.heading)), html("th", { scope: "col", class: "figure" }, "worst so far")];
  return html("div", { id: "hops", class: "scroll" }, html("table", {}, html("thead", {}, html("tr", {}, ...headings)), html("tbody", {}, ...rows)));
}

/** Marks `nodes` and the arrows from each to the next on the topology, and fades the rest. @param {number[]} nodes @returns {void} */
function markRoute(nodes) {
  const topology = byId("topology");
  for (const element of topology.querySelectorAll(".route")) element.classList.remove("route");
  const selectors = nodes.flatMap((node, at) => [`[data-node="${node}"]`, `[data-ends="${nodes[at - 1]} ${node}"]`]);
  for (const selector of selectors) topology.querySelector(selector)?.classList.add("route");
  topology.classList.toggle("marked", nodes.length > 0);
  frameRoute();
}

/** Shows the whole topology, or the part around the route if the box for that is ticked. @returns {void} */
function frameRoute() {
  picture.setAttribute("viewBox", `0 0 ${pictureSize.join(" ")}`);
  const boxes = Array.from(picture.querySelectorAll(".route"), (element) => element.getBoundingClientRect());
  if (!zoom.checked || !boxes.length) return;
  const page = picture.getBoundingClientRect();
  const scale = pictureSize[0] / page.width;
  const [left, top] = [Math.min(...boxes.map((box) => box.left)), Math.min(...boxes.map((box) => box.top))];
  const [right, bottom] = [Math.max(...boxes.map((box) => box.right)), Math.max(...boxes.map((box) => box.bottom))];
  const side = Math.max(1.15 * scale * Math.max(right - left, bottom - top), LEGIBLE_WIDTH / 2);
  const corner = [(left + right) / 2 - page.left, (top + bottom) / 2 - page.top].map((middle) => scale * middle - side / 2);
  picture.setAttribute("viewBox", `${corner.join(" ")} ${side} ${side}`);
}

/** Shows the figures, the tails and the place of one row. @param {Lead} lead @param {string} remark @returns {void} */
function choose([id, row], remark = "") {
  const table = tableOf(id);
  if (table.leads.length) return choose(table.leads[row]);
  const stages = id === "paths" ? data.hops[row] : [];
  const title = table.columns.slice(0, table.names).map(({ heading, cells }, at) => {
    const joint = { to: id === "paths" ? " to " : " → ", network: " on " }[heading] ?? `, ${heading} `;
    return at && cells[row] ? joint + cells[row] : cells[row];
  });
  const figures = table.columns.slice(table.names).flatMap(({ heading, cells, tones }) => {
    return cells[row] ? [html("div", {}, html("dt", {}, heading), html("dd", { class: TONES[tones[row]] }, cells[row]))] : [];
  });
  const plots = table.plots.map(({ quantity, curves, lines }) => {
    /** @type {[string, number][]} */
    const hops = stages.length > 1 ? stages.map((stage) => [data.stages.columns[0].cells[stage], data.stages.curves[stage]]) : [];
    const own = id === "paths" ? "end to end" : quantity;
    return figure(quantity, [[own, curves[row]], ...hops], lines.map((line) => [line, cellOf(table, line, row)]), cellOf(table, "soft at", row));
  });
  const heading = html("h2", {}, html("span", {}, title.join("")), " ", html("span", { class: "aside" }, remark));
  byId("detail").replaceChildren(heading, ...plots, ...(stages.length ? [hopTable(row)] : []), html("dl", {}, ...figures));
  /** @type {Lead[]} */
  const places = stages.length ? stages.map((stage) => data.stages.leads[stage]) : [[id, row]];
  markRoute(places.flatMap(([id, row]) => tableOf(id).nodes[row]));
}

byId("tables").append(...data.tables.map(section));
document.querySelector("nav")?.append(...data.tables.map(({ id, title }) => html("a", { href: `#${id}` }, title.split(",")[0])));
if (byId("files")) document.querySelector("nav")?.append(html("a", { href: "#files" }, "Files"));
if (pictureSize[0] > LEGIBLE_WIDTH) {
  zoom.checked = true;
  zoom.addEventListener("change", frameRoute);
  byId("topology").prepend(html("label", { class: "aside hint" }, zoom, " Zoom to the route"));
}
if (tableOf("paths")) choose(["paths", tableOf("paths").order[0]], "the most critical path");
document.addEventListener("click", ({ target }) => {
  const element = target instanceof Element ? target.closest("[data-row], [data-port]") : null;
  if (!element) return;
  choose([element.getAttribute("data-table") ?? "ports", Number(element.getAttribute("data-row") ?? element.getAttribute("data-port"))]);
  const { top } = byId("detail").getBoundingClientRect();
  if (top < 0 || top > innerHeight / 2) byId("detail").scrollIntoView();
});
// Paper cannot be unfolded, but has no use for links to files.
addEventListener("beforeprint", () => document.querySelectorAll("details").forEach((folded) => (folded.open ||= !folded.closest("#files"))));
