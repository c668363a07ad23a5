// Pins, sweeps, the breakdown, what beats a design, simulation and the paper.

import assert from "node:assert/strict";
import { cli, suite } from "./harness.mjs";
import {
  assertClose, assertShows, button, chart, designName, figure, legend, open, parameters, rowsOf, settled, slider, table,
  type, visit,
} from "./page.mjs";

const flow = suite();
const flags = (row) => `--scheme ${row.scheme} -M ${row.M} -N ${row.N} -T ${row.T} -n ${row.n} -t ${row.t}${row.t ? ` -J ${row.J}` : ""}`;

flow("ten designs pin, stand side by side and overlay every chart", async (page) => {
  await open(page, "?preset=paper-2");
  for (let radius = 6; radius <= 16; radius++) {
    await type(page, "T corrects", radius);
    await button(page, "Pin").click();
  }
  await page.getByText("At most 10 designs can be pinned").waitFor();
  await visit(page, "Compare");
  const rows = await rowsOf(table(page, "comparison"));
  assert.deepEqual(rows.map((row) => row.T), [16, 15, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15]);
  assertClose(rows[4].gap_db, cli("eval --preset paper-2 -T 8").gap_db);
  await button(page, "Remove Pin 10 (paper-2)").click();
  for (const view of ["Explore", "Sweep", "Breakdown", "Trade-offs"]) {
    await visit(page, view);
    const charts = await page.locator("[data-chart]").all();
    assert.ok(charts.length >= 2);
    for (const each of charts) {
      assert.equal((await legend(each)).filter((label) => label.startsWith("Pin ")).length, 9, view);
    }
  }
});

flow("each of six parameters sweeps, with the figures of eval", async (page) => {
  await open(page, "?preset=paper-2&view=sweep");
  for (const symbol of ["J", "T", "t", "N", "n", "M"]) {
    await button(page.getByRole("group", { name: "Sweep", exact: true }), symbol).click();
    await settled(page);
    const rows = await rowsOf(table(page, "sweep"));
    assert.ok(rows.length >= 4 && new Set(rows.map((row) => row[symbol])).size === rows.length, symbol);
    const [row, expected] = [rows.at(-2), cli(`eval ${flags(rows.at(-2))}`)];
    for (const key of ["gap_db", "complexity", "latency_bits"]) assertClose(row[key], expected[key], `${key} along ${symbol}`);
    assertClose((await rowsOf(chart(page, `gap_db-along-${symbol}`), `Along ${symbol}`)).at(-2).gap_db, row.gap_db);
  }
});

flow("the breakdown adds up, and U, Y and the link curve are the model's", async (page) => {
  await open(page, "?preset=paper-2&view=breakdown");
  await slider(page, "SNR").fill("14.5");
  const report = cli("eval --preset paper-2 --snr 14.5");
  const sum = (rows, key) => rows.reduce((total, row) => total + row[key], 0);
  assertClose(sum(await rowsOf(chart(page, "operations"), "This design"), "per_bit"), report.complexity);
  assertClose(sum(await rowsOf(chart(page, "u-distribution"), "This design"), "probability"), 1);
  const survived = (await rowsOf(chart(page, "y-distribution"), "This design")).filter((row) => row.y <= 15);
  assertClose(1 - sum(survived, "probability"), report.cer);
  const link = (await rowsOf(chart(page, "snr-vs-link-ber"), "This design")).find((row) => row.link_ber === 2e-5);
  assertClose(link.required_snr_db, cli("eval --preset paper-2 --link-ber 2e-5").required_snr_db);
});

flow("what beats a design is what eval --beaten-by lists", async (page) => {
  const BY_GAP = "What has a smaller gap to capacity";
  // With T = 14 the outer code is not KP4, so its front takes a search.
  await open(page, "?preset=paper-2&T=14&J=3&M=20");
  await button(page, "What beats this design?").click();
  await button(page, BY_GAP).click();
  await settled(page);
  const expected = cli("eval --preset paper-2 -T 14 -J 3 -M 20 --beaten-by");
  for (const [name, key] of [["beaten-by", "beaten_by"], ["beaten-by-same-outer", "beaten_by_same_outer"]]) {
    assert.ok(expected[key].length > 0, key);
    assert.deepEqual((await rowsOf(table(page, name))).map(parameters), expected[key].map(parameters));
  }
  await open(page, "?preset=paper-2&beaten_by=true");
  await button(page, BY_GAP).click();
  await settled(page);
  const best = cli("eval --preset paper-2 --beaten-by").best_same_outer;
  assert.deepEqual((await rowsOf(table(page, "beaten-by-same-outer"))).map(parameters), best.map(parameters));
});

flow("simulated points arrive in a worker, stop, and are those of simulate", async (page) => {
  await open(page, "?preset=paper-1");
  assert.equal(page.workers().length, 0);
  await button(page, "Simulate").click();
  await table(page, "simulation").locator("tbody tr").nth(1).waitFor();
  const [worker] = page.workers();
  await type(page, "Target", "1e-12");
  assertShows(await figure(page, "gap_db"), cli("eval --preset paper-1 --target-fer 1e-12").gap_db);
  await Promise.all([worker.waitForEvent("close"), button(page, "Stop").click()]);

  const [point] = await rowsOf(chart(page, "fer-vs-snr"), "Simulated, 95% interval");
  const [row] = await rowsOf(table(page, "simulation"));
  const expected = cli(`simulate --preset paper-1 --snr ${row.snr_db} --frames ${row.frames}`);
  assert.equal(row.frame_errors, expected.frame_errors);
  for (const key of ["fer", "fer_low", "fer_high"]) assertClose(point[key], expected[key], key);

  await type(page, "T corrects", 9);
  assert.equal(await table(page, "simulation").count(), 0);
});

flow("the paper's table stands beside ours, with reasons and both verdicts", async (page) => {
  await open(page, "?view=paper");
  const rows = await rowsOf(table(page, "table-ii"));
  assert.deepEqual(rows.map((row) => row.published_gap_db), [3.984, 3.556, 3.22, 3.121, 3.083, 2.968, 2.845]);
  for (const row of rows) assertClose(row.gap_db, cli(`eval --preset paper-${row.row}`).gap_db);
  await page.getByText(/prints T = 14/).waitFor();
  assert.deepEqual(await page.locator(".verdict").allTextContents(), cli("paper").conclusions.map((each) => each.verdict));
  await button(page, rows[4].design).click();
  assert.equal(await designName(page), rows[4].design);
});

flow("a sweep along the tap has the user's line, and says that a rising threshold is no gain", async (page) => {
  await open(page, "?preset=kp4&view=sweep&sweep=isi&snr_db=18");
  assert.match(await chart(page, "required_snr_db-along-isi").textContent(), /Your line:\sSNR 18 dB/);
  assert.match(await chart(page, "pre_fec_ber-along-isi").getByRole("status").textContent(), /no gain/);
});
