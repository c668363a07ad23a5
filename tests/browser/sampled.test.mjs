// Links that need a sample: an answer that is only a range, and a sweep with a sample at each step.

import assert from "node:assert/strict";
import { cli, suite } from "./harness.mjs";
import { assertClose, assertShows, button, chart, exported, figure, open, rowsOf, settled, table, visit } from "./page.mjs";

const flow = suite();
const SAMPLING_MS = 300_000;

flow("a rough sample gives a range and a verdict outside it, and Sample longer narrows it as --effort does", async (page) => {
  page.setDefaultTimeout(SAMPLING_MS);
  const flags = "eval --scheme mlc -M 3 -N 700 -T 18 -n 68 -t 1 -J 6 --receiver mlse --interleave 8 --isi 0.5 --snr 19";
  await open(page, "?scheme=mlc&M=3&N=700&T=18&n=68&t=1&J=6&receiver=mlse&interleave=8&isi=0.5&snr_db=19&effort=0.02");
  const rough = cli(`${flags} --effort 0.02`);
  const ends = [rough.required_snr_at_least_db, rough.required_snr_at_most_db];
  assert.equal(rough.required_snr_db, null);
  assert.equal(await figure(page, "required_snr_db"), ends.map((end) => end.toFixed(2)).join("–"));
  assert.match(await page.locator(".at-point p").textContent(), /meets FER 1e-13 with [\d.]+ to [\d.]+ dB to spare/);
  assert.match(await figure(page, "fer"), /^\de-\d+ to \de-\d+$/);

  const curve = await rowsOf(chart(page, "fer-vs-snr"), "This design");
  assert.deepEqual([Boolean(curve[0].bound), Boolean(curve.at(-1).bound)], [false, true]);
  assert.match(String(await exported(chart(page, "fer-vs-snr"), "SVG")), /too rare for the sample/);
  await visit(page, "Compare");
  const [row] = await rowsOf(table(page, "comparison"));
  assert.deepEqual([row.required_snr_db, row.required_snr_at_least_db, row.required_snr_at_most_db], [null, ...ends]);

  await visit(page, "Explore");
  await button(page, "Sample longer").click();
  await page.locator("[data-refining]").waitFor();
  await settled(page);
  const longer = cli(`${flags} --effort ${new URL(page.url()).searchParams.get("effort")}`);
  const shown = await figure(page, "required_snr_db");
  assert.equal(longer.effort, 0.08);
  if (longer.required_snr_db) return assertShows(shown, longer.required_snr_db);
  const [low, high] = [longer.required_snr_at_least_db, longer.required_snr_at_most_db];
  assert.ok(shown === `${low.toFixed(2)}–${high.toFixed(2)}` && high - low < ends[1] - ends[0], shown);
});

flow("dB against LLR bits is one click, and has eval's figures", async (page) => {
  page.setDefaultTimeout(SAMPLING_MS);
  await open(page, "?preset=kp4-spc&view=sweep&effort=0.2");
  await button(page.locator(".sweeps"), "LLR bits").click();
  await page.locator("[data-refining]").waitFor();
  await settled(page);
  const rows = await rowsOf(table(page, "sweep"));
  assert.deepEqual(rows.map((row) => row.llr_bits), [1, 2, 3, 4, 5, 6, null]);
  for (const row of [rows[1], rows[6]]) {
    assertClose(row.required_snr_db, cli(`eval kp4-spc${row.llr_bits ? ` --llr-bits ${row.llr_bits} --effort 0.2` : ""}`).required_snr_db);
  }
  assert.ok(rows[0].required_snr_db > rows[1].required_snr_db && rows[1].required_snr_db > rows[6].required_snr_db);
});
