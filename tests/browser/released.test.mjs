// Links that a release wrote keep their meaning: the same view, design, settings and figures.
// The figures come from the command line, whose released answers tests/released.rs holds still.

import assert from "node:assert/strict";
import { cli, suite } from "./harness.mjs";
import { assertClose, assertShows, chart, figure, legend, open, parameters, rowsOf, table } from "./page.mjs";

const flow = suite();

/** Opens a link, and asserts that it leads to the view with all of its parts taken. */
async function follow(page, view, link) {
  await open(page, link);
  assert.doesNotMatch(await page.locator("body").textContent(), /was left out|nearest valid design/);
  const current = await page.locator('a[aria-current="page"]').evaluateAll((all) => all.map((each) => each.href));
  assert.ok(current.some((href) => (new URL(href).searchParams.get("view") ?? "explore") === view), `${current}`);
}

/** Asserts that rows are designs of a search, in its order, with its gaps and its best. Near ties may be folded away. */
function assertFrom(rows, search) {
  const members = cli(`search ${search}`);
  const places = rows.map((row) => members.findIndex((member) => parameters(member) === parameters(row)));
  assert.ok(rows.length > 2 && places.every((place, i) => place > (places[i - 1] ?? -1)), `${places}`);
  const gap = (member) => (search.includes("--charge-pad") && member.gap_with_pad_db) || member.gap_db;
  rows.forEach((row, i) => assertClose(row.gap_db, gap(members[places[i]])));
  assert.ok(rows.at(-1).gap_db - gap(members.at(-1)) <= 0.01);
}

flow("released links to Explore give their design under their conditions", async (page) => {
  for (const [link, flags] of [
    ["?preset=802.3dj&target_flr=6.2e-11&link_ber=1e-5&pcs_codewords=2&payload_gbps=400", "--preset 802.3dj --target-flr 6.2e-11 --link-ber 1e-5 --pcs-codewords 2 --payload-gbps 400"],
    ["?scheme=mlc&M=10&N=544&T=15&m=544&n=57&b=6&t=1&J=2&target_cer=1e-12", "--preset paper-2 --target-cer 1e-12 --payload-gbps 200"],
    ["?N=255&T=8&B=8&no_inner=true&target_ber=1e-15", "--no-inner -N 255 -T 8 -B 8 --target-ber 1e-15 --payload-gbps 200"],
    ["?target_fer=1e-9", "--preset paper-7 --target-fer 1e-9 --payload-gbps 200"],
  ]) {
    await follow(page, "explore", link);
    const report = cli(`eval ${flags}`);
    for (const key of ["required_snr_db", "complexity", "latency_ns"]) assertShows(await figure(page, key), report[key], `${key} of ${link}`);
  }
});

flow("a released link keeps its axes, overlay, hidden curve, front and order", async (page) => {
  const points = encodeURIComponent("label,snr_db,cer\nBench,14.2,3e-4\n");
  const settings = "x_axis=ebn0&y_axis=cer&rate=0.85&max_latency=20000&sort=front:-complexity&zoom=cer-vs-ebn0:8,11,1e-15,1e-3";
  await follow(page, "explore", `?preset=paper-2&${settings}#points=${points}&hide=cer-vs-ebn0:This+design`);
  const curve = chart(page, "cer-vs-ebn0");
  assert.deepEqual((await rowsOf(curve)).filter((row) => row.label.startsWith("Bench")).map((row) => row.cer), [3e-4]);
  assert.equal(await curve.getByRole("button", { name: /^This design/ }).getAttribute("aria-pressed"), "false");
  assert.ok(await curve.getByRole("button", { name: "Reset zoom" }).isVisible());
  assertFrom((await rowsOf(table(page, "front"))).reverse(), "--rate 0.85 --max-latency 20000");

  await follow(page, "explore", "?preset=802.3dj&beaten_by=true");
  await page.locator('[data-table^="beaten-"]').first().waitFor({ state: "attached" });
});

flow("released links to Compare, Sweep and Breakdown keep their designs and their SNR", async (page) => {
  await follow(page, "compare", "?preset=paper-2&view=compare&baseline=preset:kp4,T:12&pin=kp4-spc&pin=scheme:mlc,N:544,T:15,n:57,t:1,J:3");
  const designs = ["--preset paper-2", "--preset kp4 -T 12", "--preset kp4-spc", "--scheme mlc -N 544 -T 15 -n 57 -t 1 -J 3"];
  const rows = await rowsOf(table(page, "comparison"));
  assert.equal(rows.length, designs.length);
  designs.forEach((flags, i) => assertClose(rows[i].gap_db, cli(`eval ${flags}`).gap_db, flags));

  await follow(page, "sweep", "?preset=paper-2&view=sweep&sweep=T");
  const swept = (await rowsOf(table(page, "sweep"))).find((row) => row.T === 12);
  assertClose(swept.gap_db, cli("eval --preset paper-2 -T 12").gap_db);

  await follow(page, "breakdown", "?preset=paper-2&view=breakdown&snr_db=14.5");
  const corrected = (await rowsOf(chart(page, "y-distribution"), "This design")).filter((row) => row.y <= 15);
  assertClose(corrected.reduce((rest, row) => rest - row.probability, 1), cli("eval --preset paper-2 --snr 14.5").cer);
});

