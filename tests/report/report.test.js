// Drives report.html in headless Chromium. Needs `tailbound` on PATH, and `chromium` there or in CHROMIUM.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";

import { chromium } from "playwright-core";

const repository = fileURLToPath(new URL("../..", import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), "tailbound-report-"));
let browser;

before(async () => {
  const onPath = () => spawnSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).stdout.trim();
  const chromiumSandbox = process.getuid?.() !== 0;
  browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? onPath(), chromiumSandbox });
});

after(async () => {
  await browser?.close();
  rmSync(scratch, { recursive: true });
});

/** Analyses `file` and opens its report. The test fails if the page asks for anything or reports an error. */
async function open(context, file, ...flags) {
  const out = mkdtempSync(join(scratch, "out-"));
  const run = spawnSync("tailbound", ["analyze", file, ...flags, "--plots", "0", "--out", out], { cwd: repository });
  assert.ok([0, 1].includes(run.status), String(run.error ?? run.stderr));
  const report = join(out, "report.html");
  const page = await browser.newPage({ offline: true });
  const faults = [];
  page.on("request", (request) => request.isNavigationRequest() || faults.push(request.url()));
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => faults.push(message.text()));
  page.on("dialog", (dialog) => faults.push(dialog.message()) && dialog.dismiss());
  context.after(async () => {
    await page.close();
    assert.deepEqual(faults, []);
  });
  await page.goto(pathToFileURL(report).href);
  await page.waitForSelector("#detail figure");
  return { page, report, results: JSON.parse(readFileSync(join(out, "results.json"), "utf8")) };
}

async function column(page, table, heading) {
  const place = (await page.locator(`#${table} th`).allTextContents()).indexOf(heading);
  assert.notEqual(place, -1, `no column ${heading}`);
  return page.locator(`#${table} td:nth-child(${place + 1})`).allTextContents();
}

const chosen = (page) => page.textContent("#detail h2 span");
const marked = async (page) => (await page.locator("#topology .route > title").allTextContents()).map((text) => text.split(":")[0]).sort();
const sortBy = (page, table, name) => page.locator(`#${table} th`).getByRole("button", { name }).click();

test("the report holds the verdict, the assumptions and what it takes to make it again", async (context) => {
  const file = "tests/cases/deadline.toml";
  const { page, results } = await open(context, file);
  assert.match(await page.textContent("#verdict"), /1 of 2 deadlines not proven/);
  assert.deepEqual(await column(page, "paths", "verdict"), ["not proven", "met"]);
  const listed = await page.locator("li").allTextContents();
  const assumptions = results.assumptions.map((text) => text.replaceAll("`", ""));
  assert.ok(assumptions.length > 0 && assumptions.every((text) => listed.includes(text)));
  assert.equal(await page.locator("li code", { hasText: /^any$/ }).first().textContent(), results.phasing);
  const record = await page.textContent("#record");
  assert.ok(record.includes(createHash("sha256").update(readFileSync(join(repository, file))).digest("hex")));
  assert.ok(record.includes(`tailbound analyze ${file} --plots 0`));
  assert.ok(record.includes(spawnSync("tailbound", ["--version"], { encoding: "utf8" }).stdout.trim()));
});

test("the first screen has the verdict, then what fails, then the most critical path", async (context) => {
  const { page } = await open(context, "tests/cases/deadline.toml");
  const tops = [];
  for (const part of ["#verdict", "#failures", "#detail figure", "#tables"]) tops.push((await page.locator(part).boundingBox()).y);
  assert.deepEqual(tops, tops.toSorted((a, b) => a - b));
  assert.ok(tops[2] + (await page.locator("#detail figure > svg").boundingBox()).height < page.viewportSize().height, String(tops));
  assert.deepEqual(await column(page, "failures", "of"), ["v2 to c"]);
  assert.equal(await chosen(page), "v2 to c");
  assert.match(await page.textContent("#detail .notice"), /One figure holds/);
});

test("a click on a path draws its tail, lists its hops and marks its route", async (context) => {
  const { page } = await open(context, "tests/cases/deadline.toml", "--method", "worst-case");
  await page.locator("#paths tbody tr", { hasText: "v1" }).click();
  assert.equal(await chosen(page), "v1 to c");
  const legend = await page.locator("#detail figcaption span").allTextContents();
  assert.deepEqual(legend, ["end to end", "a → S1", "S1 → c", "worst case 136.00 µs", "deadline 136.00 µs"]);
  assert.deepEqual(await column(page, "hops", "worst so far"), ["40.00 µs", "136.00 µs"]);
  assert.deepEqual(await marked(page), ["S1", "S1 → c", "a", "a → S1", "c"]);
  // The hops take 40 and 96 µs of the 136 µs in all.
  const widths = await page.locator("#detail .tail").evaluateAll((tails) => tails.map((tail) => tail.getBBox().width));
  assert.deepEqual(widths.map((width) => Math.round((136 * width) / widths[0])), [136, 40, 96]);
  await page.locator("#hops tbody tr").last().click();
  assert.equal(await chosen(page), "S1 → c");
});

test("a failure comes with a remedy, and the network with its headroom", async (context) => {
  const { page } = await open(context, "tests/cases/deadline.toml");
  // v2 is 1 µs late behind the frame of v1, so that frame is the cause and a shorter one the cure.
  assert.match(await page.textContent("#remedies"), /deadline of v2 to c[^]*Costliest flows: v1[^]*would prove it/);
  assert.match(await page.textContent("#sizing"), /shrink/);
});

