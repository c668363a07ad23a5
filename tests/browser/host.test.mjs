// The real server, behind a proxy that loses or holds back some of its answers.

import assert from "node:assert/strict";
import { once } from "node:events";
import { cli } from "./harness.mjs";
import { hosted, proxy, refining, trouble } from "./hosts.mjs";
import { assertFigures, box, button, figure, parameters, rowsOf, settled, table, type } from "./page.mjs";

const flow = hosted(proxy);
const REFUSED = { allow: /Failed to load resource/ };
const NEVER = new Promise(() => {});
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
  meddle(({ path }, pass) => (path.includes("tables/") ? NEVER : pass()));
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

const isSample = ({ path }) => path.includes("samples/");
const aborted = ({ signal }) => (signal.aborted ? Promise.resolve() : once(signal, "abort"));

flow("a real link gets a first curve, is refined in place to eval's figures, and can be stopped on the way", async (page, meddle) => {
  const rounds = [];
  const second = new Promise((resolve) =>
    meddle((asked, pass) => {
      if (!isSample(asked)) return pass();
      rounds.push(Number(new URLSearchParams(asked.path.split("?")[1]).get("rounds")));
      return rounds.length === 2 ? (resolve(asked), NEVER) : pass();
    }),
  );
  await page.goto("./?preset=802.3dj&isi=0.5&interleave=8");
  const held = await second;
  await refining(page).getByText(/Refining, [1-9]\d?%/).waitFor();
  const rough = await figure(page, "required_snr_db");
  assert.match(rough, /\d/);

  await button(refining(page), "Cancel").click();
  await aborted(held);
  await refining(page).getByText("these figures are rough").waitFor();
  assert.equal(await figure(page, "required_snr_db"), rough);
  await button(refining(page), "Resume").click();
  await refining(page).waitFor({ state: "detached", timeout: 300_000 });
  assert.deepEqual(rounds.slice(0, 3), [1, 2, 2]);
  await assertFigures(page, cli("eval --preset 802.3dj --isi 0.5 --interleave 8 --payload-gbps 200"));

  // Another T starts from the rounds at hand.
  const before = rounds.length;
  await type(page, "T corrects", 14);
  await assertFigures(page, cli("eval --preset 802.3dj -T 14 --isi 0.5 --interleave 8 --payload-gbps 200"));
  assert.ok(rounds.slice(before).every((wanted) => wanted > 3), String(rounds));
});

flow("the current design is sampled before a pin, and a sample that it has left behind is dropped", async (page, meddle) => {
  const next = () => new Promise((resolve) => meddle((asked, pass) => (isSample(asked) ? (resolve(asked), NEVER) : pass())));
  const first = next();
  await page.goto("./?preset=802.3dj&isi=0.5&pin=preset:802.3dj,J:2&pin=kp4-spc");
  assert.match((await first).path, /-j6_/);
  const second = next();
  await box(page, "J test bits").fill("4");
  await aborted(await first);
  assert.match((await second).path, /-j4_/);
});
