// The slide, the operating point on the chart, and charts on real links, against the command line.

import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import axe from "axe-core";
import { cli, run, scratch, suite } from "./harness.mjs";
import {
  assertClose, assertShows, box, button, chart, exported, legend, list, open, rowsOf, settled, table, visit,
} from "./page.mjs";
import { PROPOSAL, TITLE, makeSlide, savedSvg } from "./slide.mjs";

const flow = suite();
const LAPTOP = { width: 1280, height: 720 };
const words = (svg) => [...String(svg).matchAll(/<text[^>]*>([^<]*)/g)].map((found) => found[1]).join(" ");
const at = (rows, snr) => rows.find((row) => row.snr_db === snr);

/** Runs in the page: the texts of a picture that a coloured line passes through, or that overlap another. */
function obscured(svg) {
  const holder = document.body.appendChild(Object.assign(document.createElement("div"), { innerHTML: svg }));
  const texts = [...holder.querySelectorAll("text")].map((text) => [text.textContent, text.getBoundingClientRect()]);
  const curves = [...holder.querySelectorAll("path[stroke]")].filter((path) => Number(path.getAttribute("stroke-width")) > 16);
  const spots = curves.flatMap((path) => {
    const length = path.getTotalLength();
    return Array.from({ length: 400 }, (_, i) => path.getPointAtLength((length * i) / 399).matrixTransform(path.getScreenCTM()));
  });
  const meet = (a, b) => a.left < b.right && b.left < a.right && a.top + 2 < b.bottom && b.top + 2 < a.bottom;
  const crossed = (area) => spots.some(({ x, y }) => area.left < x && x < area.right && area.top < y && y < area.bottom);
  holder.remove();
  return texts.filter(([, area]) => crossed(area) || texts.some(([, other]) => other !== area && meet(area, other))).map(([text]) => text);
}

flow("the manual's slide has eval's thresholds, says only what it shows, and is all in the link", async (page) => {
  const editor = await makeSlide(page);
  const svg = await savedSvg(editor);
  assert.ok(words(svg).startsWith(TITLE));
  for (const [name, preset] of [["KP4", "kp4"], ["802.3dj model", "802.3dj"], ["Our proposal", PROPOSAL]]) {
    const threshold = words(svg).match(new RegExp(`${name}: (\\S+)`))[1];
    assertShows(threshold, cli(`eval --preset ${preset} --target-flr 6.2e-11`).pre_fec_ber, name);
  }
  assert.match(words(svg), /Target: FLR 6.2e-11.*PAM4 at FLR 6.2e-11 \(4 PCS codewords\), AWGN, no electrical errors/);
  assert.doesNotMatch(words(svg), /This design|Pin 1|Baseline|Shannon|complexity|latency|union bound/i);
  assert.deepEqual(await page.evaluate(obscured, svg), []);

  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => window.axe.run("dialog", { resultTypes: ["violations"] }));
  assert.deepEqual(violations.map((each) => each.id), []);
  await box(editor, "x from").fill("0.5");
  await editor.getByText(/x from must be below x to/).waitFor();
  await page.keyboard.press("Escape");
  await button(editor, "Close").click();
  await page.waitForURL(/zoom=.*title=/);
  await page.reload();
  await settled(page);
  assert.equal(String(await exported(chart(page, "flr-vs-pre-fec-ber"), "SVG")), svg);
});

