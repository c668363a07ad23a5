// The three trade-off figures, and searches of the user's own.

import assert from "node:assert/strict";
import { cli, suite } from "./harness.mjs";
import { assertClose, box, button, chart, list, open, parameters, rowsOf, settled, slider, table } from "./page.mjs";

const flow = suite();

flow("the three trade-off figures agree with search", async (page) => {
  await open(page, "?view=trade-offs&max_latency=60000");
  await slider(page, "Complexity cap").fill("30");
  const search = (flags) => cli(`search ${flags}`).map(parameters);
  const curve = async (name, label) => (await rowsOf(chart(page, `gap-vs-${name}`), label)).map(parameters);
  assert.deepEqual(await curve("complexity", "KP4 outer code, ≤ 60 kbit"), search("--rate 0.88 --max-latency 60000 --outer kp4"));
  assert.deepEqual(await curve("complexity", "BICM, ≤ 60 kbit"), search("--rate 0.88 --max-latency 60000 --scheme bicm"));
  const byRate = await curve("rate", "≤ 20 kbit");
  assert.equal(byRate.length, 19);
  assert.equal(byRate[5], search("--rate 0.80 --max-latency 20000 --max-complexity 30").at(-1));
  assert.equal((await curve("latency", "All designs, ≤ 30 ops/bit")).at(-1), search("--rate 0.88 --max-complexity 30").at(-1));
});

flow("a search with the user's limits gives the front of the command line", async (page) => {
  await open(page, "?view=search");
  const limits = { Rate: "0.87", "Rate tolerance": "0.002", "Latency cap (bits)": "30000", "Largest T": "8", "Largest t": "1", "Largest J": "3", "Target FER": "1e-10", "Link BER": "1e-6" };
  for (const [name, text] of Object.entries(limits)) await box(page.locator("form"), name).fill(text);
  await list(page, "Scheme").selectOption("mlc");
  await page.getByRole("checkbox", { name: "Charge the pad bit" }).check();
  await button(page, "Search").click();
  await table(page, "search").waitFor();
  const expected = cli("search --rate 0.87 --rate-tolerance 0.002 --max-latency 30000 --max-T 8 --max-t 1 --max-J 3 --target-fer 1e-10 --link-ber 1e-6 --scheme mlc --charge-pad");
  const rows = await rowsOf(table(page, "search"));
  assert.ok(rows.length > 5);
  assert.deepEqual(rows.map(parameters), expected.map(parameters));

  await table(page, "search").locator(".scroller").evaluate((scroller) => scroller.scrollTo(0, scroller.scrollHeight));
  await button(table(page, "search"), rows.at(-1).design).click();
  await settled(page);
  assertClose((await rowsOf(chart(page, "search"), "This design"))[0].gap_db, rows.at(-1).gap_db);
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
  await button(page, "Search").click();
  await page.getByText("max_J = 9 is out of range: use 1 to 6").waitFor();
  await page.getByText("Set the limits and press Search").waitFor();
  await box(page, "Largest J").fill("6");
  await box(page, "Complexity cap").fill("1");
  await button(page, "Search").click();
  await page.getByText("No design within these limits").waitFor();
});
