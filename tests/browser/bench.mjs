// Measures the page in Chromium: the first load, the time from an input to the updated chart, and a sampled link.

import { DESKTOP, startBrowser, startServer } from "./harness.mjs";
import { files } from "./hosts.mjs";
import { open } from "./page.mjs";

/** @import { Browser, Page } from "playwright-core" */
/** @typedef {{ redrawn: number, painted: number }} Timing Milliseconds from an input. */

const LOADS = 7;
const INPUTS = 100;
const PAPER = [1, 2, 3, 4, 5, 6, 7].map((row) => `preset=paper-${row}`);
// KP4 on each of the exact burst chains.
const CHAINS = ["preset=kp4&burst=0.75", "preset=kp4&isi=0.8&precode=true"];
// The longest words, the largest T and the longest strips that a design may have.
const HARDEST = [
  "scheme=mlc&N=4095&T=32&B=12&n=2044&t=3&J=8",
  "scheme=mlc&N=4080&T=32&B=12&M=1&n=2041&t=0",
  "scheme=mlc&N=1020&T=32&M=2&n=2041&t=0",
  "scheme=mlc&N=63&T=31&B=6&n=2047&t=0",
];

/** @type {(times: number[], share: number) => number} */
const percentile = (times, share) => times.toSorted((a, b) => a - b)[Math.ceil(share * times.length) - 1];
/** @type {{ measure: string, value: number, target: number, unit: string, met: boolean }[]} */
const results = [];
/** @type {(measure: string, value: number, target: number, unit: string) => void} */
const report = (measure, value, target, unit) => void results.push({ measure, value: Number(value.toFixed(1)), target, unit, met: value <= target });

/**
 * Runs in the page: marks when the design's own curve is first painted.
 * @returns {void}
 */
function watchFirstPlot() {
  new MutationObserver((_, observer) => {
    if (/\d/.test(document.querySelector('[data-figure="gap_db"]')?.textContent ?? "") && document.querySelector(".picture svg")) {
      observer.disconnect();
      requestAnimationFrame(() => setTimeout(() => performance.mark("first plot")));
    }
  }).observe(document, { childList: true, subtree: true, characterData: true });
}

/** @type {(browser: Browser, baseURL: string) => Promise<{ time: number, bytes: number }>} */
async function firstLoad(browser, baseURL) {
  const page = await browser.newPage({ baseURL, viewport: DESKTOP });
  await page.addInitScript(watchFirstPlot);
  await open(page);
  await page.waitForLoadState("networkidle");
  const load = await page.evaluate(() => ({
    time: performance.getEntriesByName("first plot")[0].startTime,
    bytes: performance.getEntries().reduce((sum, entry) => sum + (entry instanceof PerformanceResourceTiming ? entry.transferSize : 0), 0),
  }));
  await page.close();
  return load;
}

/**
 * Runs in the page: types into a field at the start of a frame, and times each input until the chart's SVG has
 * changed, and until the main thread has laid out and painted that frame. The wait for the display is not counted.
 * @type {(field: { name: string, values: (string | number)[], chart?: number }) => Promise<Timing[]>}
 */
async function timeInputs({ name, values, chart = 0 }) {
  const field = /** @type {HTMLInputElement} */ (document.querySelector(`:is(input, textarea)[aria-label="${name}"]`));
  const picture = document.querySelectorAll(".picture")[chart];
  const times = [];
  let redrawn = 0;
  new MutationObserver(() => (redrawn = performance.now())).observe(picture, { childList: true, subtree: true });
  // A slider is held throughout, as in a drag.
  field.dispatchEvent(new PointerEvent("pointerdown", { bubbles: true }));
  for (const value of values) {
    await new Promise((resolve) => setTimeout(() => requestAnimationFrame(resolve), 5));
    const start = performance.now();
    field.value = String(value);
    field.dispatchEvent(new Event("input", { bubbles: true }));
    // A task runs only once the frame is done.
    await new Promise((resolve) => setTimeout(resolve));
    // An input that moves the chart by less than a pixel leaves it as it is, and is not counted.
    if (redrawn > start) times.push({ redrawn: redrawn - start, painted: performance.now() - start });
  }
  field.dispatchEvent(new PointerEvent("pointerup", { bubbles: true }));
  if (times.length < values.length / 4) throw new Error(`${name} seldom redrew the chart`);
  return times;
}

/**
 * Every value is new, so that no result comes from the page's cache.
 * @type {(page: Page, design: string) => Promise<Timing[]>}
 */