flow("the line moves by mouse and keys in the user's unit, and Compare gives eval's verdicts", { viewport: LAPTOP }, async (page) => {
  await open(page, "?preset=802.3dj&view=compare&pin=paper-2&target_flr=6e-11&link_ber=2e-5&operating_ber=3e-3");
  const [curves, line] = [chart(page, "fer-vs-snr"), page.getByRole("slider", { name: "Your line on the chart" })];
  const { y, height } = await curves.boundingBox();
  assert.ok(y + height <= LAPTOP.height);
  assert.match(await curves.locator(".picture").textContent(), /Target: FLR 6e-11\s\(FER 1.7e-10 for 802.3dj model\)/);

  const snr = async () => Number(await line.getAttribute("aria-valuenow"));
  const [before, grip] = [await snr(), await line.boundingBox()];
  await line.press("Shift+ArrowRight");
  assert.ok(Math.abs((await snr()) - before - 0.1) < 0.011);
  await line.hover();
  await page.mouse.down();
  await page.mouse.move(grip.x - 30, grip.y + 50, { steps: 3 });
  await page.mouse.up();
  assert.ok((await snr()) < before - 0.1);
  assert.equal(await button(curves, "Reset zoom").count(), 0);

  const ber = await box(page, "Your line").inputValue();
  const rows = await rowsOf(table(page, "comparison"));
  for (const [row, preset] of ["802.3dj", "kp4", "paper-2"].entries()) {
    const expected = cli(`eval --preset ${preset} --target-flr 6e-11 --link-ber 2e-5 --operating-ber ${ber}`);
    for (const key of ["margin_db", "flr"]) assertClose(rows[row][key], expected[key], key);
    assert.equal(rows[row].verdict, expected.verdict);
  }

  const file = join(scratch, "comparison.csv");
  writeFileSync(file, await exported(table(page, "comparison"), "CSV"));
  JSON.parse(run("eval", "--from", file, "--json")).forEach((again, row) => assertClose(again.margin_db, rows[row].margin_db));

  await button(table(page, "comparison"), "Copy table").click();
  await page.getByText("The table is copied").waitFor();
  const [html, tabbed] = await page.evaluate(async () => {
    const [item] = await navigator.clipboard.read();
    return Promise.all(["text/html", "text/plain"].map(async (form) => (await item.getType(form)).text()));
  });
  const cells = tabbed.trimEnd().split("\n").map((text) => text.split("\t"));
  assert.deepEqual(cells[0].slice(0, 4), ["Name", "Design", "Margin (dB)", "Verdict"]);
  assert.ok(Math.abs(Number(cells[2][2]) - rows[1].margin_db) <= 0.005);
  assert.equal(html.match(/<tr/g).length, 4);
});

flow("a pin keeps its number, name and colour, and a released link still hides its curve", async (page) => {
  await open(page, "?preset=paper-2&view=compare&pin=kr4&pin=802.3dj&pin=paper-1#hide=fer-vs-snr:Pin+2+(802.3dj)&hide=fer-vs-snr:Baseline+(kp4)");
  const curves = chart(page, "fer-vs-snr");
  const shown = async () => [...new Set((await rowsOf(curves)).map((row) => row.label))];
  assert.deepEqual(await shown(), ["Pin 1 (KR4)", "Pin 3 (paper-1)", "This design"]);
  assert.doesNotMatch(words(await exported(curves, "SVG")), /802\.3dj|KP4/);
  await box(page, "Name of Pin 3").fill("<b>Ours</b>");
  await page.keyboard.press("Enter");
  const swatch = () => button(curves, "<b>Ours</b>").locator(".swatch").innerHTML();
  const before = await swatch();
  await button(page, "Remove Pin 1 (KR4)").click();
  await page.waitForURL(/pin=2:802.3dj&pin=3:paper-1/);
  await page.reload();
  await settled(page);
  assert.deepEqual(await legend(curves), ["Baseline (KP4)", "Pin 2 (802.3dj model)", "<b>Ours</b>", "This design"]);
  assert.equal(await swatch(), before);
  await button(curves, "Baseline (KP4)").click();
  assert.deepEqual(await shown(), ["Baseline (KP4)", "<b>Ours</b>", "This design"]);
});

