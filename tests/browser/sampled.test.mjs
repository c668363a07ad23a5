// Links that need a sample: an answer that is only a bound, and a sweep with a sample at each step.

import assert from "node:assert/strict";
import { cli, suite } from "./harness.mjs";
import { assertClose, button, chart, exported, figure, open, rowsOf, settled, table, visit } from "./page.mjs";

const flow = suite();
const SAMPLING_MS = 300_000;

flow("where the sample gives only a bound, the tile, the curve, the slide and Compare all say so", async (page) => {
  page.setDefaultTimeout(SAMPLING_MS);
  await open(page, "?scheme=bicm&M=2&N=810&T=13&n=189&t=1&J=6&interleave=4&llr_bits=5&isi=0.85&pcs_codewords=2&snr_db=22");
  const report = cli("eval --scheme bicm -M 2 -N 810 -T 13 -n 189 -t 1 -J 6 --interleave 4 --llr-bits 5 --isi 0.85 --pcs-codewords 2");
  assert.equal(report.required_snr_db, null);
  assert.equal(await figure(page, "required_snr_db"), `≥ ${report.required_snr_at_least_db.toFixed(2)}`);
  assert.equal(await figure(page, "pre_fec_ber"), "—");
  assert.match(await figure(page, "fer"), /^≥ \d/);
  assert.match(await page.locator(".figures .notice").textContent(), /too rare for the sample/);

  const curve = await rowsOf(chart(page, "fer-vs-snr"), "This design");
  const atTarget = curve.findLast((row) => row.fer > 1e-13);
  assert.deepEqual([Boolean(curve[0].bound), Boolean(atTarget.bound)], [false, true]);
  assert.match(String(await exported(chart(page, "fer-vs-snr"), "SVG")), /too rare for the sample/);

  await visit(page, "Compare");
  const [row] = await rowsOf(table(page, "comparison"));
  assert.deepEqual([row.required_snr_db, row.required_snr_at_least_db], [null, report.required_snr_at_least_db]);
});

flow("dB against LLR bits is one click, and has eval's figures", async (page) => {
  page.setDefaultTimeout(SAMPLING_MS);
  await open(page, "?preset=kp4-spc&view=sweep");
  await button(page.locator(".sweeps"), "LLR bits").click();
  await page.locator("[data-refining]").waitFor();
  await settled(page);
  const rows = await rowsOf(table(page, "sweep"));
  assert.deepEqual(rows.map((row) => row.llr_bits), [1, 2, 3, 4, 5, 6, null]);
  for (const row of [rows[1], rows[6]]) {
    assertClose(row.required_snr_db, cli(`eval kp4-spc${row.llr_bits ? ` --llr-bits ${row.llr_bits}` : ""}`).required_snr_db);
  }
  assert.ok(rows[0].required_snr_db > rows[1].required_snr_db && rows[1].required_snr_db > rows[6].required_snr_db);
});
