// Opens report.html in headless Chromium. Needs `tailbound` on PATH, and `chromium` there or in CHROMIUM.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";

import { chromium } from "playwright-core";

export const repository = fileURLToPath(new URL("../..", import.meta.url));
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

/** Writes a network file, and gives its path. */
export function written(name, text) {
  writeFileSync(join(scratch, name), text);
  return join(scratch, name);
}

/** A network of one switch `S`, with the end systems that its `flows` name. A flow is a name, a source, its destinations and more keys. */
export function star(flows, keysOfSwitch = "") {
  const systems = [...new Set(flows.flatMap(([, source, destinations]) => [source, ...destinations]))];
  return [
    `[[switch]]\nname = "S"\n${keysOfSwitch}`,
    ...systems.map((name) => `[[end_system]]\nname = "${name}"\n[[link]]\nbetween = ["${name}", "S"]`),
    ...flows.map(([name, source, to, keys]) => `[[flow]]\nname = "${name}"\nsource = "${source}"\ndestinations = ${JSON.stringify(to)}\n${keys}`),
  ].join("\n");
}

/** Analyses `file` and opens its report. The test fails if the page asks for anything or reports an error. */
export async function open(context, file, ...flags) {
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

export async function column(page, table, heading) {
  const place = (await page.locator(`#${table} th`).allTextContents()).indexOf(heading);
  assert.notEqual(place, -1, `no column ${heading}`);
  return page.locator(`#${table} td:nth-child(${place + 1})`).allTextContents();
}

export const chosen = (page) => page.textContent("#detail h2 span");
export const marked = async (page) => (await page.locator("#topology .route > title").allTextContents()).map((text) => text.split(":")[0]).sort();
export const sortBy = (page, table, name) => page.locator(`#${table} th`).getByRole("button", { name: new RegExp(`^${name}( [▲▼])?$`) }).click();