flow("behind a DFE the curves are the link's, beside a faint ideal one, and exports name the link", async (page) => {
  await open(page, "?preset=kp4&precode=true&isi=0.8&pcs_codewords=1&view=compare&y_axis=ber");
  const expected = cli("eval --preset kp4 --precode --isi 0.8 --pcs-codewords 1 --snr 18");
  const rows = await rowsOf(chart(page, "ber-vs-snr"));
  const own = rows.filter((row) => row.label === "This design");
  assertClose(at(own, 18).ber, expected.ber);
  assert.deepEqual(["isi", "pcs_codewords", "precode"].map((key) => own[0][key]), [0.8, 1, true]);
  const ideal = at(rows.filter((row) => row.label === "This design on the ideal link"), 18);
  assertClose(ideal.ber, cli("eval --preset kp4 --snr 18").ber);
  assert.deepEqual([ideal.isi, ideal.precode], [null, false]);
  const slide = words(await exported(chart(page, "ber-vs-snr"), "SVG"));
  assert.match(slide, /RS\(544,514\) alone, precoded.*post-cursor 0.8, no electrical errors, 1 PCS codewords/);
  assert.doesNotMatch(slide, /Shannon/);
  assert.doesNotMatch(await table(page, "comparison").locator("thead").textContent(), /Gap/);
  assertClose((await rowsOf(table(page, "comparison")))[0].penalty_db, expected.penalty_db);

  await list(page, "x axis").selectOption("pre-fec-ber");
  assertClose((await rowsOf(chart(page, "ber-vs-pre-fec-ber"), "This design"))[own.indexOf(at(own, 18))].pre_fec_ber, expected.line_ber);

  await open(page, "?preset=802.3dj&burst=0.75");
  const refusal = /No figures for This design: line bursts give no soft information/;
  assert.match(await chart(page, "fer-vs-snr").getByRole("status").textContent(), refusal);
  assert.match(words(await exported(chart(page, "fer-vs-snr"), "SVG")), refusal);
});

flow("each setting of the link sweeps with one click, and sweeps have error bars and the baseline", async (page) => {
  await open(page, "?preset=kp4&view=sweep&sweep=T");
  const sweep = async (name) => (await button(page.locator(".sweeps"), name).click(), settled(page));
  for (const [name, key, value, flags] of [
    ["Post-cursor", "isi", 0.8, "--isi 0.8"],
    ["Line bursts", "burst", 0.5, "--burst 0.5"],
    ["Precoding", "precode", "on", "--precode"],
    ["Electrical BER", "link_ber", 2e-5, "--link-ber 2e-5"],
  ]) {
    await sweep(name);
    const row = (await rowsOf(chart(page, `required_snr_db-along-${key}`))).findLast((each) => each[key] === value);
    assertClose(row.required_snr_db, cli(`eval --preset kp4 ${flags}`).required_snr_db, name);
  }
  await sweep("Electrical bursts");
  await button(page, "Set electrical BER to 2e-5").click();
  const bursty = (await rowsOf(table(page, "sweep"))).at(-1);
  assertClose(bursty.required_snr_db, cli("eval --preset kp4 --link-ber 2e-5 --link-burst 0.9").required_snr_db);
  assert.equal(await button(page.locator(".sweeps"), "LLR bits").count(), 0, "RS alone has no LLRs");

  await open(page, "?preset=paper-2&view=sweep&sweep=T");
  const needed = chart(page, "required_snr_db-along-T");
  const [row, expected] = [(await rowsOf(needed, "This design"))[0], cli("eval --preset paper-2")];
  assertClose(row.required_snr_db_high - row.required_snr_db, 1.96 * expected.required_snr_std_db);
  assertShows((await needed.locator(".picture").textContent()).match(/KP4: (\S+) dB/)[1], cli("eval --preset kp4").required_snr_db);
});

flow("on a sampled link the breakdown has Y, and says why it has no U", async (page) => {
  await page.goto("./?preset=802.3dj&isi=0.5&view=compare");
  await button(chart(page, "fer-vs-snr"), "Ideal link").waitFor();
  await visit(page, "Breakdown");
  assert.match(await chart(page, "u-distribution").getByRole("status").textContent(), /No U for This design/);
  const law = await rowsOf(chart(page, "y-distribution"), "This design");
  assert.ok(Math.abs(law.reduce((sum, row) => sum + row.probability, 0) - 1) < 1e-6 && law[0].isi === 0.5);
});

flow("the slide's editor has the target, and says when its unit is not the chart's", async (page) => {
  await open(page, "?preset=802.3dj&x_axis=pre-fec-ber&y_axis=flr");
  await button(page, "Slide").click();
  const editor = page.getByRole("dialog");
  const hint = editor.getByText("in the unit of the y axis");
  assert.ok(await hint.isVisible());
  await editor.getByRole("combobox").selectOption("flr");
  await editor.getByRole("textbox", { name: "Target" }).fill("6e-11");
  await settled(page);
  assert.ok(await hint.isHidden());
  assert.match(await editor.locator(".preview").textContent(), /Target: FLR 6e-11/);
});
