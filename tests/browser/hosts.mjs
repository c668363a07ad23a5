// Hosts that the page may find itself behind: a file server for an exported site, and a proxy for the real server.

import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { run, scratch, startServer, suite } from "./harness.mjs";

export const PREFIX = "/courses/fec/";
export const SITE = join(scratch, "site");
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".wasm": "application/wasm", ".svg": "image/svg+xml" };

/**
 * @typedef {{ status: number, type?: string, body?: string | Buffer }} Reply
 * @typedef {{ method: string, path: string, body: Buffer, signal: AbortSignal }} Asked The path is relative to PREFIX.
 * @typedef {{ answer: (asked: Asked) => Promise<Reply>, stop?: () => unknown }} Source
 * @typedef {(asked: Asked, pass: () => Promise<Reply>) => Reply | Promise<Reply>} Meddler
 */

/** The files of export-site, from a host that knows nothing about them and takes none without an extension. @returns {Source} */
export function files() {
  run("export-site", SITE, "--no-bare-names");
  const answer = async (/** @type {Asked} */ { path }) => {
    const file = join(SITE, path.split("?")[0] || "index.html");
    const body = extname(file) && (await readFile(file).catch(() => null));
    return body ? { status: 200, type: TYPES[extname(file)], body } : { status: 404 };
  };
  return { answer };
}

/** The real server, behind a proxy. @returns {Promise<Source>} */
export async function proxy() {
  const server = await startServer();
  const answer = async (/** @type {Asked} */ { method, path, body, signal }) => {
    const sent = method === "POST" ? { body, headers: { "content-type": "application/json" } } : {};
    const reply = await fetch(server.url + path, { method, signal, ...sent });
    return { status: reply.status, type: reply.headers.get("content-type") ?? undefined, body: Buffer.from(await reply.arrayBuffer()) };
  };
  return { answer, stop: server.stop };
}

/**
 * Like `suite`, with the page under PREFIX on a host of this source. A flow's body also gets `meddle(meddler)`,
 * which puts a function between the page and the source; `meddle()` takes it away.
 * @param {() => Source | Promise<Source>} start
 */
export function hosted(start) {
  /** @type {Meddler | undefined} */
  let meddler;
  const flow = suite(async () => {
    const source = await start();
    const host = createServer(async (request, response) => {
      const { method = "GET", url = "" } = request;
      const gone = new AbortController();
      response.on("close", () => gone.abort());
      const body = Buffer.concat(await request.toArray().catch(() => []));
      const asked = { method, path: url.slice(PREFIX.length), body, signal: gone.signal };
      const pass = () => source.answer(asked).catch(() => ({ status: 502 }));
      /** @type {Reply} */
      const reply = url.startsWith(PREFIX) ? await (meddler ? meddler(asked, pass) : pass()) : { status: 404 };
      response.writeHead(reply.status, { "content-type": reply.type ?? "application/octet-stream" }).end(reply.body);
    }).listen(0, "127.0.0.1");
    await once(host, "listening");
    const { port } = /** @type {import("node:net").AddressInfo} */ (host.address());
    return { url: `http://127.0.0.1:${port}${PREFIX}`, stop: () => (host.close(), host.closeAllConnections(), source.stop?.()) };
  });
  return (/** @type {string} */ name, /** @type {any[]} */ ...rest) => {
    const [body, options = {}] = rest.reverse();
    flow(name, options, (/** @type {import("playwright-core").Page} */ page) => {
      meddler = undefined;
      return body(page, (/** @type {Meddler=} */ next) => (meddler = next));
    });
  };
}

/** The page's one notice of what it could not load. @param {import("playwright-core").Page} page */
export const trouble = (page) => page.locator("[data-trouble]");

/** The progress of the sampling. @param {import("playwright-core").Page} page */
export const refining = (page) => page.locator("[data-refining]");