test("a large topology zooms to the route", async (context) => {
  const file = join(scratch, "many-switches.toml");
  writeFileSync(file, spawnSync("tailbound", ["generate", "--flows", "200", "--switches", "60", "--end-systems", "420"]).stdout);
  const { page } = await open(context, file, "--method", "worst-case");
  const [frame, hub] = [page.locator("#topology svg"), page.locator("#topology .route rect").first()];
  const [whole, near] = [await frame.boundingBox(), await hub.boundingBox()];
  assert.ok(near.x > whole.x && near.y > whole.y && near.x < whole.x + whole.width && near.y < whole.y + whole.height);
  await page.getByLabel("Zoom to the route").uncheck();
  assert.ok((await hub.boundingBox()).width < near.width);
});

test("every row of every table can be chosen", async (context) => {
  const { page } = await open(context, "tests/inputs/every-key.toml");
  const tables = await page.locator("#tables section").evaluateAll((sections) => sections.map(({ id }) => id));
  assert.deepEqual(tables, ["requirements", "paths", "ports", "priorities", "switches", "queues"]);
  for (const row of await page.locator("#tables tbody tr").all()) {
    await row.dispatchEvent("click");
    assert.ok((await row.textContent()).includes((await chosen(page)).split(" ")[0]));
    assert.notDeepEqual(await marked(page), []);
  }
});

test("on paper no table is wider than the page, and none scrolls", async (context) => {
  const { page } = await open(context, "tests/inputs/every-key.toml");
  // An A4 sheet on its side, less the margins.
  await page.setViewportSize({ width: 1030, height: 700 });
  await page.emulateMedia({ media: "print" });
  const cut = (boxes) => boxes.filter((box) => box.scrollWidth > box.clientWidth || box.scrollHeight > box.clientHeight + 1).length;
  assert.equal(await page.locator(".scroll").evaluateAll(cut), 0);
});

test("the tail of a queue falls by a decade every ln 10 mean delays", async (context) => {
  const { page } = await open(context, "tests/cases/runway.toml");
  await page.locator("#queues tbody tr").click();
  const figure = page.locator("#detail figure").first();
  const place = (text, attribute) => figure.getByText(text, { exact: true }).getAttribute(attribute).then(Number);
  const perMinute = ((await place("100", "x")) - (await place("0", "x"))) / 100;
  const width = await figure.locator(".tail").evaluate((tail) => tail.getBBox().width);
  // The mean delay is 12 min, and the plot ends at 1e-15.
  assert.ok(Math.abs(width / perMinute / (15 * Math.LN10 * 12) - 1) < 0.03, `${width / perMinute} min`);
});

test("an overloaded port stands out in the topology, and opens on a click", async (context) => {
  const { page } = await open(context, "tests/cases/overload.toml");
  const arrow = page.locator("[data-port]", { hasText: "S1 → sink" });
  assert.equal(await arrow.locator("polyline").getAttribute("stroke"), "#d55e00");
  await arrow.locator("polygon").click();
  assert.equal(await chosen(page), "S1 → sink");
  assert.match(await page.textContent("#detail figcaption"), /unbounded/);
  await sortBy(page, "paths", "worst case");
  await sortBy(page, "paths", "worst case");
  assert.deepEqual((await column(page, "paths", "worst case")).slice(0, 2), ["96.00 µs", "unbounded"]);
});

test("names that look like markup stay text", async (context) => {
  const file = "tests/cases/hostile-names.toml";
  const { page, results } = await open(context, file);
  assert.deepEqual((await column(page, "paths", "flow")).sort(), results.paths.map(({ flow }) => flow).sort());
  assert.equal(await page.textContent("h1"), results.network);
  await page.locator("#paths tbody tr", { hasText: "</script>" }).click();
  assert.match(await chosen(page), /^<\/script><script>alert\(1\)/);
  assert.equal(await page.locator("script").count(), 2);
  assert.equal(await page.locator("img").count(), 0);
});

test("thousands of paths are compressed, sorted and searched without all being on the page", async (context) => {
  const file = join(scratch, "large.toml");
  const systems = Array.from({ length: 160 }, (_, at) => `e${at}`);
  const parts = systems.map((name, at) => `
    [[end_system]]\nname = "${name}"\n[[link]]\nbetween = ["${name}", "S"]
    [[flow]]\nname = "v${at}"\nsource = "${name}"\nbag = "32 ms"
    payload = { law = "uniform", min = "20 B", max = "${100 + 5 * at} B" }
    destinations = ${JSON.stringify(systems.filter((other) => other !== name))}`);
  writeFileSync(file, `[[switch]]\nname = "S"\n${parts.join("\n")}`);
  const { page, report, results } = await open(context, file, "--method", "pc");
  assert.equal(results.paths.length, 160 * 159);
  assert.equal(await page.getAttribute("#data", "type"), "application/gzip");
  // Ten thousand flows have some 70,000 paths, and may take 10 MB.
  assert.ok(statSync(report).size < (results.paths.length * 10e6) / 70_000, `${statSync(report).size} bytes`);
  assert.equal(await page.locator("#paths tbody tr").count(), 200);
  await page.locator("#paths .more").click();
  assert.equal(await page.locator("#paths tbody tr").count(), 400);

  await sortBy(page, "paths", "worst case");
  await sortBy(page, "paths", "worst case");
  const least = results.paths.map((path) => path.worst_case_us).sort((a, b) => a - b);
  (await column(page, "paths", "worst case")).forEach((text, at) => {
    assert.ok(Math.abs(parseFloat(text) - least[at]) < 0.011, `${text} in row ${at}`);
  });
  await page.getByLabel("Search paths").fill("V79 e42");
  assert.deepEqual(await column(page, "paths", "route"), ["e79 → S → e42"]);
  await page.locator("#paths tbody tr").click();
  assert.equal(await page.locator("#detail .tail").count(), 3);
});
