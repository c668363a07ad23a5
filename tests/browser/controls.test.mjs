// The controls never change a number behind the user's back.

import assert from "node:assert/strict";
import { cli, suite } from "./harness.mjs";
import {
  assertFigures, box, button, chart, copied, designName, list, open, settled, slider, type, visit,
} from "./page.mjs";

const flow = suite();
const DJ = "MLC 12×RS(544,514) + 544×eBCH(68,60), J = 6";
const query = (page) => Object.fromEntries(new URL(page.url()).searchParams);

/** Replaces a box's text key by key, so that every prefix is entered too. */
async function keyIn(page, name, text) {
  await box(page, name).selectText();
  await box(page, name).pressSequentially(text);
}

flow("a refused entry, or Escape, restores everything from before the edit", async (page) => {
  await open(page, "?preset=802.3dj");
  const link = await copied(page, "Copy link");
  const refused = [
    ["Target", "1e-25", /Target FER.*1e-20 to 0.5/], ["N length", "1024", /N = 1023 or less/], ["T corrects", "40", /T = 1 to 32/],
    ["Payload", "53,125", /may mean 53125 or 53.125/], ["Electrical BER", "1e-5 dB", /Electrical BER.*like 2e-5/], ["n length", "570", /use n = 566 or 571/],
    ["Latency cap", "600k", /Latency cap/], ["Or by name", "kp4 and more", /not understood/],
  ];
  for (const [name, text, message] of refused) {
    const before = await box(page, name).inputValue();
    await keyIn(page, name, text);
    assert.equal(await designName(page), DJ, name);
    await page.keyboard.press("Enter");
    await page.locator(".error").getByText(message).waitFor();
    assert.equal(await box(page, name).inputValue(), before, name);
    assert.equal(page.url(), link, name);
  }
  await keyIn(page, "B symbol bits", "8");
  assert.match(await designName(page), /RS\(255,225\)/);
  await page.keyboard.press("Escape");
  assert.deepEqual([await designName(page), await box(page, "B symbol bits").inputValue(), page.url()], [DJ, "10", link]);
});

flow("one edit is one step of history, however slow, and one that is taken back is none", async (page) => {
  await open(page, "?preset=kp4");
  await keyIn(page, "Target", "1e-1");
  await page.waitForTimeout(400);
  await page.keyboard.type("5");
  const { x, y, width, height } = await slider(page, "Slide T").boundingBox();
  await page.mouse.move(x + width / 4, y + height / 2);
  await page.mouse.down();
  await page.waitForTimeout(400);
  await page.mouse.move(x + width, y + height / 2, { steps: 3 });
  await page.mouse.up();
  await keyIn(page, "N length", "1024");
  await page.keyboard.press("Tab");
  const boxes = () => Promise.all(["Target", "T corrects", "N length"].map((name) => box(page, name).inputValue()));
  assert.deepEqual(await boxes(), ["1e-15", "32", "544"]);
  for (const [go, link, expected] of [
    ["back", "?preset=kp4&target_fer=1e-15", ["1e-15", "15", "544"]],
    ["back", "?preset=kp4", ["1e-13", "15", "544"]],
    ["forward", "?preset=kp4&target_fer=1e-15", ["1e-15", "15", "544"]],
  ]) {
    await page.evaluate((way) => history[way](), go);
    await page.waitForURL((url) => url.search === link);
    assert.deepEqual(await boxes(), expected);
  }
});

flow("there and back gives the same design, and the page says what else moved", async (page) => {
  await open(page, "?preset=802.3dj");
  for (const [there, moved, back] of [["SPC", /n 68 → 66/, "1"], ["Lower b", /n 68 → 62, M 12 → 11/, "Raise b"], ["Lower B", /N 544 → 255/, "Raise B"]]) {
    await button(page, there).click();
    assert.match(await page.locator(".moved").textContent(), moved);
    await page.getByText("asked 68").or(page.getByText("asked 544")).first().waitFor();
    await button(page, back).click();
    assert.deepEqual([await designName(page), await list(page, "Preset").inputValue()], [DJ, "802.3dj"], there);
    assert.equal(await page.locator(".moved").count(), 0);
  }
});

flow("numbers are read as people type them", async (page) => {
  await open(page, "?preset=kp4");
  await list(page, "Unit of your line").selectOption("snr");
  for (const [name, text, key, value] of [
    ["Target", "10^-15", "target_fer", "1e-15"], ["Payload", "1.6T", "payload_gbps", "1600"], ["Payload", "3,200", "payload_gbps", "3200"],
    ["Your line", "18 dB", "snr_db", "18"], ["Electrical BER", "2×10^-5", "link_ber", "2e-5"], ["N length", "1k", "N", "1000"],
    ["Latency cap", "60 000", "max_latency", "60000"], ["Latency cap", "20k", "max_latency", "20000"],
  ]) {
    await box(page, name).fill(text);
    await page.keyboard.press("Enter");
    await settled(page);
    assert.equal(query(page)[key], value, text);
  }
});

flow("a design is typed by its name or its title", async (page) => {
  await open(page, "?preset=802.3dj");
  for (const [text, title] of [
    ["KP4 + Hamming(128,120)", "MLC 3×RS(544,514) + 68×eBCH(128,120), J = 6"],
    ["MLC 12xRS(544,514) + 544xeBCH(68,60), J = 6", DJ], ["kr4", "RS(528,514) alone"], ["RS(255,239)", "RS(255,239) alone"],
  ]) {
    await type(page, "Or by name", text);
    assert.equal(await designName(page), title);
  }
  await page.locator(".side").getByText(/usually means 8-bit/).waitFor();
  await assertFigures(page, cli("eval -N 255 -T 8 --no-inner --payload-gbps 200"));
});

flow("every slider is wide and has a box, and one pixel moves n by one length at most", async (page) => {
  await open(page, "?preset=802.3dj");
  for (const each of await page.getByRole("slider").all()) {
    assert.ok((await each.boundingBox()).width >= 150, await each.getAttribute("aria-label"));
    assert.equal(await each.locator("..").getByRole("textbox").count(), 1);
  }
  const [track, stops] = [await slider(page, "Slide n").boundingBox(), Number(await slider(page, "Slide n").getAttribute("max"))];
  assert.ok(track.width / stops >= 2);
  await slider(page, "Slide n").fill(String(Number(await slider(page, "Slide n").inputValue()) + 1));
  assert.equal(await box(page, "n length").inputValue(), "73");
});

flow("the focus survives buttons that go away", async (page) => {
  await open(page, "?preset=kr4&pin=paper-1&colour=red&zoom=fer-vs-snr:14,16,1e-15,1e-3");
  const press = async (target) => {
    await target.press("Enter");
    await page.waitForFunction(() => document.activeElement !== document.body && document.activeElement.checkVisibility());
  };
  for (const name of ["Dismiss", "Use as baseline", "Pin"]) await press(button(page, name));
  await press(button(chart(page, "fer-vs-snr"), "Reset zoom"));
  await press(page.getByRole("link", { name: "Compare", exact: true }));
  await press(page.getByRole("button", { name: /^Remove Pin 1/ }));
  await press(button(page, "Remove all"));
  await visit(page, "Breakdown");
  assert.equal(await page.locator(":focus").textContent(), "Breakdown");
});
