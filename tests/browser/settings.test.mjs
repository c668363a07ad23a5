// Every setting of the model's table, through a link, its control and "Copy command"; the margin; real links.

import assert from "node:assert/strict";
import { cli, runCommand, suite } from "./harness.mjs";
import {
  assertClose, assertFigures, assertShows, box, button, copied, designName, figure, list, open, rowsOf, settled, table, type, upload,
} from "./page.mjs";

const flow = suite();
const unfold = (page) => page.locator(".side summary").click();
const summary = (page) => page.locator(".side summary").textContent();
const verdict = (page) => page.locator(".at-point p").textContent();

const typed = (name) => (page, text) => box(page, name).fill(text);
const ticked = (name) => (page) => page.getByRole("checkbox", { name, exact: true }).check();
const pressed = (page, text) => button(page.locator(".side"), text === "None" ? text : text.toUpperCase()).click();
const chosen = (name) => (page, text) => list(page, name).selectOption(text);
const inUnit = (name, units, unit) => async (page, text) => (await list(page, units).selectOption(unit), typed(name)(page, text));
const target = (unit) => inUnit("Target", "Unit of the target", unit);
const line = (unit) => inUnit("Your line", "Unit of your line", unit);
const byName = (title) => (page) => typed("Or by name")(page, title);

const [KP4, DJ, PAPER] = ["preset=kp4", "preset=802.3dj", "preset=paper-2"];
/** For each key: where to start, its value, its control, and the rest of its link if the control moves more. */
const WAYS = {
  preset: [KP4, "kr4", chosen("Preset"), ""],
  scheme: [PAPER, "bicm", pressed, `${PAPER}&M=5`],
  M: [PAPER, "15", typed("M outer words")],
  N: [KP4, "528", typed("N length")],
  T: [KP4, "12", typed("T corrects")],
  m: [PAPER, "816", typed("m inner words")],
  n: [PAPER, "47", typed("n length"), `${PAPER}&M=8`],
  b: [DJ, "6", typed("b field bits"), `${DJ}&n=62&M=11`],
  t: [DJ, "2", pressed, `${DJ}&n=70&M=11`],
  J: [PAPER, "3", typed("J test bits")],
  B: [KP4, "12", typed("B symbol bits")],
  no_inner: [PAPER, "true", (page) => pressed(page, "None")],
  K: [KP4, "520", byName("RS(544,520)")],
  k: [PAPER, "40", byName("KP4 + eBCH(47,40)"), `${PAPER}&n=47&M=1`],
  outer: [KP4, "RS(528,514)", typed("Or by name")],
  inner: [KP4, "SPC(11,10)", byName("MLC KP4 + SPC(11,10)"), "scheme=mlc&N=544&T=15"],
  design: [KP4, "RS(544,520) alone", typed("Or by name"), ""],
  receiver: [KP4, "mlse", pressed],
  precode: [KP4, "true", ticked("Precoding")],
  interleave: [PAPER, "8", typed("Line interleaver")],
  llr_bits: [PAPER, "3", typed("LLR bits")],
  max_flips: [PAPER, "1", typed("Most flips")],
  target_fer: [KP4, "1e-15", target("fer")],
  target_cer: [KP4, "1e-12", target("cer")],
  target_flr: [KP4, "6e-11", target("flr")],
  target_ber: [KP4, "1e-15", target("ber")],
  link_ber: [KP4, "2e-5", typed("Electrical BER")],
  pcs_codewords: [KP4, "2", typed("PCS codewords")],
  isi: [KP4, "0.5", typed("Post-cursor")],
  burst: [KP4, "0.75", typed("Line bursts")],
  link_burst: [`${KP4}&link_ber=2e-5`, "0.5", typed("Electrical bursts")],
  link_precode: [`${KP4}&link_ber=2e-5`, "true", ticked("Electrical precoding")],
  modulation: [KP4, "pam8", pressed],
  noise_correlation: [KP4, "-0.3,0.1", typed("Noise correlation")],
  loss_db: [KP4, "0", typed("Channel loss")],
  channel: [KP4, "0:0,60:24", async (page, pairs) => {
    await upload(page, "Open a channel file", "loss.csv", `GHz,loss (dB)\n${pairs.replace(",", "\n").replaceAll(":", ",")}`);
    await button(page, "Remove the file").waitFor();
  }],
  power: [`${KP4}&modulation=pam8&loss_db=0`, "average", pressed],
  payload_gbps: [KP4, "400", typed("Payload")],
  snr_db: [KP4, "18", line("snr")],
  esn0_db: [KP4, "15", line("esn0")],
  ebn0_db: [KP4, "12", line("ebn0")],
  operating_ber: [KP4, "1e-4", line("pre-fec-ber"), `${KP4}&measured_with=kp4`],
  measured_with: [`${KP4}&isi=0.5&operating_ber=1e-4`, "kp4, precoded", chosen("Measured with")],
  codewords: [KP4, "2", typed("Codewords interleaved")],
  effort: [KP4, "4", typed("Sampling effort")],
  baseline: [KP4, "kr4", chosen("Baseline")],
};
/** Their figures take seconds of sampling, which one test below pays for all. */
const SAMPLED = ["llr_bits", "max_flips", "noise_correlation", "channel"];

