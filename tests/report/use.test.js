// Moving through the report, citing it and printing it.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { test } from "node:test";

import { chosen, column, open, sortBy, star, written } from "./support.js";

const LATE = ["networks/late.toml", "--method", "worst-case"];
const FRAME = 'bag = "128 ms"\npayload = "433 B"';

/** 300 flows into one port. Each takes at most 300 · 40 µs there, and `VL1`, the last, has the tightest limit by share. */
function crowd() {
  const limits = (number) => (number === 1 ? 'max_delay_jitter = "12100 us"' : `deadline = "${20 + number} ms"`);
  const flows = Array.from({ length: 300 }, (_, at) => 300 - at).map((number) => [`VL${number}`, `ES${number}`, ["sink"], `${FRAME}\n${limits(number)}`]);
  return [written("crowd.toml", star(flows, "buffer_frames = 900")), "--method", "worst-case"];
}

const pagesOf = async (page) => spawnSync("pdftotext", ["-layout", "-", "-"], { input: await page.pdf({ preferCSSPageSize: true }), encoding: "utf8" }).stdout.split("\f");

test("Back and Forward go through the views, and a reload keeps the last", async (context) => {
  const { page } = await open(context, ...LATE);
  await page.locator("#paths tbody tr", { hasText: "video-1" }).click();
  await page.locator("#hops tbody tr", { hasText: "S1 → S2" }).click();
  assert.equal(await chosen(page), "S1 → S2");
  for (const [move, title] of [["goBack", "video-1 to display"], ["goBack", "elevator to actuator"], ["goForward", "video-1 to display"], ["reload", "video-1 to display"]]) {
    await page[move]();
    assert.equal(await chosen(page), title);
  }
});

