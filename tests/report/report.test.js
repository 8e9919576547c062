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
  return { page, report, results: JSON.parse(readFileSync(join(out, "results.json"), "utf8")) };
}

async function column(page, table, heading) {
  const place = (await page.locator(`#${table} th`).allTextContents()).indexOf(heading);
  assert.notEqual(place, -1, `no column ${heading}`);
  return page.locator(`#${table} td:nth-child(${place + 1})`).allTextContents();
}

const sortBy = (page, table, name) => page.locator(`#${table} th`).getByRole("button", { name }).click();

test("the report holds the verdict, the assumptions and what it takes to make it again", async (context) => {
  const file = "tests/cases/deadline.toml";
  const { page, results } = await open(context, file);
  assert.match(await page.textContent("#verdict"), /1 of 2 deadlines not proven/);
  assert.deepEqual(await column(page, "paths", "verdict"), ["not proven", "met"]);
  const listed = await page.locator("li").allTextContents();
  const assumptions = results.assumptions.map((text) => text.replaceAll("`", ""));
  assert.ok(assumptions.length > 0 && assumptions.every((text) => listed.includes(text)));
  assert.equal(await page.locator("li code").first().textContent(), results.phasing);
  const record = await page.textContent("#record");
  assert.ok(record.includes(createHash("sha256").update(readFileSync(join(repository, file))).digest("hex")));
  assert.ok(record.includes(`tailbound analyze ${file} --plots 0`));
  assert.ok(record.includes(spawnSync("tailbound", ["--version"], { encoding: "utf8" }).stdout.trim()));
});

test("a click on a path draws its tail and that of each hop", async (context) => {
  const { page } = await open(context, "tests/cases/deadline.toml", "--method", "worst-case");
  await page.locator("#paths tbody tr", { hasText: "v1" }).click();
  assert.equal(await page.textContent("dialog h2"), "v1 → c");
  const legend = await page.locator("dialog figcaption span").allTextContents();
  assert.deepEqual(legend, ["end to end", "a → S1", "S1 → c", "worst case", "deadline"]);
  // The hops take 40 and 96 µs of the 136 µs in all.
  const widths = await page.locator("dialog .tail").evaluateAll((tails) => tails.map((tail) => tail.getBBox().width));
  assert.deepEqual(widths.map((width) => Math.round((136 * width) / widths[0])), [136, 40, 96]);
  await page.keyboard.press("Escape");
  assert.ok(await page.locator("dialog").isHidden());
});

test("the tail of a queue falls by a decade every ln 10 mean delays", async (context) => {
  const { page } = await open(context, "tests/cases/runway.toml");
  await page.locator("#queues tbody tr").click();
  const figure = page.locator("dialog figure").first();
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
  assert.equal(await page.textContent("dialog h2"), "S1 → sink");
  assert.match(await page.textContent("dialog figcaption"), /unbounded/);
  await page.getByRole("button", { name: "Close" }).click();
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
  assert.match(await page.textContent("dialog h2"), /^<\/script><script>alert\(1\)/);
  assert.equal(await page.locator("script").count(), 2);
  assert.equal(await page.locator("img").count(), 0);
});

test("thousands of paths are sorted and searched without all being on the page", async (context) => {
  const file = join(scratch, "large.toml");
  const systems = Array.from({ length: 80 }, (_, at) => `e${at}`);
  const parts = systems.map((name, at) => `
    [[end_system]]\nname = "${name}"\n[[link]]\nbetween = ["${name}", "S"]
    [[flow]]\nname = "v${at}"\nsource = "${name}"\nbag = "32 ms"
    payload = { law = "uniform", min = "20 B", max = "${100 + 10 * at} B" }
    destinations = ${JSON.stringify(systems.filter((other) => other !== name))}`);
  writeFileSync(file, `[[switch]]\nname = "S"\n${parts.join("\n")}`);
  const { page, report, results } = await open(context, file, "--phasing", "flow");
  assert.equal(results.paths.length, 80 * 79);
  assert.ok(statSync(report).size < 4e6, `${statSync(report).size} bytes`);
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
  assert.equal(await page.locator("dialog .tail").count(), 3);
});
