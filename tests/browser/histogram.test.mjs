// A port's histogram: pasted, judged as on the command line, and taken into the model and back.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { cli, suite } from "./harness.mjs";
import { assertClose, assertShows, box, button, chart, exported, figure, legend, list, open, requests, rowsOf, settled, table, visit } from "./page.mjs";

const flow = suite();
const path = (name) => fileURLToPath(new URL(`../files/histograms/${name}`, import.meta.url));
const sample = (name) => readFileSync(path(name), "utf8");
const verdict = (page) => page.locator(".answer .at-point").textContent();

async function paste(page, text) {
  await page.evaluate((text) => navigator.clipboard.writeText(text), text);
  await page.keyboard.press("ControlOrMeta+V");
}

flow("two inputs give the command's verdict, nothing is sent, and the link holds it", async (page) => {
  await open(page);
  const seen = requests(page);
  await visit(page, "Histogram");
  await paste(page, sample("bins.txt"));
  const [port] = cli(`histogram ${path("bins.txt")}`);
  assert.equal(await verdict(page), `Ethernet8, RS(544,514): ${port.verdict}.`);
  const rows = await rowsOf(chart(page, "port-histogram"));
  assert.deepEqual(rows.filter((row) => row.label === "Counted").map((row) => row.words), port.counts);
  assertClose(rows.findLast((row) => row.label.startsWith("Projected")).words_high, port.cer_high * port.words);
  assert.match((await exported(chart(page, "port-histogram"), "SVG")).toString(), /the projected CER is/);
  assert.deepEqual(seen, []);

  await list(page, "Unit of the target").selectOption("port_target_flr");
  await box(page, "Target").fill("1e-19");
  await page.waitForURL(/port_target_flr=1e-19.*#histogram=/);
  await page.reload();
  assert.match(await verdict(page), /misses FLR 1e-19/);
  assert.equal(await box(page, "Histogram").inputValue(), sample("bins.txt"));
});

flow("several ports are a table that sorts and picks, and names stay text", async (page) => {
  await open(page, "?view=histogram");
  await paste(page, sample("ports.txt").replace("Ethernet16", "<b>uplink"));
  const names = () => table(page, "ports").locator("tbody button").allTextContents();
  await table(page, "ports").waitFor();
  assert.deepEqual(await names(), ["Ethernet8", "<b>uplink", "Ethernet24"]);
  await button(table(page, "ports"), "Codewords").click();
  assert.deepEqual(await names(), ["Ethernet24", "<b>uplink", "Ethernet8"]);
  await button(page, "<b>uplink").click();
  assert.match(await verdict(page), /^<b>uplink.*below 1e-20/);
  await button(page, "Ethernet24").click();
  assert.match(await verdict(page), /no counters/);
});

flow("the page asks where the text is ambiguous, and refuses what is no count", async (page) => {
  await open(page, "?view=histogram");
  await box(page, "Histogram").fill("BIN1 5000\nBIN2 9\nBIN3 0");
  const answer = page.getByRole("region", { name: "Answer" });
  await answer.getByText(/Bin 0 is missing/).waitFor();
  await box(answer, "All words").pressSequentially("4e9");
  await answer.getByText(/Port 1.*meets/).waitFor();
  await box(page, "Histogram").fill("BIN1 5000\nBIN2 -9\nBIN3 0");
  await answer.getByText(/Row 2: "-9" is negative/).waitFor();
});

flow("a histogram among one's own points opens its view, and its link opens in Explore", async (page) => {
  await open(page, "?preset=802.3dj&isi=0");
  await box(page, "Paste a table").focus();
  await paste(page, sample("ranges.txt"));
  await button(page, "Open this link in Explore").click();
  await settled(page);
  const [port] = cli(`histogram ${path("ranges.txt")}`);
  const model = cli(`eval ${port.matching_link} --target-cer 1.45e-11`);
  assertShows(await figure(page, "margin_db"), model.margin_db);

  // The model's histogram now lies on the measured one, in both views.
  const [predicted, measured] = ["This design", "eth2, measured"].map((label) => rowsOf.bind(null, chart(page, "codeword-histogram"), label));
  assert.ok(Math.abs((await predicted())[3].words / (await measured())[3].words - 1) < 0.05);
  await visit(page, "Histogram");
  await page.getByRole("checkbox", { name: "Overlay the model" }).check();
  const label = (await legend(chart(page, "port-histogram"))).at(-1);
  assert.equal(label, `KP4, at ${model.snr_db.toFixed(2)} dB`);
  assertClose((await rowsOf(chart(page, "port-histogram"), label)).at(-1).words, model.cer * port.words);
});