test("a link holds the chosen row, the form of its plot, the search and the sort", async (context) => {
  const { page } = await open(context, ...LATE);
  await page.getByLabel("Search paths").fill("video");
  await sortBy(page, "paths", "flow");
  await sortBy(page, "paths", "flow");
  await page.locator("#paths tbody tr", { hasText: "video-2" }).click();
  await page.getByRole("button", { name: "CDF" }).click();
  const link = page.url();
  assert.match(link, /#paths\/video-2\/display\?/);
  const isAsLeft = async () => {
    assert.equal(await chosen(page), "video-2 to display");
    assert.equal(await page.getByLabel("Search paths").inputValue(), "video");
    assert.deepEqual(await column(page, "paths", "flow"), ["video-3", "video-2", "video-1"]);
    assert.equal(await page.getAttribute("#detail figure > svg", "aria-label"), "P(delay ≤ d)");
  };
  await page.goto(new URL("topology.svg", link).href);
  await page.goBack();
  await isAsLeft();
  await page.goto("about:blank");
  await page.goto(link);
  await isAsLeft();
  await page.goto(link.replace("video-2", "gone"));
  assert.match(await page.textContent("#detail h2"), /^elevator to actuator.*names no row/);
});

test("a row whose names hold any characters has a link that works", async (context) => {
  const names = ["a/b?c#d", "100% + more & é", "a"];
  const { page } = await open(context, written("odd.toml", star(names.map((name) => [name, "e", ["b/c"], FRAME]))), "--method", "worst-case");
  for (const name of names) {
    await page.locator("#paths").getByRole("link", { name, exact: true }).click();
    await page.reload();
    assert.equal(await chosen(page), `${name} to b/c`);
  }
});

test("a search finds a row as the report writes it, and puts it first", async (context) => {
  const { page } = await open(context, ...crowd());
  for (const [table, query, heading, first] of [
    ["paths", "VL1", "flow", "VL1"],
    ["paths", "VL24 to sink", "flow", "VL24"],
    ["ports", "ES3 → S", "node", "ES3"],
    ["ports", "s->sink", "to", "sink"],
    ["requirements", "deadline of VL2", "of", "VL2 to sink"],
  ]) {
    await page.getByLabel(`Search ${table}`).fill(query);
    assert.equal((await column(page, table, heading))[0], first);
  }
  await page.getByLabel("Search paths").fill("nothing");
  assert.match(await page.textContent("#paths [role=status]"), /^None of 300 rows matches/);
});

test("a sort shows the top rows, and takes a margin as its share of the limit", async (context) => {
  const { page } = await open(context, ...crowd());
  const box = page.locator("#requirements .scroll");
  await box.evaluate((element) => element.scrollTo(0, 2000));
  await sortBy(page, "requirements", "margin");
  assert.equal(await box.evaluate((element) => element.scrollTop), 0);
  // The buffer has 600 of 900 frames to spare. A deadline of 36 ms has a little less than that share, and one of 37 more.
  const names = await column(page, "requirements", "of");
  assert.equal(names[0], "VL1 to sink");
  assert.deepEqual(names.slice(15, 18), ["VL16 to sink", "S → sink", "VL17 to sink"]);
});

test("dragging over a figure marks it and goes nowhere", async (context) => {
  const { page } = await open(context, ...LATE);
  const cell = page.locator("#paths td.figure").last();
  await cell.scrollIntoViewIfNeeded();
  const [url, figure] = [page.url(), await page.locator("#paths tr:last-child td", { hasText: "µs" }).first().boundingBox()];
  await page.mouse.move(figure.x + 2, figure.y + figure.height / 2);
  await page.mouse.down();
  await page.mouse.move(figure.x + figure.width - 2, figure.y + figure.height / 2, { steps: 4 });
  await page.mouse.up();
  assert.match(await page.evaluate(() => String(getSelection())), /\d µs/);
  assert.equal(page.url(), url);
});

test("every printed page of a table has its headings, the tightest row comes first, and the rest is counted", async (context) => {
  const { page } = await open(context, ...crowd());
  const pages = (await pagesOf(page)).filter((text) => /^ *deadline +VL\d+ to sink/m.test(text));
  assert.ok(pages.length > 3);
  for (const text of pages) assert.match(text, /requirement +of +verdict|requirement +of +limit/);
  assert.match(pages[0], /The first 200 are shown, and 101 left out\.\s+requirement.*\s+delay jitter limit +VL1 to sink/);
});

test("long names leave the figures in sight, on paper and on a small screen", async (context) => {
  const [flow, source, sink] = ["f", "s", "d"].map((letter) => letter.repeat(80));
  const { page } = await open(context, written("long-names.toml", star([[flow, source, [sink], `${FRAME}\ndeadline = "1 us"`]])));
  const overhang = () => page.evaluate(() => document.documentElement.scrollWidth - innerWidth);
  const firstFigure = async () => (await page.locator("#paths td.figure").first().boundingBox()).x;
  assert.ok((await firstFigure()) < 700);
  await page.setViewportSize({ width: 390, height: 800 });
  await page.waitForFunction(() => document.querySelector("#detail figure > svg").viewBox.baseVal.width < 390);
  assert.ok((await overhang()) <= 0 && (await firstFigure()) < 330);
  const heights = await page.locator("#detail figure text, #topology [data-node] text").evaluateAll((texts) => texts.map((text) => text.getScreenCTM()).map(({ a, b }) => 12 * Math.hypot(a, b)));
  assert.ok(Math.min(...heights) >= 10, String(heights));
  // An A4 sheet on its side, less the margins.
  await page.setViewportSize({ width: 1030, height: 700 });
  await page.emulateMedia({ media: "print" });
  assert.ok((await overhang()) <= 0);
});

test("on paper no table is wider than the page, and none scrolls", async (context) => {
  const { page } = await open(context, "tests/inputs/every-key.toml");
  await page.setViewportSize({ width: 1030, height: 700 });
  await page.emulateMedia({ media: "print" });
  const cut = (boxes) => boxes.filter((box) => box.scrollWidth > box.clientWidth || box.scrollHeight > box.clientHeight + 1).map((box) => box.parentElement.id);
  assert.deepEqual(await page.locator(".scroll").evaluateAll(cut), []);
});

test("the keyboard reaches what fails, and gets from a row to its hops and back in a few keys", async (context) => {
  const { page } = await open(context, ...LATE);
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
    return page.evaluate(() => document.activeElement.textContent);
  };
  await page.locator("nav a").last().focus();
  await press("Tab", "ArrowDown", "Enter");
  assert.equal(await chosen(page), "video-1 to display");
  await page.locator("#paths th button").last().focus();
  assert.equal(await press("Tab", "End"), "upload");
  assert.equal(await press("Enter", "Tab", "Tab", "Tab"), "recorder → S1");
  await page.goBack();
  assert.equal(await press(), "upload");
  // A whole table takes one turn of the Tab key.
  await press("Tab");
  assert.equal(await page.getAttribute(":focus", "aria-label"), "Search ports");
});

test("names in Arabic keep their order around an arrow", async (context) => {
  const file = written("arabic.toml", star([["تدفق", "مصدر", ["هدف"], FRAME]], "buffer_frames = 1").replaceAll('"S"', '"محول"'));
  const { page } = await open(context, file, "--method", "worst-case");
  await page.locator("#hops tbody tr").last().click();
  const lefts = (element) => ["محول", "هدف"].map((name) => {
    const [range, text] = [new Range(), element.firstChild];
    range.setStart(text, text.data.indexOf(name));
    range.setEnd(text, text.data.indexOf(name) + name.length);
    return range.getBoundingClientRect().left;
  });
  for (const place of ["#detail h2 span", "#paths td:last-child", "#requirements td:nth-child(2)"]) {
    const [from, to] = await page.locator(place).first().evaluate(lefts);
    assert.ok(from < to, place);
  }
});
