// Takes docs/screenshot.png again.

import { fileURLToPath } from "node:url";
import { DESKTOP, startBrowser, startServer } from "./harness.mjs";
import { open } from "./page.mjs";

const [server, browser] = await Promise.all([startServer(), startBrowser()]);
try {
  const page = await browser.newPage({ baseURL: server.url, viewport: DESKTOP });
  await open(page, "?preset=802.3dj&rate=0.89&operating_ber=4e-3");
  await page.screenshot({ path: fileURLToPath(new URL("../../docs/screenshot.png", import.meta.url)) });
} finally {
  await Promise.all([browser.close(), server.stop()]);
}
