// The chosen row: its verdict, its distributions, its hops, its figures, and the rows that belong to it.
import { addressOf, change } from "./address.js";
import { cellOf, columnOf, data, namesOf, tableOf, titleOf } from "./data.js";
import { figure } from "./distributions.js";
import { byId, html } from "./dom.js";
import { addRows, grid, link, rowElement, TONES } from "./tables.js";
import { markRoute } from "./topology.js";

/** @typedef {import("./data.js").Place} Place */
/** @typedef {import("./data.js").Table} Table */
/** @typedef {import("./distributions.js").Form} Form */

/** @type {Record<Form, string>} */
const FORMS = { tail: "Tail", cdf: "CDF", density: "Density" };
/** What a list of paths in the panel shows of each, beside its names. */
const PATH_COLUMNS = ["verdict", "worst case", "deadline", "margin"];
const FIRST_ROWS = 50;

/** A path's hops, each of which leads to its port or queue. @param {number} path @returns {HTMLElement} */
function hopTable(path) {
  const { columns, places } = data.stages;
  const soFar = data.soFar[path].map((text) => html("td", { class: "figure" }, text));
  const rows = data.hops[path].map((stage) => rowElement(columns, stage, places[stage]));
  if (soFar.length > rows.length) rows.push(html("tr", {}, html("td", { colspan: columns.length }, "the destination receives it")));
  rows.forEach((row, hop) => row.append(soFar[hop]));
  const hops = grid([...columns, { heading: "worst so far", figures: true, cells: [], tones: "", links: {} }], html("tbody", {}, ...rows));
  hops.id = "hops";
  return hops;
}

/** Some rows of a table under a heading, less the columns that are empty in all of them. @param {string} title @param {Table} table @param {number[]} rows @param {Table["columns"]} columns @returns {HTMLElement[]} */
function excerpt(title, table, rows, columns) {
  if (!rows.length) return [];
  const filled = columns.filter(({ cells }) => rows.some((row) => cells[row]));
  const body = html("tbody");
  addRows(body, table, filled, rows.slice(0, FIRST_ROWS));
  const scroll = grid(filled, body);
  if (rows.length > FIRST_ROWS) {
    const more = html("button", { class: "more" }, `Show all ${rows.length}`);
    const rest = html("p", { class: "aside" }, `The first ${FIRST_ROWS} are shown, and ${rows.length - FIRST_ROWS} left out.`, more);
    more.addEventListener("click", () => {
      addRows(body, table, filled, rows.slice(FIRST_ROWS));
      rest.remove();
    });
    scroll.append(rest);
  }
  return [html("section", { "data-of": table.id }, html("h3", {}, `${title} (${rows.length})`), scroll)];
}

/** Whether a path is one of a flow's, or crosses a port or a queue. @param {Place} place @returns {(path: number) => boolean} */
function touching([id, row]) {
  const [table, paths] = [tableOf(id), tableOf("paths")];
  if (id === "flows") return (path) => paths.columns[0].cells[path] === table.columns[0].cells[row];
  // A path names the ports of one network, and crosses those of the other too unless it is only on the one.
  const ends = (/** @type {number} */ at) => namesOf(table).map(({ heading, cells }) => (heading === "network" ? "" : cells[at])).join("\n");
  const [here, network] = [ends(row), cellOf(table, "network", row)];
  const isHere = data.stages.places.map((place) => place[0] === id && ends(place[1]) === here);
  return (path) => data.hops[path].some((stage) => isHere[stage]) && (!network || network.includes(data.onlyOn[path] ?? ""));
}

/** The paths of a flow, a port or a queue, the most critical first. @param {Place} place @returns {HTMLElement[]} */
function pathsOf(place) {
  const paths = tableOf("paths");
  if (!paths || !["flows", "ports", "queues"].includes(place[0])) return [];
  const columns = paths.columns.filter(({ joint, heading }) => joint !== undefined || PATH_COLUMNS.includes(heading));
  return excerpt(place[0] === "flows" ? "Its paths" : "Paths that cross it", paths, paths.order.filter(touching(place)), columns);
}

