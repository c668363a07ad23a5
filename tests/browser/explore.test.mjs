// The design controls, the key figures and the two main charts, against the command line.

import assert from "node:assert/strict";
import { PHONE, cli, suite } from "./harness.mjs";
import {
  assertClose, assertFigures, assertShows, box, button, chart, designName, figure, legend, list, open, requests, rowsOf,
  sampled, settled, type,
} from "./page.mjs";

const flow = suite();
const evaluate = (flags) => cli(`eval ${flags} --payload-gbps 200`);

flow("it opens on 802.3dj beside KP4, says what it is for, and fits 1280×720", { viewport: { width: 1280, height: 720 } }, async (page) => {
  await open(page);
  await assertFigures(page, evaluate("--preset 802.3dj"));
  assert.deepEqual(await legend(chart(page, "fer-vs-snr")), ["Baseline (KP4)", "This design"]);
  assert.match(await page.locator('[data-versus="required_snr_db"]').textContent(), / dB vs KP4$/);
  const assertInView = async () => {
    for (const part of await page.locator(".first-screen .card").all()) {
      const { x, y, width, height } = await part.boundingBox();
      assert.ok(x + width <= 1280 && y + height <= 720, `${part} ends at ${y + height}`);
    }
  };
  await assertInView();
  for (const [name, view] of [["Choose a code", "choose"], ["Check a port", "histogram"], ["Learn how it works", "learn"]]) {
    await page.getByRole("link", { name }).click();
    await page.waitForURL((url) => url.searchParams.get("view") === view && url.searchParams.get("preset") === "802.3dj");
    await page.goBack();
  }
  await type(page, "Your line", "4e-3");
  await assertInView();
  // The fullest it gets: a verdict with a note, a real link, and a front that is for other conditions.
  await open(page, "?preset=802.3dj&operating_ber=2e-3&link_ber=2e-5&link_burst=0.5");
  for (const each of await page.locator(".first-screen .legend").all()) {
    const { y, height } = await each.boundingBox();
    assert.ok(y + height <= 720, `a legend ends at ${y + height}`);
  }
});

flow("on a phone each control is on screen together with the key figures", { viewport: PHONE }, async (page) => {
  await open(page);
  await page.getByRole("button", { name: "Design and conditions" }).click();
  for (const [name, text] of [["T corrects", "12"], ["Electrical BER", "1e-5"]]) {
    const before = await figure(page, "required_snr_db");
    await type(page, name, text);
    assert.notEqual(await figure(page, "required_snr_db"), before);
    const [result, drawer, control] = await Promise.all(
      [page.locator(".tiles"), page.locator(".side"), box(page, name)].map((part) => part.boundingBox()),
    );
    assert.ok(result.y >= 0 && result.y + result.height <= drawer.y, name);
    assert.ok(control.y >= drawer.y && control.y + control.height <= PHONE.height, name);
  }
});

flow("T, N, M and the target make no request, and J fetches one table", async (page) => {
  await open(page, "?preset=paper-2");
  const seen = requests(page);
  await type(page, "T corrects", 13);
  await assertFigures(page, evaluate("--preset paper-2 -T 13"));
  await type(page, "N length", 540);
  await type(page, "M outer words", 20);
  await type(page, "Target", "1e-15");
  assert.deepEqual(seen, []);
  await type(page, "J test bits", 4);
  assert.deepEqual(seen, ["tables/mlc-n57-b6-t1-j4.bin"]);
  await assertFigures(page, evaluate("--preset paper-2 -T 13 -N 540 -M 20 -J 4 --target-fer 1e-15"));
});

flow("n steps through valid lengths while M and m balance themselves", async (page) => {
  await open(page, "?preset=paper-2");
  await box(page, "n length").press("ArrowUp");
  assert.equal(await designName(page), "MLC 11×RS(544,514) + 544×eBCH(62,55), J = 2");
  await button(page, "BICM").click();
  assert.equal(await designName(page), "BICM 5×RS(544,514) + 544×eBCH(57,50), J = 2");
  await button(page, "SPC").click();
  assert.equal(await designName(page), "BICM 6×RS(544,514) + 544×SPC(61,60)");
  await button(page, "None").click();
  await settled(page);
  await assertFigures(page, evaluate("--preset kp4"));
});

flow("an invalid value names the condition and the fix, and changes nothing", async (page) => {
  await open(page, "?preset=paper-2");
  const before = await designName(page);
  await type(page, "n length", 58);
  await page.getByText(/balance condition.*use n = 57 or 62/).waitFor();
  await type(page, "Electrical BER", "0.3");
  await page.getByText(/out of range: use 0 to 0.01/).waitFor();
  assert.equal(await box(page, "n length").inputValue(), "57");
  assert.equal(await designName(page), before);
});

flow("every preset explains itself and has the figures of eval", async (page) => {
  await open(page);
  const names = await list(page, "Preset").locator("option").evaluateAll((all) => all.map((each) => each.value));
  assert.equal(names.length, 14);
  const lines = new Set();
  for (const name of names) {
    await list(page, "Preset").selectOption(name);
    await settled(page);
    await sampled(page);
    await assertFigures(page, evaluate(`--preset ${name}`));
    lines.add(await page.locator(".about").first().textContent());
  }
  assert.equal(lines.size, names.length);
});

