// The files of export-site, under a sub-path of a web server that knows nothing about them.

import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { cli } from "./harness.mjs";
import { PREFIX, SITE, files, hosted, refining, trouble } from "./hosts.mjs";
import { assertFigures, box, button, chart, figure, open, requests, rowsOf, settled, table, type, visit } from "./page.mjs";

const flow = hosted(files);
const REFUSED = { allow: /Failed to load resource/ };

/** Presses Try again, and waits for the notice to go and the results to come. */
async function tryAgain(page) {
  await button(trouble(page), "Try again").click();
  await trouble(page).waitFor({ state: "detached" });
  await settled(page);
}

flow("the static site shows shipped tables and fronts, and keeps its sub-path", async (page) => {
  await open(page, "?preset=paper-2");
  await type(page, "T corrects", 13);
  await assertFigures(page, cli("eval --preset paper-2 -T 13 --payload-gbps 200"));
  await visit(page, "Trade-offs");
  assert.equal((await rowsOf(chart(page, "gap-vs-rate"), "Latency ≤ 200 kbit")).length, 19);
  assert.equal(new URL(page.url()).pathname, PREFIX);
  const written = readdirSync(SITE, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  assert.deepEqual(written.map(({ name }) => name).filter((name) => !/\.[a-z]+$/.test(name)), []);
});

flow("a histogram is judged, and the manual opens, with no server", async (page) => {
  await open(page, "?view=histogram");
  await button(page, "Try an example").click();
  await page.getByText(/Ethernet8, RS\(544,514\): meets/).waitFor();
  await page.goto(await page.getByRole("link", { name: "Help" }).evaluate((link) => link.href));
  await page.getByRole("heading", { name: "Judge a port's FEC histogram" }).waitFor();
  assert.ok(await page.locator("main img").evaluate((picture) => picture.decode().then(() => picture.naturalWidth > 0)));
});

flow("a table that is not shipped is computed in the worker, and equals the server's", async (page) => {
  await open(page, "?preset=paper-2");
  const seen = requests(page);
  await Promise.all([page.waitForEvent("worker"), type(page, "J test bits", 0)]);
  await assertFigures(page, cli("eval --preset paper-2 -J 0 --payload-gbps 200"));
  assert.ok(!seen.some((path) => path.startsWith("tables/")));
});

flow("a search that cuts a shipped front works, and any other says that it needs the server", async (page) => {
  await open(page, "?view=search");
  await box(page, "Outer code").fill("kp4");
  await button(page, "Search").click();
  assert.ok((await rowsOf(table(page, "search"))).every((row) => row.N === 544 && row.T === 15));
  await box(page, "Target").fill("1e-10");
  await page.getByRole("alert").getByText("This search needs the server").first().waitFor();
});

flow("a shipped table that the host lacks is named, and never computed in its place", REFUSED, async (page, meddle) => {
  const instead = (reply) => meddle(({ path }, pass) => (path.includes("tables/") ? reply : pass()));
  let workers = 0;
  page.on("worker", () => workers++);
  instead({ status: 404 });
  await open(page, "?preset=paper-2");
  await trouble(page).getByText("api/v1/tables/mlc-n57-b6-t1-j2.bin is missing").waitFor();
  assert.equal(await figure(page, "required_snr_db"), "—");
  await visit(page, "Paper");
  // The paper's designs have six tables. A request still under way would get the next reply, so all must have failed.
  const allFailed = (words) => trouble(page).getByText(words).filter({ hasText: "5 more failed too" }).waitFor();
  await allFailed(".bin is missing");

  for (const [reply, words] of [
    [{ status: 200, type: "text/html", body: "<!doctype html><title>Sign in</title>" }, "a web page (HTML, titled “Sign in”) in place of api/v1/tables/"],
    [{ status: 200, body: "FEW1 and no more" }, ".bin cannot be read"],
  ]) {
    instead(reply);
    await button(trouble(page), "Try again").click();
    await allFailed(words);
  }
  meddle();
  await tryAgain(page);
  await visit(page, "Explore");
  await assertFigures(page, cli("eval --preset paper-2 --payload-gbps 200"));
  assert.equal(workers, 0);
});

flow("a host that rewrites line ends gives the same page", async (page, meddle) => {
  meddle(async ({ path }, pass) => {
    const reply = await pass();
    return /\.(bin|wasm)$/.test(path) ? reply : { ...reply, body: String(reply.body).replaceAll("\n", "\r\n") };
  });
  await open(page, "?preset=paper-2");
  const rules = await page.locator('link[rel="stylesheet"]').evaluateAll((links) => links.map((link) => link.sheet?.cssRules.length));
  assert.ok(rules.length >= 6 && rules.every((count) => count > 0), String(rules));
  await assertFigures(page, cli("eval --preset paper-2 --payload-gbps 200"));
});

flow("a worker that does not load, or stops, ends in an error and can be tried again", { allow: /Failed to load resource|WebAssembly/ }, async (page, meddle) => {
  const instead = (file, reply) => meddle(({ path }, pass) => (path === file ? reply : pass()));
  await page.clock.install();
  instead("worker_bg.wasm", { status: 404 });
  await open(page, "?preset=paper-2&J=0");
  await trouble(page).getByText("The web worker could not load (worker_bg.wasm").waitFor();

  // One that takes its job, and is then gone without a word.
  instead("worker_loader.js", { status: 200, type: "text/javascript", body: `onmessage = () => close(); postMessage('"Ready"');` });
  const ended = page.waitForEvent("worker").then((worker) => worker.waitForEvent("close"));
  await button(trouble(page), "Try again").click();
  await ended;
  await page.clock.runFor(17_000);
  await trouble(page).getByText("The web worker stopped (it did not reply for 15 s)").waitFor();

  meddle();
  await tryAgain(page);
  await assertFigures(page, cli("eval --preset paper-2 -J 0 --payload-gbps 200"));
});

flow("a page whose own program does not arrive says so", REFUSED, async (page, meddle) => {
  meddle(({ path }, pass) => (/^page.*\.wasm$/.test(path) ? { status: 404 } : pass()));
  await page.goto("./");
  await page.getByRole("alert").getByText("FEC Explorer could not start").waitFor();
  meddle();
  await button(page, "Try again").click();
  await page.locator("main").waitFor();
});

flow("a real link is sampled in the worker, which Cancel ends", async (page) => {
  const seen = requests(page);
  await page.goto("./?preset=802.3dj&isi=0.5&interleave=8");
  await refining(page).getByText(/Refining, [1-9]\d?%/).waitFor({ timeout: 300_000 });
  assert.match(await figure(page, "required_snr_db"), /\d/);
  await Promise.all([page.workers()[0].waitForEvent("close"), button(refining(page), "Cancel").click()]);
  assert.ok(!seen.some((path) => path.startsWith("samples/")));
});

flow("choose and what beats a design are answered in the worker, which says what it left out", async (page) => {
  await open(page, "?view=choose&max_overhead=12.5&budget_max_latency=20000");
  await page.getByText(/Only the \d+ inner decoders/).waitFor();
  const best = (rows) => Math.min(...rows.map((row) => row.required_snr_db));
  const [ours, whole] = [await rowsOf(table(page, "choice")), cli("choose --max-overhead 12.5 --max-latency 20000")];
  // 0.01 dB is what choose itself allows.
  assert.ok(Math.abs(best(ours) - best(whole)) <= 0.01, `${best(ours)} for ${best(whole)}`);

  await open(page, "?preset=802.3dj&beaten_by=true");
  await page.getByText(/Only the \d+ inner decoders/).waitFor();
  await page.getByText(/(beats it|beaten) outright at FER 1e-13/).waitFor();
});
