// The real server, behind a proxy that fails now and then.

import assert from "node:assert/strict";
import { cli } from "./harness.mjs";
import { hosted, proxy, trouble } from "./hosts.mjs";
import { assertFigures, button, open, parameters, rowsOf, settled, table } from "./page.mjs";

const flow = hosted(proxy);
const REFUSED = { allow: /Failed to load resource/ };
const BAD_GATEWAY = { status: 502, type: "text/html", body: "<h1>Bad Gateway</h1>" };

/** A small search. Each test takes another T, so that none finds its front stored. */
const search = (T) => ({
  link: `./?view=search&search_rate=0.87&search_max_latency=20000&search_max_T=${T}&search_max_t=1&search_max_J=2`,
  designs: () => cli(`search --rate 0.87 --max-latency 20000 --max-T ${T} --max-t 1 --max-J 2`).map(parameters),
});

async function assertFound(page, { designs }) {
  await table(page, "search").waitFor();
  assert.deepEqual((await rowsOf(table(page, "search"))).map(parameters), designs());
  assert.equal(await trouble(page).count(), 0);
}

const isPoll = ({ method, path }) => method === "GET" && path.includes("searches/");

flow("a search outlives a proxy that loses its polls, and the page says so meanwhile", REFUSED, async (page, meddle) => {
  const methods = [];
  let down = true;
  meddle((asked, pass) => {
    if (asked.path.includes("searches")) methods.push(asked.method);
    return down && isPoll(asked) ? BAD_GATEWAY : pass();
  });
  await page.goto(search(6).link);
  await trouble(page).getByText("The server does not answer. The page keeps asking").waitFor();
  down = false;
  await assertFound(page, search(6));
  assert.deepEqual(methods.filter((method) => method !== "GET"), ["POST"]);
});

flow("a search that the server gave up or forgot while the page slept is started again", REFUSED, async (page, meddle) => {
  const json = (status, body) => ({ status, type: "application/json", body: JSON.stringify(body) });
  const lost = [json(200, { id: "0", state: "cancelled", progress: 0.4, error: null }), json(404, { error: "expired" })];
  let starts = 0;
  meddle(({ method, path }, pass) => {
    if (method === "POST" && starts++ < lost.length) return json(202, { id: "0", state: "running", progress: 0 });
    return path.endsWith("searches/0") ? lost[starts - 1] : pass();
  });
  await page.goto(search(7).link);
  await assertFound(page, search(7));
  assert.equal(starts, 3);
});

flow("a request that is never answered ends in an error, and can be tried again", async (page, meddle) => {
  await page.clock.install();
  meddle(({ path }, pass) => (path.includes("tables/") ? new Promise(() => {}) : pass()));
  await page.goto("./?preset=paper-2");
  await page.locator("main").waitFor();
  const givenUp = trouble(page).getByText("What is loaded keeps working");
  for (let seconds = 0; !(await givenUp.isVisible()); seconds += 10) {
    assert.ok(seconds < 120, "the page is still waiting");
    await page.clock.runFor(10_000);
  }
  meddle();
  await button(trouble(page), "Try again").click();
  await settled(page);
  await assertFigures(page, cli("eval --preset paper-2 --payload-gbps 200"));
});