/** The rows of other tables that belong to `place`, such as its requirements and its messages. @param {Place} place @returns {HTMLElement[]} */
function belongings([id, row]) {
  return data.tables.flatMap((table) => {
    const rows = table.parents.length ? table.order.filter((at) => table.parents[at]?.[0] === id && table.parents[at][1] === row) : [];
    return excerpt(table.title, table, rows, table.columns.filter(({ heading }) => !/^(of|flow|to|P\(miss.*)$/.test(heading) || heading === namesOf(table)[0].heading));
  });
}

/** The nodes of the topology that a row is about, in order. @param {Place} place @returns {number[]} */
function nodesOf([id, row]) {
  if (id === "paths") return data.hops[row].flatMap((stage) => nodesOf(data.stages.places[stage]));
  const { nodes, parents } = tableOf(id);
  return nodes[row] ?? (parents[row] ? nodesOf(parents[row]) : []);
}

/** The plots of a row, after the buttons that choose their form. @param {Place} place @param {string} asked @returns {HTMLElement[]} */
function plotsOf([id, row], asked) {
  const table = tableOf(id);
  const hasEstimate = table.plots.some(({ estimates }) => estimates[row] !== null);
  const forms = /** @type {Form[]} */ (Object.keys(FORMS)).filter((form) => hasEstimate || form !== "density");
  const shown = forms.find((form) => form === asked) ?? "tail";
  const buttons = forms.map((form) => {
    const button = html("button", { "aria-pressed": String(form === shown) }, FORMS[form]);
    button.addEventListener("click", () => {
      change({ plot: form === "tail" ? "" : form, at: "" });
      /** @type {HTMLElement} */ (byId("detail").querySelector("[aria-pressed=true]")).focus();
    });
    return button;
  });
  const stages = id === "paths" && data.hops[row].length > 1 ? data.hops[row] : [];
  const figures = table.plots.map(({ quantity, curves, estimates, lines }) => {
    /** @type {[string, number][]} */
    const hops = stages.map((stage) => [`${data.words.curve} at ${data.stages.columns[0].cells[stage]}`, data.stages.curves[stage]]);
    const [curve, estimate] = [curves[row], estimates[row]].map((offset) => (offset === null ? null : row + offset));
    const isApproximate = cellOf(table, "note", row).includes("approximation");
    // A bound has no density, so there a line marks its figure.
    const atEpsilon = shown === "density" ? table.columns.map(({ heading }) => heading).filter((heading) => heading.startsWith(`${quantity} at`)) : [];
    /** @type {import("./distributions.js").Content} */
    const content = {
      quantity,
      estimate,
      curves: curve === null ? [] : [[isApproximate ? "approximation" : id === "queues" ? "steady state" : data.words.curve, curve], ...hops],
      marks: [...lines, ...atEpsilon].map((line) => [line.replace(`${quantity} at`, `${data.words.curve} at`), cellOf(table, line, row)]),
      allowed: cellOf(table, "soft at", row),
    };
    return figure(content, shown, byId("detail").clientWidth);
  });
  return figures.length ? [html("div", { class: "forms", role: "group", "aria-label": "Form of the plot" }, ...buttons), ...figures] : [];
}

/** Shows one row. @param {Place} place @param {string} form @param {string} remark @returns {void} */
export function showPanel(place, form, remark) {
  const [id, row] = place;
  const table = tableOf(id);
  const verdict = columnOf(table, "verdict");
  const badge = verdict?.cells[row] ? html("strong", { class: TONES[verdict.tones[row]] ?? "" }, verdict.cells[row]) : "";
  const heading = html("h2", { tabindex: -1 }, html("span", {}, titleOf(table, row)), " ", badge, " ", html("span", { class: "aside" }, remark));
  const entry = (/** @type {string} */ term, /** @type {Node | string} */ value, tone = "") => html("div", {}, html("dt", {}, term), html("dd", { class: tone }, value));
  const figures = table.columns.filter(({ joint, cells }) => joint === undefined && cells[row]);
  const entries = figures.map(({ heading, cells, tones }) => entry(heading, cells[row], TONES[tones[row]]));
  const parent = table.parents[row];
  if (parent) entries.push(entry("see also", link(addressOf(parent), titleOf(tableOf(parent[0]), parent[1]))));
  const hops = id === "paths" ? [hopTable(row)] : [];
  byId("detail").replaceChildren(heading, ...plotsOf(place, form), ...hops, html("dl", {}, ...entries), ...belongings(place), ...pathsOf(place));
  markRoute(nodesOf(place));
}