async function inputTimes(page, design) {
  await open(page, `?${design}`);
  const length = Number(await page.getByRole("textbox", { name: "N length", exact: true }).inputValue());
  const lengths = Array.from({ length: length > 200 ? INPUTS / 2 : 0 }, (_, i) => length - 1 - i);
  const linkBers = Array.from({ length: INPUTS - lengths.length }, (_, i) => `${i + 10}e-6`);
  const times = await page.evaluate(timeInputs, { name: "Electrical BER", values: linkBers });
  return times.concat(await page.evaluate(timeInputs, { name: "N length", values: lengths }));
}

/** @type {(input: string, times: Timing[], target: number) => void} */
function reportInputs(input, times, target) {
  report(`Redrawn, p95: ${input}`, percentile(times.map((time) => time.redrawn), 0.95), target, "ms");
  report(`Painted, p95: ${input}`, percentile(times.map((time) => time.painted), 0.95), target, "ms");
}

/**
 * Opens 802.3dj behind a DFE, and times the first figure and the first within ±0.02 dB at 95%.
 * @type {(page: Page, where: string) => Promise<void>}
 */
async function reportSampling(page, where) {
  page.setDefaultTimeout(300_000);
  const start = performance.now();
  await page.goto("./?preset=802.3dj&isi=0.5&interleave=8");
  await page.waitForFunction(() => /\d/.test(document.querySelector('[data-figure="required_snr_db"]')?.textContent ?? ""));
  report(`Sampled ${where}: first curve`, (performance.now() - start) / 1000, 2, "s");
  await page.waitForFunction(() => 1.96 * Number(document.querySelector(".tiles")?.textContent.match(/±([\d.]+) dB/)?.[1]) <= 0.02);
  report(`Sampled ${where}: ±0.02 dB`, (performance.now() - start) / 1000, 10, "s");
  await page.close();
}

/** @type {(browser: Browser, baseURL: string) => Promise<Page>} A page whose requests the exported site answers. */
async function staticPage(browser, baseURL) {
  const [site, page] = [files(), await browser.newPage({ baseURL, viewport: DESKTOP })];
  await page.route("**", async (route) => {
    const asked = { method: "GET", path: route.request().url().slice(baseURL.length), body: Buffer.alloc(0), signal: AbortSignal.any([]) };
    const { status, type, body } = await site.answer(asked);
    await route.fulfill({ status, contentType: type, body });
  });
  return page;
}

const [server, browser] = await Promise.all([startServer(), startBrowser()]);
try {
  const loads = [];
  for (let i = 0; i < LOADS; i++) loads.push(await firstLoad(browser, server.url));
  report("First plot, median of cold loads", percentile(loads.map((load) => load.time), 0.5), 1000, "ms");
  report("First load, compressed", loads[0].bytes / 1000, 600, "KB");
  const page = await browser.newPage({ baseURL: server.url, viewport: DESKTOP });
  page.setDefaultTimeout(120_000);
  for (const design of [...PAPER, ...CHAINS, ...HARDEST]) {
    reportInputs(design, await inputTimes(page, design), HARDEST.includes(design) ? 100 : 16);
  }
  await open(page, `?${CHAINS[1]}`);
  const taps = Array.from({ length: INPUTS }, (_, i) => (0.3 + 0.005 * i).toFixed(3));
  reportInputs("KP4's post-cursor", await page.evaluate(timeInputs, { name: "Post-cursor", values: taps }), 16);
  await open(page, `?${CHAINS[1]}&y_axis=ber`);
  reportInputs("the same, as post-FEC BER", await page.evaluate(timeInputs, { name: "Post-cursor", values: taps }), 16);
  await open(page, "?preset=paper-7");
  const sliderStops = Array.from({ length: INPUTS }, (_, i) => 4 + (i % 16));
  reportInputs("the slider of T", await page.evaluate(timeInputs, { name: "Slide T", values: sliderStops }), 16);
  await open(page, "?preset=paper-7");
  const caps = Array.from({ length: INPUTS }, (_, i) => 1000 * (199 - i));
  reportInputs("the latency slider", await page.evaluate(timeInputs, { name: "Latency cap", values: caps, chart: 1 }), 16);
  await open(page, "?view=histogram");
  const port = (/** @type {number} */ step) => `${26368024811 + step} 10793147123 2403027329 381666600 48177346 5111860 474553 39211 3015 ${150 + step} 17 2 0 0 0 0`;
  await page.getByRole("textbox", { name: "Histogram" }).fill(port(0));
  await page.locator(".picture svg").first().waitFor();
  reportInputs("one port's histogram", await page.evaluate(timeInputs, { name: "Histogram", values: Array.from({ length: INPUTS }, (_, i) => port(i + 1)) }), 20);
  await reportSampling(await staticPage(browser, server.url), "in the worker");
  await reportSampling(page, "by the server");
  console.log(`Chromium ${browser.version()}`);
  console.table(results);
} finally {
  await Promise.all([browser.close(), server.stop()]);
}