flow("released links to Trade-offs and Search keep their limits", async (page) => {
  await follow(page, "trade-offs", "?view=trade-offs&rate=0.82&max_latency=20000&max_complexity=30");
  assertFrom(await rowsOf(table(page, "front")), "--rate 0.82 --max-latency 20000");
  const byLatency = await rowsOf(chart(page, "gap-vs-latency"), "All designs, complexity ≤ 30 ops/bit");
  assert.ok(Math.abs(byLatency.at(-1).gap_db - cli("search --rate 0.82 --max-complexity 30").at(-1).gap_db) <= 0.01);

  const limits = { rate: 0.9, rate_tolerance: 0.002, max_latency: 8000, max_complexity: 30, scheme: "mlc", max_T: 8, max_t: 1, max_J: 2, target_fer: 1e-10, link_ber: 1e-5 };
  const link = Object.entries(limits).map(([key, value]) => `&search_${key}=${value}`).join("");
  const flags = Object.entries(limits).map(([key, value]) => `--${key.replaceAll("_", "-")} ${value}`).join(" ");
  await follow(page, "trade-offs", `?view=search${link}&search_charge_pad=true`);
  assertFrom(await rowsOf(table(page, "search")), `${flags} --charge-pad`);

  // A released search without a target or a link BER of its own ran at FER 1e-13 with none, whatever the side panel said.
  await follow(page, "trade-offs", "?view=search&link_ber=1e-4&target_fer=1e-9&search_rate=0.88&search_outer=544,15&search_max_latency=30000");
  assertFrom(await rowsOf(table(page, "search")), "--rate 0.88 --outer kp4 --max-latency 30000");
});

flow("released links to Paper and Learn keep their place", async (page) => {
  await follow(page, "paper", "?view=paper");
  assert.equal((await rowsOf(table(page, "table-ii"))).length, 7);

  const controls = "learn_channel_snr=14&learn_word=7&learn_J=2&learn_stage=6&learn_dealt=2&learn_spoilt=3&learn_estimate_snr=14.5&learn_M=6";
  await follow(page, "learn", `?view=learn&learn_lesson=2&${controls}`);
  assert.match(await page.locator('[aria-current="step"]').first().textContent(), /Chase/);
});

flow("released links keep their real link, their line and their transceiver", async (page) => {
  for (const [link, flags] of [
    ["?preset=kp4&precode=true&isi=0.8&pcs_codewords=2&operating_ber=1e-5", "kp4 --precode --isi 0.8 --pcs-codewords 2 --pre-fec-ber 1e-5"],
    ["?design=kr4&burst=0.5&receiver=dfe&esn0_db=17", "kr4 --burst 0.5 --esn0 17"],
    ["?preset=802.3dj&interleave=8&link_ber=4e-5&link_burst=0.75&link_precode=true&ebn0_db=10", "802.3dj --link-ber 4e-5 --link-burst 0.75 --link-precode --ebn0 10"],
  ]) {
    await follow(page, "explore", link);
    const report = cli(`eval ${flags}`);
    for (const key of ["required_snr_db", "margin_db"]) assertShows(await figure(page, key), report[key], `${key} of ${link}`);
  }

  const wording = "#name=Ours~kp4&title=fer-vs-snr:Our+title&notes=fer-vs-snr:short&thresholds=fer-vs-snr";
  await follow(page, "compare", `?preset=kp4&view=compare&pin=3:kr4&charge_pad=true&front_all=true${wording}`);
  assert.match((await legend(chart(page, "fer-vs-snr"))).join("\n"), /^Ours/m);
  assert.match(page.url(), /pin=3:kr4/);

  await follow(page, "sweep", "?preset=kp4&view=sweep&sweep=isi");
  const swept = (await rowsOf(table(page, "sweep"))).find((row) => row.isi === 0.5);
  assertClose(swept.required_snr_db, cli("eval kp4 --isi 0.5").required_snr_db);
});

flow("a released link to Choose keeps its budget", async (page) => {
  const budget = "max_overhead=10&budget_max_latency=40ns&budget_max_complexity=40&budget_scheme=mlc&max_T=10&max_t=1&max_J=3";
  await follow(page, "choose", `?view=choose&${budget}&snr_db=17`);
  const flags = "--max-overhead 10 --max-latency 40ns --max-complexity 40 --scheme mlc --max-T 10 --max-t 1 --max-J 3";
  const best = cli(`choose ${flags} --snr 17 --payload-gbps 200`).at(-1);
  assert.match(await page.locator("main").textContent(), new RegExp(`${best.M}×RS\\(${best.N},${best.N - 2 * best.T}\\)`));
});