flow("every setting of a design and its conditions goes through a link, its control and Copy command", async (page) => {
  const api = await (await page.request.get("api/v1/openapi.json")).json();
  assert.deepEqual(Object.keys(WAYS).toSorted(), api.paths["/api/v1/eval"].get.parameters.map((each) => each.name).toSorted());
  await open(page, `?${KP4}`);
  await unfold(page);
  const follow = (link) => page.evaluate((to) => (history.pushState(null, "", `?${to}`), dispatchEvent(new PopStateEvent("popstate"))), link);
  for (const [key, [start, value, control, rest = start]] of Object.entries(WAYS)) {
    await follow(start);
    await control(page, value);
    const command = await copied(page, "Copy command");
    await follow(`${rest}&${key}=${encodeURIComponent(value)}`);
    assert.equal(await copied(page, "Copy command"), command, key);
    assert.equal(await page.getByText("could not be used").count(), 0, key);
    if (SAMPLED.includes(key)) {
      assert.ok(command.replaceAll("=", " ").includes(` --${key.replace("_", "-")} ${value} `), command);
      continue;
    }
    const report = runCommand(command);
    if (key in report && !["preset", "baseline", "design"].includes(key)) assert.equal(String(report[key]), String(Number(value) || value), key);
    await settled(page);
    await assertFigures(page, report);
    await follow(start);
    assert.notEqual(await copied(page, "Copy command"), command, key);
  }
});

flow("the operating point gives the verdict, the margin and the error rates of eval, in any unit", async (page) => {
  await open(page, "?preset=802.3dj&target_flr=6e-11&link_ber=2e-5");
  const flags = "eval --preset 802.3dj --target-flr 6e-11 --link-ber 2e-5 --payload-gbps 200";
  assert.equal(await page.locator(".at-point").count(), 0);
  await type(page, "Your line", "4e-3");
  const report = cli(`${flags} --operating-ber 4e-3`);
  assert.match(report.verdict, /^meets FLR 6e-11 with/);
  assert.equal(await verdict(page), `At pre-FEC BER 4e-3: ${report.verdict}`);
  await assertFigures(page, report);
  for (const key of ["margin_db", "snr_db", "fer", "cer", "flr", "ber"]) assertShows(await figure(page, key), report[key], key);
  await page.getByText("for FLR 6e-11", { exact: true }).waitFor();

  for (const unit of ["snr", "esn0", "ebn0", "pre-fec-ber"]) {
    await list(page, "Unit of your line").selectOption(unit);
    const [shown, given] = [Number(await figure(page, "margin_db")), await box(page, "Your line").inputValue()];
    assert.ok(Math.abs(shown - report.margin_db) < 0.007, `${unit} ${given} has a margin of ${shown}`);
  }
  assert.equal(await box(page, "Your line").inputValue(), "4e-3");
  await list(page, "Unit of your line").selectOption("snr");
  for (const [offset, words] of [[-0.4, /misses by 0.40 dB/], [0.002, /too close to call/]]) {
    await type(page, "Your line", report.required_snr_db + offset);
    assert.match(await verdict(page), words);
  }
  await type(page, "Your line", "");
  assert.equal(await page.locator(".at-point").count(), 0);
});

