// What the report holds.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { chosen, column, marked, open, repository, sortBy, star, written } from "./support.js";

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
  assert.match(await page.textContent("#detail figure"), /One figure holds/);
});

test("a click on a path draws its tail, lists its hops and marks its route", async (context) => {
  const { page } = await open(context, "tests/cases/deadline.toml", "--method", "worst-case");
  await page.locator("#paths tbody tr", { hasText: "v1" }).click();
  assert.equal(await chosen(page), "v1 to c");
  const legend = await page.locator("#detail figcaption span").allTextContents();
  assert.deepEqual(legend, ["bound", "bound at a → S1", "bound at S1 → c", "worst case 136.00 µs", "deadline 136.00 µs"]);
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
  const file = written("many-switches.toml", spawnSync("tailbound", ["generate", "--flows", "200", "--switches", "60", "--end-systems", "420"]).stdout);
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
  assert.ok(["requirements", "paths", "ports", "priorities", "switches", "queues", "policing", "flows"].every((id) => tables.includes(id)), String(tables));
  const panels = await page.locator("#tables tbody tr").evaluateAll((rows) => rows.map((row) => {
    row.click();
    const [title, marks] = [document.querySelector("#detail h2 span").textContent, document.querySelectorAll("#topology .route").length];
    return { table: row.closest("section").id, isNamed: row.textContent.includes(title.split(/[ ,]/)[0]), marks };
  }));
  for (const { table, isNamed, marks } of panels) assert.ok(isNamed && (marks > 0 || ["flows", "findings"].includes(table)), table);
});

test("the panel's verdict is the worst of all requirements at a path or a port", async (context) => {
  // A frame of either flow may wait 40 µs for the other's, so the port holds two. Both deadlines are far off.
  const keys = 'bag = "4 ms"\npayload = "433 B"\ndeadline = "1 ms"';
  const flows = [["steady", "a", ["c"], `${keys}\nmax_delay_jitter = "39 us"`], ["other", "b", ["c"], keys]];
  const { page } = await open(context, written("jitter.toml", star(flows, 'buffer = "16 KiB"\nbuffer_frames = 1')));
  for (const [table, name, verdict] of [["paths", "steady", /^not proven/], ["paths", "other", /^met$/], ["ports", /^Sc/, /^not proven/]]) {
    await page.locator(`#${table} tbody tr`, { hasText: name }).click();
    assert.match(await page.textContent("#detail h2 strong"), verdict);
  }
  assert.deepEqual(await column(page, "detail [data-of=requirements]", "verdict"), ["not proven", "met"]);
});

test("a message has an address, and leads to its path and back", async (context) => {
  const { page, results } = await open(context, "networks/messages.toml", "--method", "worst-case");
  const { name, flow, destination } = results.messages.at(-1);
  await page.goto(`${page.url()}#messages/${name}/${flow}/${destination}`);
  assert.equal(await chosen(page), `${name} on ${flow} to ${destination}`);
  await page.locator("#detail dl a").click();
  assert.equal(await chosen(page), `${flow} to ${destination}`);
  assert.ok((await column(page, "detail [data-of=messages]", "message")).includes(name));
});

test("the estimate is drawn beside the bound as a tail, a cdf and a density", async (context) => {
  // Alone on its way, a frame takes 2 · 16 µs or, one time in five, 2 · 40 µs.
  const keys = 'bag = "4 ms"\npayload = { values = ["133 B", "433 B"], probabilities = [0.8, 0.2] }';
  const { page } = await open(context, written("two-sizes.toml", star([["v", "a", ["b"], keys]], 'latency = "0 us"')));
  assert.deepEqual((await page.locator("#detail figcaption span").allTextContents()).slice(0, 2), ["estimate", "bound"]);
  await page.getByRole("button", { name: "CDF" }).click();
  assert.match(await page.textContent("#detail figure"), /a lower bound on the CDF/);
  await page.getByRole("button", { name: "Density" }).click();
  const corners = (await page.getAttribute("#detail .estimate", "d")).slice(1).split("L").map((corner) => corner.split(" ").map(Number));
  const heights = [...new Set(corners.map(([, y]) => corners[0][1] - y))].sort((a, b) => b - a);
  assert.ok(Math.abs(heights[0] / heights[1] - 4) < 0.5, String(heights));
  assert.deepEqual(await column(page, "paths", "certified"), ["80.00 µs"]);
});

test("a port lists the paths that cross it", async (context) => {
  const { page } = await open(context, "networks/late.toml", "--method", "worst-case");
  await page.locator("#ports tbody tr", { hasText: "actuator" }).click();
  assert.deepEqual(await column(page, "detail [data-of=paths]", "flow"), ["elevator", "upload"]);
  await page.locator("#detail [data-of=paths] tbody tr").last().click();
  assert.equal(await chosen(page), "upload to actuator");
});

test("a failing row links to its remedy, or says that none was sought", async (context) => {
  const { page } = await open(context, "networks/late.toml", "--method", "worst-case");
  assert.deepEqual(await column(page, "failures", "remedy"), ["see remedy", "see remedy", "see remedy", "none sought"]);
  await page.locator("#failures tr", { hasText: "video-1" }).getByText("see remedy").click();
  assert.match(await page.textContent(":focus"), /^The deadline of video-1 to display[^\n]*$/);
  await page.locator("#requirements").getByText("none sought").click();
  assert.match(await page.textContent(":focus"), /No remedy was sought for 1 failing requirement,/);
});

test("no two curves of a long path have both colour and dashes alike", async (context) => {
  const nodes = ["a", ...Array.from({ length: 14 }, (_, at) => `S${at}`), "b"];
  const parts = nodes.map((name) => `[[${name[0] === "S" ? "switch" : "end_system"}]]\nname = "${name}"`);
  const links = nodes.slice(1).map((name, at) => `[[link]]\nbetween = ["${nodes[at]}", "${name}"]`);
  const flow = '[[flow]]\nname = "v"\nsource = "a"\ndestinations = ["b"]\nbag = "4 ms"\npayload = "433 B"';
  const { page } = await open(context, written("long.toml", [...parts, ...links, flow].join("\n")));
  const look = (curves) => curves.map((curve) => curve.getAttribute("stroke") + curve.getAttribute("stroke-dasharray"));
  const looks = await page.locator("#detail :is(.tail, .estimate)").evaluateAll(look);
  assert.ok(looks.length >= 16 && new Set(looks).size === looks.length, String(looks));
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
  const systems = Array.from({ length: 160 }, (_, at) => `e${at}`);
  const keys = (at) => `bag = "32 ms"\npayload = { law = "uniform", min = "20 B", max = "${100 + 5 * at} B" }`;
  const file = written("large.toml", star(systems.map((name, at) => [`v${at}`, name, systems.filter((other) => other !== name), keys(at)])));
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
