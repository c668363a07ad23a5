// The three trade-off figures, and searches of the user's own.

import assert from "node:assert/strict";
import { cli, suite } from "./harness.mjs";
import { assertClose, assertShows, box, button, chart, designName, figure, legend, open, parameters, rowsOf, settled, slider, table, type, visit } from "./page.mjs";

const flow = suite();
const padSwitch = (page) => page.getByRole("checkbox", { name: "Count padding" });

flow("the three trade-off figures agree with search", async (page) => {
  await open(page, "?view=trade-offs&max_latency=60000");
  await slider(page, "Complexity cap").fill("30");
  const search = (flags) => cli(`search ${flags}`).map(parameters);
  const curve = async (name, label) => (await rowsOf(chart(page, `gap-vs-${name}`), label)).map(parameters);
  assert.deepEqual(await curve("complexity", "KP4 outer code, latency ≤ 60 kbit"), search("--rate 0.88 --max-latency 60000 --outer kp4"));
  assert.deepEqual(await curve("complexity", "BICM, latency ≤ 60 kbit"), search("--rate 0.88 --max-latency 60000 --scheme bicm"));
  const byRate = await curve("rate", "Latency ≤ 20 kbit");
  assert.equal(byRate.length, 19);
  assert.equal(byRate[5], search("--rate 0.80 --max-latency 20000 --max-complexity 30").at(-1));
  assert.equal((await curve("latency", "All designs, complexity ≤ 30 ops/bit")).at(-1), search("--rate 0.88 --max-complexity 30").at(-1));
});

flow("the sliders recut the front, whose table sorts and is linked to the plot", async (page) => {
  await open(page, "?preset=paper-7");
  await slider(page, "Rate").fill("0.85");
  await slider(page, "Latency cap").fill("45000");
  await settled(page);
  const [front, plot] = [table(page, "front"), chart(page, "gap-vs-complexity")];
  const expected = cli("search --rate 0.85 --max-latency 45000");
  assert.deepEqual((await rowsOf(front)).map(parameters), expected.map(parameters));
  assert.deepEqual((await rowsOf(plot, "Latency ≤ 45 kbit")).map(parameters), expected.map(parameters));

  await button(front, "Show all").click();
  await button(front, "Gap to capacity (dB)").click();
  const first = front.locator("tbody button").first();
  const name = await first.textContent();
  await first.hover();
  assert.ok((await plot.locator(".readout").textContent()).includes(name));
  await first.click();
  await settled(page);
  assert.equal(await designName(page), name);
  assertShows(await figure(page, "gap_db"), expected.at(-1).gap_db);
  assert.equal(await front.locator("tbody tr").first().getAttribute("aria-current"), "true");
});

flow("a long table scrolls to its last row, and gives the gap with padding", async (page) => {
  await open(page, "?preset=paper-7");
  const front = table(page, "front");
  await button(front, "Show all").click();
  const rows = await rowsOf(front);
  assert.ok(rows.length > (await front.locator("tbody tr").count()));
  await front.locator(".scroller").evaluate((scroller) => scroller.scrollTo(0, scroller.scrollHeight));
  await button(front, rows.at(-1).design).waitFor();
  const reports = cli("search --rate 0.88");
  assert.deepEqual(rows.map((row) => row.gap_with_pad_db?.toFixed(3)), reports.map((report) => report.gap_with_pad_db?.toFixed(3)));
});

flow("a front shows what can be told apart, and exports all of itself", async (page) => {
  await open(page, "?preset=802.3dj&rate=0.9");
  const [card, whole] = [table(page, "front"), cli("search --rate 0.9 --payload-gbps 200")];
  const visible = whole.reduce((kept, row) => (kept.length && kept.at(-1).gap_db - row.gap_db < 0.01 ? kept : [...kept, row]), []);
  assert.ok(visible.length < whole.length / 10);
  await card.getByText(`${visible.length} of ${whole.length.toLocaleString("en")} designs`).waitFor();
  const leaving = whole.filter((row) => row.rate_with_pad && row.rate_with_pad < 0.895).length;
  await card.getByText(`${leaving.toLocaleString("en")} fall below this window`).waitFor();
  const rows = await rowsOf(card);
  assert.deepEqual(rows.map(parameters), whole.map(parameters));
  for (const key of ["required_snr_db", "pre_fec_ber", "overhead_percent", "latency_ns"]) {
    assert.ok(Math.abs(rows.at(-1)[key] / whole.at(-1)[key] - 1) < 1e-5, key);
  }
  await button(card, "Show all").click();
  await card.getByText(`All ${whole.length.toLocaleString("en")} designs`).waitFor();
});

