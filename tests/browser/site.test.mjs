// The files of export-site, under a sub-path of a web server that knows nothing about them.

import assert from "node:assert/strict";
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { cli, run, scratch, suite } from "./harness.mjs";
import { assertFigures, box, button, chart, open, requests, rowsOf, table, type, visit } from "./page.mjs";

const PREFIX = "/courses/fec/";
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".wasm": "application/wasm", ".svg": "image/svg+xml" };

async function startSite() {
  const folder = join(scratch, "site");
  run("export-site", folder);
  const server = createServer(async (request, response) => {
    const { pathname } = new URL(request.url, "http://localhost");
    const file = join(folder, pathname.slice(PREFIX.length) || "index.html");
    const body = pathname.startsWith(PREFIX) && (await readFile(file).catch(() => null));
    response.writeHead(body ? 200 : 404, { "content-type": TYPES[extname(file)] ?? "application/octet-stream" }).end(body || "");
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  return { url: `http://127.0.0.1:${server.address().port}${PREFIX}`, stop: () => server.close() };
}

const flow = suite(startSite);

flow("the static site shows shipped tables and fronts, and keeps its sub-path", async (page) => {
  await open(page, "?preset=paper-2");
  await type(page, "T corrects", 13);
  await assertFigures(page, cli("eval --preset paper-2 -T 13 --payload-gbps 200"));
  await visit(page, "Trade-offs");
  assert.equal((await rowsOf(chart(page, "gap-vs-rate"), "≤ 200 kbit")).length, 19);
  assert.equal(new URL(page.url()).pathname, PREFIX);
});

flow("a table that is not shipped is computed in the worker, and equals the server's", async (page) => {
  await open(page, "?preset=paper-2");
  const seen = requests(page);
  await Promise.all([page.waitForEvent("worker"), type(page, "J test bits", 0)]);
  await assertFigures(page, cli("eval --preset paper-2 -J 0 --payload-gbps 200"));
  assert.ok(!seen.some((path) => path.startsWith("tables/")));
});

flow("a search that cuts a shipped front works, and any other says that it needs the server", async (page) => {
  await open(page, "?view=search");
  await box(page, "Fixed outer code").fill("kp4");
  await button(page, "Search").click();
  assert.ok((await rowsOf(table(page, "search"))).every((row) => row.N === 544 && row.T === 15));
  await box(page, "Target FER").fill("1e-10");
  await button(page, "Search").click();
  await page.getByRole("alert").getByText("This search needs the server").waitFor();
});
