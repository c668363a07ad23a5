// Makes the manual's slide as a user would.

import { readFile } from "node:fs/promises";
import { box, button, chart, list, open, settled, type } from "./page.mjs";

/** @import { Locator, Page } from "playwright-core" */

export const TITLE = "Our proposal tolerates more line errors than the 802.3dj model";
export const PROPOSAL = "paper-6";

/** @type {(field: Locator, text: string) => Promise<void>} */
async function enter(field, text) {
  await field.fill(text);
  await field.press("Enter");
}

/**
 * From a fresh page to the open slide editor, with KP4, 802.3dj and a proposal as FLR against pre-FEC BER.
 * @type {(page: Page) => Promise<Locator>}
 */
export async function makeSlide(page) {
  await open(page);
  await button(page, "Pin").click();
  await list(page, "Preset").selectOption(PROPOSAL);
  await list(page, "Unit of the target").selectOption("flr");
  await type(page, "Target", "6.2e-11");
  await list(page, "x axis").selectOption("pre-fec-ber");
  await button(chart(page, "flr-vs-pre-fec-ber"), "Slide").click();
  const editor = page.getByRole("dialog", { name: "Slide" });
  await enter(box(editor, "Title"), TITLE);
  await enter(box(editor, "Name of This design"), "Our proposal");
  await enter(box(editor, "x to"), "1.5e-2");
  await enter(box(editor, "y to"), "1e-3");
  await settled(page);
  return editor;
}

/** @type {(editor: Locator) => Promise<string>} */
export async function savedSvg(editor) {
  const [download] = await Promise.all([editor.page().waitForEvent("download"), button(editor, "Save SVG").click()]);
  return readFile(await download.path(), "utf8");
}
