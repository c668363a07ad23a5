// Choosing a design for a budget, and what beats one.

import assert from "node:assert/strict";
import { cli, run, suite } from "./harness.mjs";
import { assertClose, assertShows, box, button, chart, copied, designName, figure, list, open, parameters, rowsOf, settled, table, visit } from "./page.mjs";

const flow = suite();
const pick = (page, title) => page.getByRole("article", { name: new RegExp(`(^|· )${title}( ·|$)`) });
const SMALL = "?view=choose&max_overhead=12.5&budget_max_latency=6000&max_t=1&max_J=2";

flow("an engineer's budget takes seven inputs, and has the answer of choose", async (page) => {
  await open(page);
  const inputs = [
    () => visit(page, "Choose"),
    () => box(page, "Latency cap").fill("100 ns"),
    () => list(page, "Unit of the target").selectOption("flr"),
    () => box(page, "Target").fill("6e-11"),
    () => box(page, "Electrical BER").fill("2e-5"),
    () => box(page, "Your line").fill("3e-3"),
    () => box(page, "Max. overhead").fill("12.5"),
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
  assert.match(await pick(page, "802.3dj").textContent(), /outside the budget/);
  const rows = (await rowsOf(table(page, "choice"))).reverse();
  assert.deepEqual(rows.map(parameters), curve.map(parameters));
  rows.forEach((row, index) => assertClose(row.required_snr_db, curve[index].required_snr_db));

  await button(pick(page, "Most margin"), "Explore").click();
  await settled(page);
  assert.ok((await designName(page)).includes(`RS(${curve.at(-1).N},`));
});

flow("on a real link a preliminary answer is refined in place, and Explore confirms the pick", { viewport: { width: 1280, height: 720 } }, async (page) => {
  page.setDefaultTimeout(300_000);
  const link = "max_overhead=12.5&budget_max_latency=100ns&target_flr=6e-11&link_ber=2e-5&operating_ber=1.5e-3&isi=0.5&budget_receiver=mlse";
  await page.goto(`./?view=choose&${link}&effort=0.1`);
  await page.locator(".answer").waitFor();
  assert.match(await page.locator(".working").textContent(), /preliminary/);
  await page.locator(".working").waitFor({ state: "detached" });
  assert.match(await page.locator(".answer .lead").textContent(), /^The simplest design found that meets FLR 6e-11/);
  assert.ok((await chart(page, "choice").boundingBox()).y < 720 - 250);

  const simplest = pick(page, "Simplest that will do");
  const margin = parseFloat((await simplest.locator(".value").textContent()).replace("≥", ""));
  await button(simplest, "Explore").click();
  await page.locator(".at-point").waitFor();
  await settled(page);
  assert.match(await page.locator(".at-point p").textContent(), /meets FLR 6e-11/);
  const confirmed = parseFloat(await figure(page, "margin_db"));
  assert.ok(!(Math.abs(confirmed - margin) > 0.147), `${confirmed} against ${margin}`);
});

flow("a link holds the budget, the page says what the command says, and a click pins", async (page) => {
  await open(page, `${SMALL}&snr_db=16`);
  const text = run(...(await copied(page, "Copy command")).split(" ").slice(1));
  const sentence = await page.locator(".answer .lead").textContent();
  assert.match(sentence, /, but one with /);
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
  await box(page, "Max. overhead").fill("6");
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
