// Builds the page, and keeps it in step with its address.
import { addressOf, placeOf, urlWith, viewOf } from "./address.js";
import { data, shownFor, tableOf, titleOf } from "./data.js";
import { byId } from "./dom.js";
import { showPanel } from "./panel.js";
import { link, moveInTable, section } from "./tables.js";

const reportTitle = document.title;
/** What had the focus when each link was followed, so that Back can return it. @type {(Element | null)[]} */
const focused = [];
/** All that the panel was last drawn from. */
let drawnFrom = "";

/** @returns {void} */
function drawPanel() {
  const { chosen, settings } = viewOf();
  const [asked, form] = [placeOf(chosen), settings.get("plot") ?? ""];
  const now = [chosen, form, byId("detail").clientWidth].join(" ");
  const place = asked ? shownFor(asked) : tableOf("paths") && /** @type {import("./data.js").Place} */ (["paths", tableOf("paths").order[0]]);
  if (!place || now === drawnFrom) return;
  drawnFrom = now;
  showPanel(place, form, asked ? "" : `the most critical path${chosen && ", as the link names no row of this report"}`);
  document.title = asked ? `${titleOf(tableOf(place[0]), place[1])}, ${reportTitle}` : reportTitle;
}

/** Brings into view what the address points at, and puts the focus there. @returns {void} */
function reveal() {
  const { chosen, settings } = viewOf();
  const part = document.getElementById(settings.get("at") ?? "");
  const target = part ?? (chosen ? byId("detail").querySelector("h2") : null);
  if (!target) return;
  const { top } = target.getBoundingClientRect();
  if (part || top < 0 || top > innerHeight / 2) target.scrollIntoView();
  target.tabIndex = -1;
  target.focus({ preventScroll: true });
}

/** Follows a link within the page, and keeps the searches and the sorts. @param {string} fragment @returns {void} */
function visit(fragment) {
  const { chosen, settings } = viewOf(fragment);
  const url = urlWith({ at: settings.get("at") ?? "" }, chosen || undefined);
  if (url !== location.href) {
    history.replaceState({ focus: focused.push(document.activeElement) - 1 }, "");
    history.pushState({}, "", url);
    dispatchEvent(new Event("viewchange"));
  }
  reveal();
}

/** Follows a click on a link, a row or an arrow of the topology. @param {MouseEvent} event @returns {void} */
function followClick(event) {
  const { target, ctrlKey, metaKey, shiftKey } = event;
  if (!(target instanceof Element) || ctrlKey || metaKey || shiftKey) return;
  const [anchor, port] = [target.closest("a"), target.closest("[data-port]")?.getAttribute("data-port")];
  // A drag that marks a figure for copying ends in a click too.
  if (!anchor && !port && !getSelection()?.isCollapsed) return;
  const row = target.closest("tbody tr")?.querySelector("a");
  const fragment = port ? `#${addressOf(["ports", Number(port)])}` : (anchor ?? row)?.getAttribute("href");
  if (!fragment?.startsWith("#")) return;
  event.preventDefault();
  visit(fragment);
}

byId("tables").append(...data.tables.map(section));
const parts = [...data.tables, ...(byId("files") ? [{ id: "files", title: "Files" }] : [])];
document.querySelector("nav")?.append(...parts.map(({ id, title }) => link(id, title)));
for (const cell of document.querySelectorAll("#failures [data-table]")) {
  cell.replaceChildren(link(addressOf([cell.getAttribute("data-table") ?? "", Number(cell.getAttribute("data-row"))]), cell.textContent ?? ""));
}

addEventListener("click", followClick);
addEventListener("keydown", moveInTable);
addEventListener("viewchange", drawPanel);
addEventListener("resize", drawPanel);
addEventListener("popstate", ({ state }) => {
  dispatchEvent(new Event("viewchange"));
  // An address that was typed or pasted has no state. For the others the browser restores the scrolling.
  const before = focused[state?.focus];
  if (!state) reveal();
  else if (before instanceof HTMLElement) before.focus({ preventScroll: true });
});
// Paper cannot be unfolded, but has no use for links to files.
addEventListener("beforeprint", () => document.querySelectorAll("details").forEach((folded) => (folded.open ||= !folded.closest("#files"))));
dispatchEvent(new Event("viewchange"));
reveal();
