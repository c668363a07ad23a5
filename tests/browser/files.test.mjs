// Users' own points: opened, pasted or dropped, asked about where they must be, and set against the model.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import axe from "axe-core";
import { PHONE, cli, suite } from "./harness.mjs";
import { assertClose, assertShows, box, button, chart, legend, open, rowsOf, settled, table, upload } from "./page.mjs";

const flow = suite();
const path = (name) => fileURLToPath(new URL(`../files/points/${name}`, import.meta.url));
const sample = (name) => readFileSync(path(name), "utf8");
const card = (page) => page.locator(".own-points");
const holds = (page, column) => card(page).getByRole("group", { name: column }).getByRole("combobox");

async function paste(page, text) {
  await page.evaluate((text) => navigator.clipboard.writeText(text), text);
  await box(page, "Paste a table").press("ControlOrMeta+V");
}

/** Asserts that the table of distances is that of `eval` with these arguments. */
async function assertOffsets(page, line) {
  await table(page, "points").locator("tbody tr").first().waitFor();
  const [rows, { points }] = [await rowsOf(table(page, "points")), cli(`eval ${line}`)];
  assert.equal(rows.length, points.length);
  for (const [index, point] of points.entries()) {
    for (const key of ["snr_db", "value", "estimate", "offset_db"]) {
      if (point[key] === null) assert.equal(rows[index][key], null, key);
      else assertClose(rows[index][key], point[key], key);
    }
  }
  return points;
}

flow("a dropped file is drawn, has eval's offsets, and stays in the link", async (page) => {
  await open(page, "?preset=kp4&link_ber=1e-5");
  const dataTransfer = await page.evaluateHandle((text) => {
    const dragged = new DataTransfer();
    dragged.items.add(new File([text], "run.txt"));
    return dragged;
  }, sample("aff3ct-pipes.txt"));
  await chart(page, "fer-vs-snr").dispatchEvent("drop", { dataTransfer });
  await card(page).getByText(/"Es\/N0" is used/).waitFor();
  const line = `kp4 --link-ber 1e-5 --points ${path("aff3ct-pipes.txt")}`;
  const points = await assertOffsets(page, line);
  assertShows(await table(page, "points").locator("tbody tr").last().locator("td, th").nth(5).textContent(), points.at(-1).offset_db);
  await page.waitForURL(/#points=/);
  await page.reload();
  await settled(page);
  assert.ok((await legend(chart(page, "fer-vs-snr"))).includes("RS (544,514) on 4-PAM"));
  await assertOffsets(page, line);
});

flow("a pasted table that does not name its columns is asked about", { viewport: PHONE }, async (page) => {
  await open(page, "?preset=kp4");
  await paste(page, sample("wpd.csv"));
  await button(page, "Draw the points").click();
  await card(page).getByText(/was not loaded/).waitFor();
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => window.axe.run(".own-points", { resultTypes: ["violations"] }));
  assert.deepEqual(violations.map((each) => `${each.id} at ${each.nodes[0].html}`), []);
  assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));

  await holds(page, "KP4 X").selectOption("snr_db");
  await holds(page, "KP4 Y").selectOption("fer");
  await button(page, "Draw the points").click();
  await assertOffsets(page, `kp4 --points ${path("wpd.csv")} --columns snr_db,fer,-,-`);

  // Naming them afresh replaces the points.
  await button(page, "Name the columns").click();
  assert.equal(await holds(page, "KP4 Y").inputValue(), "fer");
  await holds(page, "KP4 X").selectOption("esn0_db");
  await button(page, "Draw the points").click();
  await assertOffsets(page, `kp4 --points ${path("wpd.csv")} --columns esn0_db,fer,-,-`);
});

flow("refused text stays to be mended, and a long file is compared when asked", async (page) => {
  await open(page, "?preset=kp4");
  await paste(page, "snr,BLER\n17,1e-3x");
  await card(page).getByText(/Pasted text was not loaded. Row 2/).waitFor();
  await box(page, "Paste a table").press("Backspace");
  await button(page, "Read the text").click();
  await settled(page);
  assert.ok((await legend(chart(page, "cer-vs-snr"))).includes("Pasted text, BLER"));

  const rows = Array.from({ length: 40 }, (_, index) => `${16 + index / 100},1e-3,<b>lab</b>\n`);
  await upload(page, "Overlay a CSV file…", "long.csv", `snr,cer,label\n${rows.join("")}`);
  await button(page, "Compare 41 points with this design").click();
  assert.equal((await rowsOf(table(page, "points"), "<b>lab</b>")).length, 40);
  assert.equal(await table(page, "points").locator("tbody b").count(), 0);
});