flow("the Link group is one line until opened, and a named link gives the penalty", async (page) => {
  await open(page, "?preset=kp4");
  assert.equal(await summary(page), "Line and receiver Ideal (AWGN)");
  assert.equal(await box(page, "Post-cursor").count(), 0);
  await unfold(page);
  await list(page, "Start from").selectOption("DFE, worst case, precoded");
  await settled(page);
  const report = cli("eval kp4 --isi 1 --precode --payload-gbps 200");
  await assertFigures(page, report);
  assertShows(await figure(page, "penalty_db"), report.penalty_db);
  assert.equal(await page.locator('[data-figure="gap_db"], [data-figure="shannon_limit_db"]').count(), 0);
  assert.match(await page.locator("footer").textContent(), /post-cursor 1/);
  await list(page, "Preset").selectOption("kr4");
  assert.equal(await designName(page), "RS(528,514) alone, precoded");
  await type(page, "Post-cursor", "0.3");
  assert.equal(await summary(page), "Line and receiver post-cursor 0.3, precoded");
  await list(page, "Start from").selectOption("Ideal (AWGN)");
  await page.waitForURL((url) => url.search === "?preset=kr4");
});

flow("what is not modelled is refused with the reason", async (page) => {
  await open(page, "?preset=kp4&isi=0.5");
  await unfold(page);
  for (const [name, text, reason] of [["Line bursts", "0.5", /give one of the two/], ["LLR bits", "3", /hard decisions/]]) {
    await type(page, name, text);
    await page.locator(".error").getByText(reason).waitFor();
  }
  await open(page, "?preset=802.3dj&burst=0.75");
  await page.locator(".figures").getByText(/no soft information/).waitFor();
  assert.equal(await figure(page, "required_snr_db"), "—");
});

flow("a sampled link shows its progress, and after Cancel its rough figures stay with their error", async (page) => {
  await page.goto("./?preset=802.3dj&isi=0.5&interleave=8");
  const card = page.locator("[data-refining]");
  await card.getByRole("progressbar").waitFor();
  await page.waitForFunction(() => /\d/.test(document.querySelector('[data-figure="required_snr_db"]').textContent));
  await button(card, "Cancel").click();
  await button(card, "Resume").waitFor();
  assert.match(await page.locator(".figures").textContent(), /std\. error|95% range/);
  assert.match(await card.textContent(), /rough/);
});

flow("a BER that is typed stays with its transceiver, and the baseline gets the design's receiver", async (page) => {
  page.setDefaultTimeout(120_000);
  await open(page, "?preset=kp4&isi=0.5");
  await type(page, "Your line", "2.8e-4");
  const snr = await figure(page, "snr_db");
  await unfold(page);
  await ticked("Precoding")(page);
  await settled(page);
  const report = cli("eval kp4 --precode --isi 0.5 --pre-fec-ber 2.8e-4 --measured-with kp4");
  assert.equal(await verdict(page), `At pre-FEC BER 2.8e-4 behind a DFE: ${report.verdict}`);
  assert.deepEqual([report.outcome, await figure(page, "snr_db")], ["misses", snr]);
  await page.getByText(/vs KP4, not precoded/).first().waitFor();

  await page.getByRole("checkbox", { name: "Precoding", exact: true }).uncheck();
  await pressed(page, "mlse");
  await settled(page);
  assert.equal(await figure(page, "snr_db"), snr);
  assert.equal(await page.locator('[data-versus="required_snr_db"]').textContent(), "");
});

flow("RS alone has one control for its interleaving, and each pin keeps its own", async (page) => {
  await open(page, "?preset=kp4&burst=0.75&view=compare");
  assert.equal(await box(page, "M outer words").count(), 0);
  for (const words of [1, 2]) {
    await type(page, "Codewords interleaved", words);
    await button(page.locator(".figures"), "Pin").click();
  }
  await type(page, "Codewords interleaved", 4);
  await page.getByText("4-way interleaving takes 21,760 bits").waitFor();
  const rows = await rowsOf(table(page, "comparison"));
  for (const words of [1, 2, 4]) {
    const row = rows.find((each) => each.codewords === words);
    assertClose(row.required_snr_db, cli(`eval kp4 --burst 0.75 --pcs-codewords ${words}`).required_snr_db);
    assert.equal(row.latency_bits, 5440 * words);
  }
});
