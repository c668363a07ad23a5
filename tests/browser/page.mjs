// What a user does with the page, and reads from it.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";

/** Waits until nothing on the page is loading, and the address has followed the last frame. */
export async function settled(page) {
  await page.waitForFunction(() => {
    const main = document.querySelector("main");
    const undrawn = document.querySelector(".picture:not(:has(svg))");
    return main && !undrawn && !/…/.test(main.textContent.replaceAll("file…", ""));
  });
  await page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve))));
}

/** Waits until no sample is being refined. */
export const sampled = (page) => page.waitForFunction(() => !/Sampling/.test(document.querySelector("main").textContent.replace("Sampling effort", "")));

/** Opens a link relative to the explorer, and waits for its results. */
export async function open(page, link = "") {
  await page.goto(`./${link}`);
  await settled(page);
}

/** Opens a view, by its tab or under More. */
export async function visit(page, view) {
  if (view === "Your own limits") {
    await visit(page, "Trade-offs");
    await button(page, view).click();
    return settled(page);
  }
  const views = page.getByRole("navigation", { name: "Views" });
  const link = views.getByRole("link", { name: view, exact: true });
  if (!(await link.isVisible())) await views.getByRole("button", { name: /^More/ }).click();
  await link.click();
  await settled(page);
}

export const button = (page, name) => page.getByRole("button", { name, exact: true });
export const box = (page, name) => page.getByRole("textbox", { name, exact: true });
export const list = (page, name) => page.getByRole("combobox", { name, exact: true });
export const slider = (page, name) => page.getByRole("slider", { name, exact: true });
export const chart = (page, name) => page.locator(`[data-chart="${name}"]`);
export const table = (page, name) => page.locator(`[data-table="${name}"]`);
export const designName = (page) => page.locator(".figures h2 .codes").textContent();
export const figure = (page, key) => page.locator(`[data-figure="${key}"]`).textContent();
export const legend = async (card) => (await card.locator(".legend button").allInnerTexts()).map((text) => text.trim());

/** Types into a field, and waits for the results. */
export async function type(page, name, text) {
  await box(page, name).fill(String(text));
  await settled(page);
}

/** Presses a Copy button, and returns the clipboard. */
export async function copied(page, name) {
  await page.evaluate(() => navigator.clipboard.writeText(""));
  await button(page, name).click();
  for (;;) {
    const text = await page.evaluate(() => navigator.clipboard.readText());
    if (text) return text;
  }
}

/** Exports a chart or a table, and returns the file's bytes. */
export async function exported(card, format) {
  await button(card, "Export").click();
  const [download] = await Promise.all([card.page().waitForEvent("download"), button(card, format).click()]);
  assert.ok(download.suggestedFilename().endsWith(`.${format.toLowerCase()}`));
  return readFileSync(await download.path());
}

/** The rows behind a chart or a table, optionally of one series. */
export async function rowsOf(card, label) {
  const rows = JSON.parse(await exported(card, "JSON"));
  return rows.filter((row) => label === undefined || row.label === label);
}

/** Gives a file to the button with this text. */
export function upload(page, text, name, contents) {
  return page.getByLabel(text).setInputFiles({ name, mimeType: "text/csv", buffer: Buffer.from(contents) });
}

/** Asserts that `shown` is `value` rounded to the digits that it shows. */
export function assertShows(shown, value, what = "") {
  const text = shown.replaceAll(",", "").replace("−", "-").match(/[-+]?[\d.]+(e-?\d+)?/)?.[0];
  assert.ok(text, `${what} shows ${shown}, not ${value}`);
  const [digits, exponent = 0] = text.split("e");
  const lastDigit = 10 ** (Number(exponent) - (digits.split(".")[1]?.length ?? 0));
  assert.ok(Math.abs(Number(text) - value) <= 0.500001 * lastDigit, `${what} shows ${shown}, not ${value}`);
}

/** Asserts that every key figure on the page is that of `report`, the JSON of `eval`. */
export async function assertFigures(page, report) {
  const shown = await page.locator("[data-figure]").evaluateAll((all) => all.map((each) => [each.dataset.figure, each.textContent]));
  assert.ok(shown.length >= 10);
  for (const [key, text] of shown) {
    if (report[key] === null) assert.equal(text, "—", key);
    else assertShows(text, report[key], key);
  }
}

/** Asserts that two results of the same model agree but for rounding. */
export function assertClose(found, expected, what = "") {
  assert.ok(Math.abs(found - expected) <= 1e-6 * Math.abs(expected), `${what} is ${found}, not ${expected}`);
}

/** A design's parameters as text, to compare designs from different sources. */
export const parameters = (row) => ["scheme", "M", "N", "T", "m", "n", "b", "t", "J"].map((key) => row[key]).join(" ");

/** Records the API requests that the page makes from now on. */
export function requests(page) {
  const seen = [];
  page.on("request", (request) => request.url().includes("/api/") && seen.push(request.url().split("/api/v1/")[1]));
  return seen;
}
