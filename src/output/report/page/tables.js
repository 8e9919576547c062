// Tables as elements. Only the first rows that match are on the page.
import { addressOf, change, viewOf } from "./address.js";
import { columnOf, shownFor } from "./data.js";
import { counted, html, withCode } from "./dom.js";
import { limitOf, matching, sorted } from "./search.js";

/** @typedef {import("./data.js").Column} Column */
/** @typedef {import("./data.js").Place} Place */
/** @typedef {import("./data.js").Table} Table */

const PAGE_ROWS = 200;
/** A cell of more characters is broken over lines. */
const LONG_CELL = 28;
/** A table of more columns is printed in smaller type. */
const MANY_COLUMNS = 12;
/** @type {Record<string, string>} */
export const TONES = { g: "good", d: "doubtful", b: "bad" };

/** @param {Column} column @param {Node | string} content @returns {HTMLTableCellElement} */
function headingElement({ heading, figures }, content = heading) {
  return html("th", { scope: "col", class: figures ? "figure" : "" }, content);
}

/** @param {string} address @param {string} text @returns {HTMLAnchorElement} */
export function link(address, text) {
  return html("a", { href: `#${address}`, draggable: "false" }, text);
}

/** A row whose first cell links to `place`. @param {Column[]} columns @param {number} row @param {Place} place @returns {HTMLTableRowElement} */
export function rowElement(columns, row, place) {
  const cells = columns.map(({ figures, joint, cells, tones, links }, at) => {
    const [text, address] = [cells[row], at ? links[row] : addressOf(shownFor(place))];
    const look = [figures && "figure", TONES[tones[row]], text.length > LONG_CELL && "long", joint === undefined && text.length > 3 * LONG_CELL && "prose"];
    return html("td", { class: look.filter(Boolean).join(" ") }, address ? link(address, text) : text);
  });
  return html("tr", {}, ...cells);
}

/** A table that scrolls where it does not fit. @param {Column[]} columns @param {HTMLElement} body @param {HTMLElement[]} headings @returns {HTMLElement} */
export function grid(columns, body, headings = columns.map((column) => headingElement(column))) {
  const table = html("table", { class: columns.length > MANY_COLUMNS ? "wide" : "" }, html("thead", {}, html("tr", {}, ...headings)), body);
  return html("div", { class: "scroll" }, table);
}

/** Adds rows, of which only the first takes a turn of the Tab key. The arrow keys reach the others. @param {HTMLTableSectionElement} body @param {Table} table @param {Column[]} columns @param {number[]} rows @returns {void} */
export function addRows(body, table, columns, rows) {
  body.append(...rows.map((row) => rowElement(columns, row, [table.id, row])));
  for (const other of body.querySelectorAll("tr + tr a:not([tabindex])")) other.setAttribute("tabindex", "-1");
}

/** Moves from row to row with the arrow keys, Home and End. @param {KeyboardEvent} event @returns {void} */
export function moveInTable(event) {
  const row = event.target instanceof HTMLAnchorElement ? event.target.closest("tbody tr") : null;
  if (!row || event.altKey || event.ctrlKey || event.metaKey) return;
  const { firstElementChild: Home, lastElementChild: End } = /** @type {HTMLElement} */ (row.parentElement);
  const next = { ArrowUp: row.previousElementSibling, ArrowDown: row.nextElementSibling, Home, End }[event.key];
  if (!next?.querySelector("a")) return;
  event.preventDefault();
  for (const anchor of row.querySelectorAll("a")) anchor.tabIndex = -1;
  for (const anchor of next.querySelectorAll("a")) anchor.tabIndex = 0;
  next.querySelector("a")?.focus();
}

/** What a table shows and what it leaves out, in words. @param {Table} table @param {number} shown @param {number} matches @param {string} query @param {string} sort @returns {string} */
function status(table, shown, matches, query, sort) {
  const all = counted(table.order.length, "row");
  if (!matches) return `None of ${all} matches “${query}”. ${table.leftOut}`;
  const found = query.trim() ? `${matches} of ${all} ${matches === 1 ? "matches" : "match"} “${query}”` : all;
  const byColumn = sort && `, by ${sort.replace(/^-/, "falling ").replace(/margin$/, "margin as a share of the limit")}`;
  const order = matches > 1 ? byColumn || (query.trim() ? ", the closest first" : table.isRanked ? ", the most critical first" : "") : "";
  return `${found}${order}. ${shown < matches ? `The first ${shown} are shown, and ${matches - shown} left out. ` : ""}${table.leftOut}`;
}

/** A table with its search box, which follows the address. @param {Table} table @returns {HTMLElement} */
export function section(table) {
  const label = `Search ${table.title.toLowerCase()}`;
  const search = html("input", { type: "search", placeholder: label, "aria-label": label, autocomplete: "off" });
  const count = html("span", { role: "status" });
  const more = html("button", { class: "more" }, "Show more");
  const body = html("tbody");
  let [query, sort, rows, matches] = ["", "", table.order, table.order];

  const headings = table.columns.map((column) => {
    const cell = headingElement(column, html("button", {}, column.heading));
    const [rising, falling] = [column.heading, `-${column.heading}`];
    // The first click puts the worst on top: the largest figure, or the least margin.
    const [first, second] = column.figures && !limitOf(table, column) ? [falling, rising] : [rising, falling];
    cell.addEventListener("click", () => change({ [`${table.id}.sort`]: sort === first ? second : first, at: table.id }));
    return cell;
  });
  const scroll = grid(table.columns, body, headings);
  scroll.append(more);

  const showMore = () => {
    addRows(body, table, table.columns, matches.slice(body.rows.length, body.rows.length + PAGE_ROWS));
    more.hidden = body.rows.length === matches.length;
    count.replaceChildren(...withCode(status(table, body.rows.length, matches.length, query, sort)));
  };
  const follow = () => {
    const { settings } = viewOf();
    const [newQuery, asked] = ["search", "sort"].map((name) => settings.get(`${table.id}.${name}`) ?? "");
    const column = columnOf(table, asked.replace(/^-/, ""));
    const [newSort, direction] = [column ? asked : "", asked.startsWith("-") ? -1 : 1];
    if (newQuery === query && newSort === sort) return;
    if (newSort !== sort) rows = column ? sorted(table, column, direction) : table.order;
    [query, sort, matches] = [newQuery, newSort, matching(table, rows, newQuery)];
    if (search.value !== query) search.value = query;
    for (const cell of headings) cell.removeAttribute("aria-sort");
    if (column) headings[table.columns.indexOf(column)].setAttribute("aria-sort", direction > 0 ? "ascending" : "descending");
    body.replaceChildren();
    showMore();
    scroll.scrollTop = 0;
  };
  search.addEventListener("input", () => change({ [`${table.id}.search`]: search.value, at: table.id }, !query));
  more.addEventListener("click", showMore);
  addEventListener("viewchange", follow);
  showMore();
  const hint = html("span", { class: "hint" }, " Choose a row to see it above, or a heading to sort.");
  return html("section", { id: table.id }, html("h2", {}, table.title), search, html("span", { class: "aside" }, count, hint), scroll);
}
