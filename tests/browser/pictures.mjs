// Follows each guide of the manual step by step, and saves its picture in docs/. Arguments name the pictures to take.

import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { startBrowser, startServer } from "./harness.mjs";
import { box, button, chart, list, open, sampled, settled, type, visit } from "./page.mjs";
import { makeSlide, savedSvg } from "./slide.mjs";

/** @import { Page } from "playwright-core" */

/** @type {(page: Page) => Promise<void>} */
async function aimAtEthernet(page) {
  await list(page, "Unit of the target").selectOption("flr");
  await type(page, "Target", "6e-11");
}

/** @type {(page: Page, path: string) => Promise<unknown>} */
async function screenshot(page, path) {
  await page.evaluate(() => /** @type {HTMLElement} */ (document.activeElement).blur());
  await page.mouse.move(0, 0);
  await settled(page);
  return page.screenshot({ path });
}

/** @type {Record<string, (page: Page, path: string) => Promise<unknown>>} */
const PICTURES = {
  "screenshot.png": async (page, path) => {
    await aimAtEthernet(page);
    await type(page, "Your line", "4e-3");
    await screenshot(page, path);
  },
  "choose.png": async (page, path) => {
    await visit(page, "Choose");
    await box(page, "Max. overhead").fill("12.5");
    await box(page, "Latency cap").fill("100 ns");
    await aimAtEthernet(page);
    await box(page, "Your line").fill("3e-3");
    await box(page, "Electrical BER").fill("2e-5");
    await page.getByText(/^The simplest design that meets FLR 6e-11 with 0.04 dB/).waitFor();
    await screenshot(page, path);
  },
  "histogram.png": async (page, path) => {
    await visit(page, "Histogram");
    await button(page, "Try an example").click();
    await screenshot(page, path);
  },
  "slide.svg": async (page, path) => writeFileSync(path, await savedSvg(await makeSlide(page))),
  "loss-sweep.png": async (page, path) => {
    const start = performance.now();
    await visit(page, "Sweep");
    await page.getByRole("group", { name: "or the link" }).getByRole("button", { name: "Channel loss" }).click();
    await button(page, "Use an MLSE, precoding and I = 8").click();
    await button(page, "Pin this design and the baseline on PAM6").click();
    const pinned = performance.now();
    await settled(page);
    const drawn = performance.now();
    await sampled(page);
    const seconds = [drawn - pinned, performance.now() - pinned, performance.now() - start].map((time) => (time / 1000).toFixed(0));
    console.log(`Four designs at six losses: all points after ${seconds[0]} s, final after ${seconds[1]} s; ${seconds[2]} s from the fresh page`);
    const card = chart(page, "required_snr_db-along-loss_db");
    await button(card, "Export").click();
    const [download] = await Promise.all([page.waitForEvent("download"), button(card, "PNG").click()]);
    await download.saveAs(path);
  },
};

const [server, browser] = await Promise.all([startServer(), startBrowser()]);
try {
  for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PICTURES)) {
    const page = await browser.newPage({ baseURL: server.url, viewport: { width: 1280, height: 760 } });
    page.setDefaultTimeout(300_000);
    await open(page);
    await PICTURES[name](page, fileURLToPath(new URL(`../../docs/${name}`, import.meta.url)));
    await page.close();
  }
} finally {
  await Promise.all([browser.close(), server.stop()]);
}