flow("a design has one gap: a front for other conditions says so, and one click computes it", async (page) => {
  await open(page, "?preset=paper-2&rate=0.75&target_flr=6e-11&link_ber=2e-5");
  const card = chart(page, "gap-vs-complexity");
  await card.getByText("This front is for FER 1e-13 with no electrical errors").waitFor();
  assert.ok(!(await legend(card)).some((label) => /This design|paper-2/.test(label)));
  await button(card, "Compute it for yours").click();
  await table(page, "front").getByText(/Searched .* FLR 6e-11/).waitFor({ timeout: 120_000 });
  await settled(page);
  const star = (await rowsOf(card)).filter((row) => row.N === 544 && row.n === 57).at(-1);
  assertShows(await figure(page, "gap_db"), star.gap_db);
  const expected = cli("search --rate 0.75 --target-flr 6e-11 --link-ber 2e-5");
  assert.deepEqual((await rowsOf(table(page, "front"))).map(parameters), expected.map(parameters));
});

flow("on a line with bursts Explore shows the histogram in place of the front, and gap against rate names a missing cap", async (page) => {
  await open(page, "?preset=kp4&isi=0.5");
  await chart(page, "codeword-histogram").waitFor();
  assert.equal(await page.locator('[data-chart="gap-vs-complexity"], [data-table="front"]').count(), 0);
  await page.locator(".figures").getByText("post-cursor 0.5, no electrical errors, 4 PCS codewords").waitFor();
  await visit(page, "Trade-offs");
  await chart(page, "gap-vs-complexity").getByText("ranked for AWGN").waitFor();
  await open(page, "?view=trade-offs&max_latency=45000");
  await chart(page, "gap-vs-rate").getByText("no curve for your latency cap of 45 kbit").waitFor();
  await button(chart(page, "gap-vs-rate"), "Compute it for all 19 rates").click();
  await settled(page);
  const best = (await rowsOf(chart(page, "gap-vs-rate"), "Latency ≤ 45 kbit"))[5];
  assert.equal(parameters(best), parameters(cli("search --rate 0.80 --max-latency 45000 --max-complexity 40").at(-1)));
});

flow("a search has the user's limits and the side panel's conditions, and keeps its form", async (page) => {
  await open(page, "?view=search&target_flr=1e-10&link_ber=1e-6");
  const limits = { Rate: "0.87", "Rate tolerance": "0.002", "Latency cap": "30k", "Largest T": "8", "Largest t": "1", "Largest J": "3" };
  for (const [name, text] of Object.entries(limits)) await box(page.locator("main form"), name).fill(text);
  await button(page.locator("main form"), "MLC").click();
  await padSwitch(page).check();
  await visit(page, "Compare");
  await visit(page, "Your own limits");
  await button(page, "Search").click();
  await table(page, "search").waitFor();
  const expected = cli("search --rate 0.87 --rate-tolerance 0.002 --max-latency 30000 --max-T 8 --max-t 1 --max-J 3 --target-flr 1e-10 --link-ber 1e-6 --scheme mlc --charge-pad");
  const rows = await rowsOf(table(page, "search"));
  assert.ok(rows.length > 5);
  assert.deepEqual(rows.map(parameters), expected.map(parameters));

  await type(page, "Electrical BER", "3e-5");
  await table(page, "search").getByText(/electrical BER 3e-5/).waitFor();
  const [first] = await rowsOf(table(page, "search"));
  await button(table(page, "search"), first.design).click();
  await settled(page);
  assertClose((await rowsOf(chart(page, "search"))).at(-1).gap_db, first.gap_db);
});

flow("a long search shows its progress, and Cancel stops it on the server", async (page) => {
  await open(page, "?view=search");
  await box(page, "Rate tolerance").fill("0.05");
  await button(page, "Search").click();
  await page.getByText(/Searching: \d+%/).waitFor();
  const [answer] = await Promise.all([
    page.waitForResponse((response) => response.request().method() === "DELETE"),
    button(page, "Cancel").click(),
  ]);
  assert.ok(answer.ok());
  await page.getByText("Set the limits and press Search").waitFor();
});

flow("a limit out of range is refused, and an empty result says what to try", async (page) => {
  await open(page, "?view=search");
  await box(page, "Largest J").fill("9");
  await page.getByText("= 9 is out of range: use 1 to 6").waitFor();
  await box(page, "Largest J").fill("6");
  await box(page, "Complexity cap").fill("1");
  await button(page, "Search").click();
  await page.getByText("No design within these limits").waitFor();
});
