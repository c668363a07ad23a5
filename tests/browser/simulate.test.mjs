// Simulated frames in the page: on a real link, beside the estimate, and kept with their design.

import assert from "node:assert/strict";
import { cli, suite } from "./harness.mjs";
import { assertClose, button, chart, open, rowsOf, table, type } from "./page.mjs";

const flow = suite();

/** Simulates until the second point has begun, stops, and gives the table's rows. */
async function simulate(page) {
  await button(page, "Simulate").click();
  await table(page, "simulation").locator("tbody tr").nth(1).waitFor();
  await button(page, "Stop").click();
  return rowsOf(table(page, "simulation"));
}

flow("the counts follow the link, and are the binary's with both intervals", async (page) => {
  await open(page, "?preset=kp4&isi=0.8&precode=true&pcs_codewords=2&link_ber=1e-4&link_burst=0.5");
  const [row] = await simulate(page);
  const link = "--isi 0.8 --precode --pcs-codewords 2 --link-ber 1e-4 --link-burst 0.5";
  const expected = cli(`simulate kp4 ${link} --snr ${row.snr_db} --frames ${row.frames}`);
  assert.deepEqual([row.frame_errors, row.isi, row.agrees], [expected.frame_errors, 0.8, expected.agrees ? "yes" : "no"]);
  for (const key of ["cer", "cer_low", "cer_high", "estimated_cer_low", "estimated_cer_high"]) {
    assertClose(row[key], expected[key], key);
  }
  const [point] = await rowsOf(chart(page, "fer-vs-snr"), "Simulated, 95% interval");
  for (const key of ["snr_db", "fer", "fer_low", "fer_high"]) assertClose(point[key], expected[key], key);
  // The root finder stops within 1e-6 dB.
  assert.ok(Math.abs(row.offset_db - expected.offset_db) < 2e-6);
});

flow("a run is kept with its design, and goes on when that comes back", async (page) => {
  await open(page, "?preset=kp4");
  const rows = await simulate(page);
  await type(page, "T corrects", 15);
  assert.deepEqual(await rowsOf(table(page, "simulation")), rows);
  await type(page, "T corrects", 9);
  assert.equal(await table(page, "simulation").count(), 0);
  await type(page, "T corrects", 15);
  assert.deepEqual(await rowsOf(table(page, "simulation")), rows);

  await button(page, "Simulate").click();
  await type(page, "T corrects", 9);
  await button(page, "Simulate").waitFor();
  await type(page, "T corrects", 15);
  await table(page, "simulation").locator("tbody tr").nth(rows.length).waitFor();
  await button(page, "Stop").click();
  assert.deepEqual((await rowsOf(table(page, "simulation")))[0], rows[0]);
});
