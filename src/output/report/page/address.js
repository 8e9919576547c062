// The address of a view, such as `#paths/video-1/display?plot=density&ports.search=S1&ports.sort=-load&at=ports`.
// It is the page's only state, so Back, a reload and a link all show the same.
import { data, namesOf, tableOf } from "./data.js";

/** @typedef {import("./data.js").Place} Place */
/** @typedef {{chosen: string, settings: URLSearchParams}} View */

/** @type {Map<string, string[]>} */
const addresses = new Map();

/** The address of each row of a table: its names, and a count if rows before it have the same. @param {string} id @returns {string[]} */
function addressesOf(id) {
  if (!addresses.has(id)) {
    const [table, seen] = [tableOf(id), new Map()];
    const names = namesOf(table);
    const numbered = (/** @type {string} */ _, /** @type {number} */ row) => {
      const address = [id, ...names.map(({ cells }) => encodeURIComponent(cells[row])).filter(Boolean)].join("/");
      const count = (seen.get(address) ?? 0) + 1;
      seen.set(address, count);
      return count > 1 || address === id ? `${address}/${count}` : address;
    };
    addresses.set(id, table.columns[0].cells.map(numbered));
  }
  return addresses.get(id) ?? [];
}

/** @param {Place} place @returns {string} */
export function addressOf([id, row]) {
  return addressesOf(id)[row];
}

/** The row with this address, if the report has it. @param {string} address @returns {Place | null} */
export function placeOf(address) {
  // Mail programs and browsers differ in which characters they escape.
  const [id, ...names] = address.split("/").map((part) => encodeURIComponent(new URLSearchParams(`_=${part.replaceAll("+", "%2B").replaceAll("&", "%26")}`).get("_") ?? ""));
  const row = data.tables.some((table) => table.id === id) ? addressesOf(id).indexOf([id, ...names].join("/")) : -1;
  return row < 0 ? null : [id, row];
}

/** The view that a URL's fragment names. A bare word is the id of a part of the page. @param {string} fragment @returns {View} */
export function viewOf(fragment = location.hash) {
  const [, first, query] = /^#?([^?]*)\??(.*)/s.exec(fragment) ?? [];
  const settings = new URLSearchParams(query);
  if (first && !first.includes("/")) settings.set("at", first);
  return { chosen: first.includes("/") ? first : "", settings };
}

/** The URL of the present view with some changes. An empty setting is dropped. @param {Record<string, string>} changes @param {string} chosen @returns {string} */
export function urlWith(changes, chosen = viewOf().chosen) {
  const { settings } = viewOf();
  for (const [name, value] of Object.entries(changes)) {
    if (value) settings.set(name, value);
    else settings.delete(name);
  }
  const query = String(settings);
  return `${location.href.split("#")[0]}#${chosen}${query && `?${query}`}`;
}

/** Changes settings of the view, as a step that Back undoes or as part of the last one. @param {Record<string, string>} changes @param {boolean} isStep @returns {void} */
export function change(changes, isStep = true) {
  history[isStep ? "pushState" : "replaceState"]({}, "", urlWith(changes));
  dispatchEvent(new Event("viewchange"));
}
