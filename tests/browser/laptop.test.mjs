// The page on a screen of 1280×720: what is within reach, what fits, and the way to the manual.

import assert from "node:assert/strict";
import { suite } from "./harness.mjs";
import { box, button, chart, exported, legend, list, open, type, visit } from "./page.mjs";

const flow = suite();
const LAPTOP = { viewport: { width: 1280, height: 720 } };
const isInView = (part) => part.evaluate((element) => element.getBoundingClientRect().top >= 0 && element.getBoundingClientRect().bottom <= innerHeight + 1);

flow("the target, the line and the link come before the code's parameters", LAPTOP, async (page) => {
  await open(page);
  const group = page.locator(".side details");
  for (const part of [box(page, "Target"), box(page, "Your line"), box(page, "Electrical BER"), group]) assert.ok(await isInView(part));
  await list(page, "Preset").focus();
  let stops = 0;
  for (; !(await box(page, "Target").evaluate((target) => target === document.activeElement)); stops++) await page.keyboard.press("Tab");
  assert.ok(stops <= 8, `the target is ${stops} stops after the preset`);
  await group.locator("summary").click();
  await page.waitForFunction(() => document.querySelector(".side details").getBoundingClientRect().bottom <= innerHeight + 1);
});

flow("no table scrolls sideways", LAPTOP, async (page) => {
  const line = "&operating_ber=3e-3&link_ber=1e-5&link_burst=0.5";
  for (const link of [
    "?preset=802.3dj&beaten_by=true&max_latency=20000",
    `?view=compare&preset=802.3dj&pin=paper-6&pin=kp4-spc${line}`,
    `?view=compare&preset=kp4&precode=true&pin=kp4-pam6&loss_db=30&effort=0.01${line}`,
    `?view=sweep${line}`,
    `?view=sweep&sweep=link_ber${line}`,
    `?view=choose&max_overhead=8&budget_max_latency=20000&max_t=1&operating_ber=1e-3`,
    "?view=breakdown",
    "?view=paper",
    "?view=histogram#histogram=FourHundredGigE0/0/0/1+9000000000000+500+9+0+0+0+0+0+1%0Ab+9000000+800+2+1",
  ]) {
    await open(page, link);
    const wide = await page.locator(".scroller").evaluateAll((all) => all.filter((each) => each.scrollWidth > each.clientWidth + 1).length);
    assert.equal(wide, 0, link);
  }
});

flow("Sweep opens on a parameter that the design has, and draws no flat chart", LAPTOP, async (page) => {
  await open(page, "?preset=kp4");
  await visit(page, "Sweep");
  assert.equal(await button(page.getByRole("group", { name: "Sweep", exact: true }), "J").count(), 0);
  await chart(page, "required_snr_db-along-T").waitFor();
  await page.getByText("not drawn: Latency").waitFor();
  assert.equal(await chart(page, "latency_bits-along-T").count(), 0);
});

flow("a name outlasts an edit, and a slide gives its plot three quarters of the height", LAPTOP, async (page) => {
  await open(page, "?preset=paper-2#name=Our proposal~paper-2");
  await type(page, "J test bits", 4);
  assert.ok((await legend(chart(page, "fer-vs-snr"))).includes("Our proposal"));
  await button(chart(page, "fer-vs-snr"), "Slide").click();
  const label = await page.locator(".preview text", { hasText: "SNR (dB)" }).evaluate((text) => text.getBBox().y + text.getBBox().height);
  const title = await page.locator(".preview text").first().evaluate((text) => text.getBBox().y + text.getBBox().height);
  const height = await page.locator(".preview svg").evaluate((svg) => svg.viewBox.baseVal.height);
  assert.ok(label - title >= 0.74 * height, `${title} to ${label} of ${height}`);
  await page.keyboard.press("Escape");
  assert.match((await exported(chart(page, "fer-vs-snr"), "SVG")).toString(), /Our proposal: 1\d\.\d/);
  await open(page);
  assert.equal(await page.locator(".figures h2 .name").textContent(), "802.3dj model");
});

flow("each view links to a place in the manual that exists", LAPTOP, async (page) => {
  await open(page, "?preset=kp4");
  const views = page.getByRole("navigation", { name: "Views" });
  const addresses = new Set();
  for (const view of ["Explore", "Choose", "Histogram", "Compare", "Learn", "Sweep", "Breakdown", "Trade-offs", "Paper"]) {
    const tab = views.getByRole("link", { name: view, exact: true });
    if (!(await tab.isVisible())) await views.getByRole("button", { name: /^More/ }).click();
    await tab.click();
    addresses.add(await page.getByRole("link", { name: "Help" }).evaluate((link) => link.href));
  }
  assert.ok(addresses.size >= 8, [...addresses].join());
  for (const address of addresses) {
    await page.goto(address);
    assert.equal(await page.locator(new URL(address).hash || "h1").count(), 1, address);
  }
});
