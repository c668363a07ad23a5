// Modulations, and a channel with loss.

import assert from "node:assert/strict";
import { cli, runCommand, suite } from "./harness.mjs";
import {
  assertClose, assertFigures, assertShows, box, button, chart, copied, designName, exported, figure, list, open, parameters, requests, rowsOf, sampled, settled,
  table, type, visit,
} from "./page.mjs";

const flow = suite();

flow("an inner code on PAM6 takes one sample, which then serves any T, N and target", async (page) => {
  await open(page);
  await button(page, "PAM6").click();
  await settled(page);
  await sampled(page);
  assert.match(await designName(page), /^MLC 15×RS\(544,514\).*PAM6$/);
  const seen = requests(page);
  await type(page, "T corrects", 12);
  await type(page, "N length", 510);
  await type(page, "Target", "1e-12");
  await assertFigures(page, runCommand(await copied(page, "Copy command")));
  assert.deepEqual(seen, []);

  await button(page, "NRZ").click();
  assert.match(await designName(page), /^BICM .*NRZ$/);
  await button(page, "PAM4").click();
  assert.match(await designName(page), /^MLC .*J = 6$/);
});

flow("with no loss the page says that baud rate is free, and offers the field", async (page) => {
  await open(page);
  await button(page, "Give the loss").click();
  await page.waitForFunction(() => document.activeElement.closest(".loss"));
  await page.keyboard.type("0");
  await page.getByText("Every SNR is that of").waitFor();
  await settled(page);
  assertShows(await figure(page, "required_snr_db"), cli("eval 802.3dj --loss 0").required_snr_db);
  assert.match((await exported(chart(page, "fer-vs-snr"), "SVG")).toString(), /COM/);
});

flow("a dropped Touchstone file is plotted with its notch, and travels in the link", async (page) => {
  await open(page, "?preset=kp4-pam6&effort=0.01");
  const loss = (ghz) => 0.4 * ghz + 20 / (1 + ((ghz - 50) / 0.1) ** 2);
  const rows = Array.from({ length: 3001 }, (_, step) => `${step / 50} -30 0 ${-loss(step / 50)} 0 -99 0 -30 0`);
  const drop = async (name, text) => {
    const dataTransfer = await page.evaluateHandle(([name, text]) => {
      const dragged = new DataTransfer();
      dragged.items.add(new File([text], name));
      return dragged;
    }, [name, text]);
    await page.locator("main").dispatchEvent("drop", { dataTransfer });
  };
  await drop("short.s2p", `# GHz S DB R 50\n${rows[0]}\n1 -30 0`);
  await page.locator(".loss .error").getByText(/short.s2p was not loaded/).waitFor();
  await drop("board.s2p", `# GHz S DB R 50\n${rows.join("\n")}`);
  await page.waitForURL(/#channel=/);
  assert.equal(await page.locator(".own-points .error").count(), 0);
  await page.reload();
  await settled(page);
  const points = await rowsOf(chart(page, "loss"));
  assert.ok(points.some((row) => Math.abs(row.loss_db - 40) < 0.05 && row.frequency_ghz === 50));
  assertShows(await figure(page, "nyquist_loss_db"), runCommand(await copied(page, "Copy command")).nyquist_loss_db);
  await button(page, "Remove the file").click();
  await chart(page, "loss").waitFor({ state: "detached" });
});

flow("the question of 400GbE has the same answer in the form as on the command line", async (page) => {
  page.setDefaultTimeout(300_000);
  await open(page, "?view=choose&max_t=1&max_J=4&effort=0.01");
  await box(page, "Payload").fill("400GbE");
  await box(page, "Your line").fill("1e-3");
  await button(page, "MLSE").click();
  await box(page, "Channel loss").fill("35");
  await list(page, "Modulation").selectOption("pam4,pam6");
  await page.getByRole("article", { name: /Best on PAM6/ }).waitFor();
  await page.locator(".working").waitFor({ state: "detached" });
  await page.getByRole("article", { name: /Best on PAM4/ }).waitFor();
  await chart(page, "loss").waitFor();
  const drawn = await rowsOf(chart(page, "choice"));
  for (const label of ["PAM4, within the budget", "PAM6, within the budget"]) {
    assert.ok(drawn.some((row) => row.label === label), label);
  }

  const curve = cli("choose --payload-gbps 400GbE --loss 35 --pre-fec-ber 1e-3 --receiver mlse --modulation pam4,pam6 --max-t 1 --max-J 4 --effort 0.01");
  const rows = (await rowsOf(table(page, "choice"))).reverse();
  assert.deepEqual(rows.map(parameters), curve.map(parameters));
  rows.forEach((row, index) => curve[index].margin_db === null || assertClose(row.margin_db, curve[index].margin_db));
});

flow("five inputs give KP4 and an inner code on PAM4 and PAM6 along the loss", async (page) => {
  page.setDefaultTimeout(300_000);
  await open(page, "?preset=802.3dj&effort=0.01");
  await visit(page, "Sweep");
  await page.getByRole("group", { name: "or the link" }).getByRole("button", { name: "Channel loss" }).click();
  await button(page, "Use an MLSE, precoding and I = 8").click();
  await button(page, "Pin this design and the baseline on PAM6").click();
  await settled(page);
  await sampled(page);
  const rows = await rowsOf(chart(page, "required_snr_db-along-loss_db"));
  const needs = (label, loss) => rows.find((row) => row.label.includes(label) && row.loss_db === loss).required_snr_db;
  assert.equal(new Set(rows.map((row) => row.label)).size, 4);
  assert.ok(needs("KP4 on PAM6", 15) > needs("Baseline", 15) + 0.5 && needs("KP4 on PAM6", 40) < needs("Baseline", 40) - 0.5);
});

flow("the lesson on loss shows the denser signal overtake", async (page) => {
  const winner = () => page.locator(".modulations tr", { hasText: "the most" }).locator("th").textContent();
  await open(page, "?view=learn&learn_lesson=7&learn_loss=0");
  assert.equal(await winner(), "NRZ");
  await open(page, "?view=learn&learn_lesson=7&learn_loss=25");
  assert.equal(await winner(), "PAM4");
  await open(page, "?view=learn&learn_lesson=7&learn_loss=45");
  assert.equal(await winner(), "PAM8");
});
