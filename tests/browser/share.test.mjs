// Links, history, exports, the copied command and the user's own files.

import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { cli, run, scratch, suite } from "./harness.mjs";
import {
  assertFigures, assertShows, box, button, chart, copied, designName, exported, figure, legend, list, open,
  parameters, rowsOf, settled, slider, table, type, upload, visit,
} from "./page.mjs";

const flow = suite();
const OVERLAY = "Overlay a CSV file…";

flow("the URL holds the whole state through a reload", async (page) => {
  await open(page, "?preset=802.3dj");
  await button(page, "Pin").click();
  await type(page, "T corrects", 12);
  await type(page, "Electrical BER", "2e-6");
  await list(page, "Baseline").selectOption("paper-2");
  await list(page, "x axis").selectOption("ebn0");
  await slider(page, "Latency cap").fill("90000");
  await button(chart(page, "gap-vs-complexity"), "Zoom in").click();
  await button(table(page, "front"), "Latency (bits)").click();
  await upload(page, OVERLAY, "lab.csv", "snr_db,fer\n15,1e-6\n");
  await page.getByText("lab.csv: 1 point").waitFor();
  const everything = async () => (await settled(page), page.locator(".workspace").textContent());
  const [before, link] = [await everything(), await copied(page, "Copy link")];
  await page.waitForURL(link);
  await page.reload();
  assert.equal(await everything(), before);
});

flow("back and forward walk through designs and views", async (page) => {
  await open(page, "?preset=paper-2");
  const first = await designName(page);
  await type(page, "T corrects", 12);
  const second = await designName(page);
  await visit(page, "Paper");
  await page.goBack();
  assert.equal(await designName(page), second);
  await page.goBack();
  assert.equal(await designName(page), first);
  assert.equal(await box(page, "T corrects").inputValue(), "15");
  await page.goForward();
  await page.goForward();
  await table(page, "table-ii").waitFor();
});

flow("a broken link says what is wrong and keeps the rest", async (page) => {
  await open(page, "?preset=paper-2&n=58&T=12&link_ber=<b>lots</b>&x_axis=ebn0");
  const notice = await page.getByRole("alert").textContent();
  assert.match(notice, /link_ber was left out.*<b>lots<\/b>/);
  assert.match(notice, /use n = 57 or 62/);
  assert.equal(await designName(page), "MLC 10×RS(544,520) + 544×eBCH(57,50), J = 2");
  assert.equal(await list(page, "x axis").inputValue(), "ebn0");
});

flow("the copied command gives what the page shows", async (page) => {
  const runCopied = async () => {
    const [program, ...words] = (await copied(page, "Copy command")).split(" ").map((word) => word.replaceAll('"', ""));
    assert.equal(program, "fec-explorer");
    return JSON.parse(run(...words, "--json"));
  };
  for (const link of ["?preset=802.3dj&T=14&target_ber=1e-15&link_ber=1e-6&baseline=preset:kp4,T:9", "?N=255&T=8&B=8&no_inner=true&target_flr=1e-10&pcs_codewords=2"]) {
    await open(page, link);
    await assertFigures(page, await runCopied());
  }
  await open(page, "?view=search&search_rate=0.82&search_outer=kp4&search_max_latency=50000");
  assert.deepEqual((await runCopied()).map(parameters), (await rowsOf(table(page, "search"))).map(parameters));
});

flow("every chart exports as an SVG that holds its design and assumptions, and as PNG", { colorScheme: "dark" }, async (page) => {
  await open(page, "?preset=paper-2");
  for (const view of ["Explore", "Sweep", "Breakdown", "Trade-offs"]) {
    await visit(page, view);
    for (const each of await page.locator("[data-chart]").all()) {
      const svg = String(await exported(each, "SVG"));
      const text = await page.evaluate((source) => {
        const parsed = new DOMParser().parseFromString(source, "image/svg+xml");
        return parsed.querySelector("parsererror") ? "malformed" : parsed.documentElement.textContent;
      }, svg);
      assert.match(text, /paper-2.*\sMLC 10×RS\(544,514\) \+ 544×eBCH\(57,50\), J = 2.*(AWGN|operations of each step)/s);
      assert.match(svg, /<svg[^>]*><path fill="#FFFFFF" d="M0 0L/);
    }
  }
  const png = await exported(chart(page, "gap-vs-rate"), "PNG");
  assert.deepEqual([png.toString("latin1", 1, 4), png.readUInt32BE(16), png.readUInt32BE(20)], ["PNG", 2560, 1440]);
});

flow("an exported table is read by eval --from, and an exported curve overlays", async (page) => {
  await open(page, "?preset=paper-2&max_latency=20000");
  const [file, rows] = [join(scratch, "front.csv"), await rowsOf(table(page, "front"))];
  writeFileSync(file, await exported(table(page, "front"), "CSV"));
  const again = JSON.parse(run("eval", "--from", file, "--json"));
  assert.deepEqual(again.map(parameters), rows.map(parameters));
  // A front holds its gaps to seven decimals.
  again.forEach((report, i) => assert.ok(Math.abs(rows[i].gap_db - report.gap_db) <= 1e-7));

  const curve = chart(page, "fer-vs-snr");
  const before = await rowsOf(curve, "This design");
  await upload(page, OVERLAY, "curve.csv", String(await exported(curve, "CSV")).replaceAll("This design", "Again"));
  await page.getByText(/Again: \d+ points/).waitFor();
  assert.deepEqual((await rowsOf(curve, "Again")).map((row) => row.fer), before.map((row) => row.fer));
});

flow("a spreadsheet's file overlays, and its labels stay text", async (page) => {
  await open(page);
  const label = "=<img src=x onerror=alert(1)>µ";
  const csv = `\ufeffBench 3\n\nLabel ; Es/N0 (dB) ; CER\n${label}; 11,5 ;1E-7\n`;
  await upload(page, OVERLAY, "lab.csv", Buffer.from(csv, "utf16le"));
  const curve = chart(page, "cer-vs-snr");
  await curve.waitFor();
  assert.equal((await legend(curve)).at(-1), label);
  const [point] = await rowsOf(curve, label);
  assert.deepEqual([point.snr_db.toFixed(2), point.cer], ["14.51", 1e-7]);
  assert.ok(String(await exported(curve, "SVG")).includes("=&lt;img src=x onerror=alert(1)&gt;µ"));
  assert.ok(String(await exported(curve, "CSV")).includes(`'${label}`));
  assert.equal(await page.locator("main img").count(), 0);

  await upload(page, OVERLAY, "bad.csv", "snr_db,fer\n15,1e-6\n16,often\n");
  await page.getByText(/bad.csv was not loaded. Row 3:.*often/).waitFor();
  await button(page, `Remove ${label}`).click();
  assert.equal((await legend(curve)).length, 2);
});

flow("a list of designs is pinned from a file", async (page) => {
  await open(page, "?view=compare");
  await upload(page, "Pin designs from a CSV file…", "list.csv", "M\tN\tT\tm\tn\tb\tt\tJ\tType\n4\t458\t10\t229\t47\t6\t1\t5\tMLC\n");
  await page.getByRole("button", { name: /^Pin 1 \(paper-1\): / }).click();
  await settled(page);
  assertShows(await figure(page, "gap_db"), cli("eval --preset paper-1").gap_db);
});
