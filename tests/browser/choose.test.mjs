// Choosing a design for a budget, and what beats one.

import assert from "node:assert/strict";
import { cli, run, suite } from "./harness.mjs";
import { assertClose, assertShows, box, button, copied, designName, list, open, parameters, rowsOf, settled, table, visit } from "./page.mjs";

const flow = suite();
const pick = (page, title) => page.getByRole("article", { name: title, exact: true });
const SMALL = "?view=choose&max_overhead=12.5&budget_max_latency=6000&max_t=1&max_J=2";

flow("an engineer's budget takes seven inputs, and has the answer of choose", async (page) => {
  await open(page);
  const inputs = [
    () => visit(page, "Choose"),
    () => box(page, "Latency cap").fill("100 ns"),
    () => list(page, "Unit of the target").selectOption("flr"),
    () => box(page, "Target").fill("6e-11"),
    () => box(page, "Link BER").fill("2e-5"),
    () => box(page, "Your line").fill("3e-3"),
    () => box(page, "Most overhead").fill("12.5"),
  ];
  for (const input of inputs) await input();
  await pick(page, "Most margin").waitFor();

  const command = await copied(page, "Copy command");
  assert.equal(
    command,
    "fec-explorer choose --max-overhead 12.5 --max-latency 100ns --target-flr 6e-11 --link-ber 2e-5 --payload-gbps 200 --operating-ber 3e-3",
  );
  const curve = cli(command.replace("fec-explorer ", ""));
  const simplest = curve.find((row) => row.outcome === "meets");
  for (const [title, expected] of [["Simplest that will do", simplest], ["Most margin", curve.at(-1)]]) {
    assertShows(await pick(page, title).locator(".value").textContent(), expected.margin_db, title);
    assert.ok((await pick(page, title).textContent()).includes(`${expected.M}×RS(${expected.N},`), title);
  }
  assert.ok((await page.locator(".answer .lead").textContent()).includes(simplest.verdict));
  assert.match(await pick(page, "802.3dj").textContent(), /Outside the budget/);
  const rows = (await rowsOf(table(page, "choice"))).reverse();
  assert.deepEqual(rows.map(parameters), curve.map(parameters));
  rows.forEach((row, index) => assertClose(row.required_snr_db, curve[index].required_snr_db));

  await button(pick(page, "Most margin"), "Explore").click();
  await settled(page);
  assert.ok((await designName(page)).includes(`RS(${curve.at(-1).N},`));
});

flow("a link holds the budget, the page says what the command says, and a click pins", async (page) => {
  await open(page, `${SMALL}&snr_db=16`);
  const text = run(...(await copied(page, "Copy command")).split(" ").slice(1));
  const sentence = await page.locator(".answer .lead").textContent();
  assert.match(sentence, /What binds is the/);
  assert.ok(text.replaceAll("\n", " ").startsWith(sentence));
  await button(page, "Pins").click();
  await table(page, "choice").locator("tbody button").first().click();
  assert.match(await copied(page, "Copy link"), /pin=/);
});

flow("a search can be cancelled and started again", async (page) => {
  await open(page, "?view=choose&budget_max_latency=6000&max_t=0");
  let release;
  const held = new Promise((resolve) => (release = resolve));
  await page.route(/api\/v1\/choices\?/, (route) => held.then(() => route.continue()).catch(() => {}));
  await box(page, "Most overhead").fill("6");
  await button(page, "Cancel").click();
  release();
  await button(page, "Search again").click();
  await pick(page, "Lowest SNR").waitFor();
});

flow("what beats a design leads with the outright answer, then the trades", async (page) => {
  await open(page, "?preset=802.3dj&beaten_by=true");
  const expected = cli("eval 802.3dj --beaten-by");
  assert.equal(await table(page, "beaten-outright").locator(".lead").textContent(), expected.beaten_outright);
  const words = (row) => [parameters(row), row.gains];
  assert.deepEqual((await rowsOf(table(page, "trades"))).map(words), expected.nearest_trades.map(words));
  assert.equal(await table(page, "beaten-by").count(), 0);
});
