// Runs the real binary and Chromium for a test file. Any console error fails the test.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { after, before, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

const BINARY = process.env.FEC_EXPLORER ?? fileURLToPath(new URL("../../target/release/fec-explorer", import.meta.url));
const BROWSERS = ["chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"];

export const DESKTOP = { width: 1440, height: 900 };
export const PHONE = { width: 390, height: 844 };

/** A folder that is removed when the process ends. */
export const scratch = mkdtempSync(join(tmpdir(), "fec-browser-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

/** Runs a command of the binary, and returns what it prints. */
export function run(...words) {
  return execFileSync(BINARY, [...words, "--data-dir", scratch], { encoding: "utf8", stdio: "pipe", maxBuffer: 1 << 26 });
}

/** Runs a command line such as "eval --preset kp4", and parses its JSON. */
export function cli(line) {
  return JSON.parse(run(...line.split(" "), "--json"));
}

/** Runs a command as "Copy command" gives it, and parses its JSON. */
export function runCommand(command) {
  const [program, ...words] = command.match(/"[^"]*"|'[^']*'|\S+/g).map((word) => word.replace(/^["']|["']$/g, ""));
  assert.equal(program, "fec-explorer");
  return JSON.parse(run(...words, "--json"));
}

async function freePort() {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address();
  await once(probe.close(), "close");
  return port;
}

/** Starts `serve`, and waits until it answers. */
export async function startServer(port) {
  assert.ok(existsSync(BINARY), `${BINARY} is missing: build it, or set FEC_EXPLORER`);
  port ??= await freePort();
  const child = spawn(BINARY, ["serve", "--port", port, "--data-dir", scratch], { stdio: "ignore" });
  const ended = once(child, "exit");
  const url = `http://127.0.0.1:${port}/`;
  while (!(await fetch(`${url}api/v1/health`).catch(() => null))?.ok) {
    assert.equal(child.exitCode ?? child.signalCode, null, "the server stopped before it answered");
    await sleep(30);
  }
  return { url, port, stop: () => (child.kill("SIGKILL"), ended) };
}

/** Starts the Chromium named by CHROMIUM, or else the one on PATH. */
export function startBrowser() {
  const places = process.env.PATH.split(delimiter).flatMap((folder) => BROWSERS.map((name) => join(folder, name)));
  const executablePath = process.env.CHROMIUM ?? places.find(existsSync);
  assert.ok(executablePath, "no Chromium on PATH: install it, or set CHROMIUM");
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
}

/**
 * Gives a test file its server and browser. Returns `flow(name, options?, body)`, a test with a fresh page.
 * `options.allow` matches the console errors that the test provokes on purpose; the rest go to the browser context.
 */
export function suite(start = startServer) {
  let server, browser;
  before(async () => {
    server = await start();
    browser = await startBrowser();
  });
  after(() => Promise.all([browser?.close(), server?.stop()]));
  return (name, ...rest) => {
    const [body, { allow, ...options } = {}] = rest.reverse();
    test(name, async () => {
      const context = await browser.newContext({
        baseURL: server.url,
        viewport: DESKTOP,
        permissions: ["clipboard-read", "clipboard-write"],
        ...options,
      });
      const page = await context.newPage();
      const faults = [];
      page.on("pageerror", (error) => faults.push(error.message));
      page.on("console", (line) => line.type() === "error" && !allow?.test(line.text()) && faults.push(line.text()));
      page.on("request", (request) => {
        const url = new URL(request.url());
        if (url.protocol !== "data:" && url.origin !== new URL(page.url()).origin && !request.isNavigationRequest()) {
          faults.push(`a request left the origin: ${url}`);
        }
      });
      try {
        await body(page);
      } finally {
        await context.close();
        assert.deepEqual(faults, []);
      }
    });
  };
}