flow("differences are from the chosen baseline, and padding's gap stands beside the gap", async (page) => {
  await open(page, "?preset=paper-1");
  const ours = evaluate("--preset paper-1");
  await list(page, "Baseline").selectOption("802.3dj");
  await settled(page);
  const theirs = evaluate("--preset 802.3dj");
  for (const key of ["required_snr_db", "gap_db", "rate", "complexity", "latency_bits"]) {
    assertShows(await page.locator(`[data-versus="${key}"]`).textContent(), ours[key] - theirs[key], key);
  }
  assertShows(await page.locator('[data-versus="gap_db"] + dd').textContent(), ours.gap_with_pad_db);
  await type(page, "T corrects", 11);
  await button(page, "Use as baseline").click();
  assert.equal(await page.locator('[data-versus="gap_db"]').textContent(), "");
  await type(page, "N length", 460);
  assert.equal(await page.locator('[data-versus="required_snr_db"]').textContent(), "within error of baseline");
});

flow("the curve and the target come in every unit", async (page) => {
  await open(page, "?preset=802.3dj");
  const at = evaluate("--preset 802.3dj --snr 15");
  const index = (await rowsOf(chart(page, "fer-vs-snr"), "This design")).findLastIndex((row) => row.snr_db >= 15 && row.snr_db < 15.001);
  const xs = { esn0: ["esn0_db", 15 - 10 * Math.log10(2)], ebn0: ["ebn0_db", 15 - 10 * Math.log10(4 * at.rate)], snr: ["snr_db", 15] };
  for (const [[axis, [key, x]], metric] of Object.entries(xs).map((entry, i) => [entry, ["cer", "flr", "ber"][i]])) {
    await list(page, "x axis").selectOption(axis);
    await list(page, "y axis").selectOption(metric);
    const row = (await rowsOf(chart(page, `${metric}-vs-${axis}`), "This design")).find((each) => Math.abs(each[key] - x) < 1e-9);
    assertClose(row[metric], at[metric], metric);
  }
  await list(page, "x axis").selectOption("pre-fec-ber");
  await list(page, "Unit of the target").selectOption("flr");
  await type(page, "Target", "6.2e-11");
  await type(page, "PCS codewords", 2);
  assertClose((await rowsOf(chart(page, "flr-vs-pre-fec-ber"), "This design"))[index].flr, (at.cer * 17) / 8);
  await assertFigures(page, evaluate("--preset 802.3dj --target-flr 6.2e-11 --pcs-codewords 2"));
});

flow("link errors cost SNR, and the page says when they alone miss the target", async (page) => {
  await open(page, "?preset=802.3dj");
  await type(page, "Electrical BER", "1e-5");
  await assertFigures(page, evaluate("--preset 802.3dj --link-ber 1e-5"));
  await type(page, "Electrical BER", "1e-3");
  assert.equal(await figure(page, "required_snr_db"), "—");
  await page.getByText(/electrical errors alone/).waitFor();
});

flow("clicking a point loads its design", async (page) => {
  await open(page);
  const plot = chart(page, "gap-vs-complexity");
  for (const key of ["ArrowRight", "ArrowUp", "ArrowRight"]) await plot.locator(".stage").press(key);
  const { x, y, width, height } = await plot.locator(".ring").boundingBox();
  await plot.locator(".stage").blur();
  await page.mouse.move(x + width / 2, y + height / 2);
  const name = await plot.locator(".readout small").first().textContent();
  assert.notEqual(await designName(page), name);
  await page.mouse.click(x + width / 2, y + height / 2);
  assert.equal(await designName(page), name);
});

flow("a chart zooms, resets, hides a curve and fits its box", async (page) => {
  await open(page);
  const plot = chart(page, "fer-vs-snr");
  const ticks = () => plot.locator(".picture").textContent();
  const [whole, { x, y }] = [await ticks(), await plot.locator(".stage").boundingBox()];
  await page.mouse.move(x + 180, y + 100);
  await page.mouse.down();
  await page.mouse.move(x + 300, y + 250);
  await page.mouse.up();
  assert.doesNotMatch(await ticks(), /1e-18/);
  await button(plot, "Reset zoom").click();
  assert.equal(await ticks(), whole);
  await button(plot, "Baseline (KP4)").click();
  await page.waitForURL(/#hide=/);
  await page.reload();
  await settled(page);
  assert.deepEqual(await rowsOf(plot, "Baseline (KP4)"), []);
  await button(plot, "Baseline (KP4)").click();
  assert.ok((await rowsOf(plot, "Baseline (KP4)")).length > 10);
  await page.setViewportSize({ width: 1300, height: 760 });
  await page.waitForFunction(() => [...document.querySelectorAll(".stage")].every((stage) => stage.querySelector("svg").clientWidth === stage.clientWidth));
});
