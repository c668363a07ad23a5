// Accessibility, small screens, and slow or missing replies.

import assert from "node:assert/strict";
import axe from "axe-core";
import { PHONE, cli, startServer, suite } from "./harness.mjs";
import { assertShows, box, button, chart, designName, figure, open, settled, type, visit } from "./page.mjs";

const flow = suite();
const VIEWS = ["Explore", "Choose", "Histogram", "Compare", "Sweep", "Breakdown", "Trade-offs", "Your own limits", "Paper", "Learn"];
const BUSY = "?preset=paper-2&pin=802.3dj&beaten_by=true&operating_ber=2e-3&max_latency=10000&search_rate=0.88&search_max_latency=5000&budget_max_latency=6000&colour=red#histogram=a+9000000+500+9+0%0Ab+9000000+800+2+1";

for (const [name, options] of Object.entries({ "light desktop": {}, "dark phone": { colorScheme: "dark", viewport: PHONE } })) {
  flow(`no view overflows or has a serious axe finding: ${name}`, options, async (page) => {
    await open(page, BUSY);
    await page.evaluate(axe.source);
    if (options.viewport) await page.getByRole("button", { name: "Design and conditions" }).click();
    await page.locator(".side summary").click();
    for (const view of VIEWS) {
      await visit(page, view);
      const { violations } = await page.evaluate(() => window.axe.run({ resultTypes: ["violations"] }));
      const serious = violations.filter((each) => ["serious", "critical"].includes(each.impact));
      assert.deepEqual(serious.map((each) => `${view}: ${each.id} at ${each.nodes[0].html}`), []);
      assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), `${view} overflows`);
    }
  });
}

flow("controls, help, charts and exports work by keyboard", async (page) => {
  await open(page, "?preset=paper-2");
  const tabTo = async (target) => {
    for (let presses = 0; !(await target.evaluate((element) => element === document.activeElement)); presses++) {
      assert.ok(presses < 80, `Tab never reaches ${target}`);
      await page.keyboard.press("Tab");
    }
  };
  await tabTo(box(page, "T corrects"));
  await page.keyboard.press("F1");
  assert.match(await page.getByRole("tooltip").textContent(), /Wrong symbols that one Reed-Solomon word survives/);
  await tabTo(box(page, "T corrects"));
  await page.keyboard.press("ArrowDown");
  assert.match(await designName(page), /RS\(544,516\)/);

  const plot = chart(page, "gap-vs-complexity");
  await tabTo(button(plot, "Export"));
  const download = page.waitForEvent("download");
  for (const key of ["Enter", "Tab", "Enter"]) await page.keyboard.press(key);
  assert.equal((await download).suggestedFilename(), "gap-vs-complexity.svg");

  await tabTo(plot.locator(".stage"));
  for (const key of ["ArrowRight", "ArrowUp", "ArrowRight", "+"]) await page.keyboard.press(key);
  await button(plot, "Reset zoom").waitFor();
  const name = await plot.locator(".readout small").first().textContent();
  await page.keyboard.press("Enter");
  assert.equal(await designName(page), name);
});

flow("every symbol and figure explains itself", async (page) => {
  await open(page);
  const help = await page.locator('[role="tooltip"]').allTextContents();
  assert.ok(help.length >= 30 && help.every((text) => text.length > 20), help.join("\n"));
  await button(page, "Net coding gain").hover();
  assert.match(await page.getByRole("tooltip").textContent(), /Q-factor/);
});

flow("a slow reply shows no old figure, and never overwrites a newer choice", async (page) => {
  await open(page, "?preset=paper-2&pin=preset:paper-2,J:1");
  let release;
  const held = new Promise((resolve) => (release = resolve));
  await page.route("**/tables/*-j3.bin", (route) => held.then(() => route.continue()));
  await box(page, "J test bits").fill("3");
  // The pin keeps the slow request wanted, so its reply does arrive.
  await button(page, "Pin").click();
  await chart(page, "fer-vs-snr").getByText("Getting the error-weight table of this design…").waitFor();
  assert.equal(await figure(page, "gap_db"), "…");
  await box(page, "J test bits").fill("5");
  await page.waitForFunction(() => document.querySelector('[data-figure="gap_db"]').textContent !== "…");
  release();
  await settled(page);
  assertShows(await figure(page, "gap_db"), cli("eval --preset paper-2 -J 5").gap_db);
});

flow("with the server gone, what is loaded works and the page says what does not", { allow: /ERR_CONNECTION/ }, async (page) => {
  let server = await startServer();
  try {
    await page.goto(`${server.url}?preset=paper-2`);
    await settled(page);
    await server.stop();
    await type(page, "T corrects", 13);
    assertShows(await figure(page, "gap_db"), cli("eval --preset paper-2 -T 13").gap_db);
    await type(page, "J test bits", 6);
    await page.getByRole("alert").getByText("The server does not answer.").waitFor();
    assert.equal(await figure(page, "gap_db"), "—");

    server = await startServer(server.port);
    await button(page, "Try again").click();
    await settled(page);
    assertShows(await figure(page, "gap_db"), cli("eval --preset paper-2 -T 13 -J 6").gap_db);
    assert.equal(await page.getByRole("alert").count(), 0);
  } finally {
    await server.stop();
  }
});
