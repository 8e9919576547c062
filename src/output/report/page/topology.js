// Marks a route on the picture of the network.
import { byId, html } from "./dom.js";

/** The names on a topology that is wider than this cannot be read when all of it is shown. */
const LEGIBLE_WIDTH = 1500;

const picture = /** @type {SVGSVGElement} */ (document.querySelector("#topology svg"));
const pictureSize = ["width", "height"].map((name) => Number(picture.getAttribute(name)));
const zoom = html("input", { type: "checkbox" });

if (pictureSize[0] > LEGIBLE_WIDTH) {
  zoom.checked = true;
  zoom.addEventListener("change", frameRoute);
  byId("topology").prepend(html("label", { class: "aside hint" }, zoom, " Zoom to the route"));
}

/** Marks `nodes` and the arrows from each to the next, and fades the rest. @param {number[]} nodes @returns {void} */
export function markRoute(nodes) {
  for (const element of picture.querySelectorAll(".route")) element.classList.remove("route");
  const selectors = nodes.flatMap((node, at) => [`[data-node="${node}"]`, `[data-ends="${nodes[at - 1]} ${node}"]`]);
  for (const selector of selectors) picture.querySelector(selector)?.classList.add("route");
  picture.classList.toggle("marked", nodes.length > 0);
  frameRoute();
}

/** Shows the whole topology, or the part around the route if the box for that is ticked. @returns {void} */
function frameRoute() {
  picture.setAttribute("viewBox", `0 0 ${pictureSize.join(" ")}`);
  picture.style.setProperty("--drawn-width", `${pictureSize[0]}px`);
  const boxes = Array.from(picture.querySelectorAll(".route"), (element) => element.getBoundingClientRect());
  if (!boxes.length) return;
  const page = picture.getBoundingClientRect();
  const [left, top] = [Math.min(...boxes.map((box) => box.left)), Math.min(...boxes.map((box) => box.top))];
  const [right, bottom] = [Math.max(...boxes.map((box) => box.right)), Math.max(...boxes.map((box) => box.bottom))];
  let middle = [((left + right) / 2 - page.left) / page.width, ((top + bottom) / 2 - page.top) / page.height];
  if (zoom.checked) {
    const side = Math.max((1.15 * pictureSize[0] * Math.max(right - left, bottom - top)) / page.width, LEGIBLE_WIDTH / 2);
    picture.setAttribute("viewBox", `${middle.map((share, at) => share * pictureSize[at] - side / 2).join(" ")} ${side} ${side}`);
    picture.style.setProperty("--drawn-width", `${side}px`);
    middle = [0.5, 0.5];
  }
  // On a small screen the picture keeps a legible size, and scrolls.
  const frame = /** @type {HTMLElement} */ (picture.parentElement);
  frame.scrollTo(middle[0] * frame.scrollWidth - frame.clientWidth / 2, middle[1] * frame.scrollHeight - frame.clientHeight / 2);
}
