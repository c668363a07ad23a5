// The guided walk: its figures against the command line, and its pictures against their own rules.

import assert from "node:assert/strict";
import axe from "axe-core";
import { PHONE, cli, suite } from "./harness.mjs";
import { assertClose, assertShows, button, chart, legend, open, rowsOf, settled, slider } from "./page.mjs";

const flow = suite();
const lesson = (page, number, more = "") => open(page, `?view=learn&learn_lesson=${number}${more}`);
const story = (page) => page.locator(".story").textContent();
const heading = (page) => page.locator(".prose h2").textContent();
const sum = (numbers) => numbers.reduce((total, each) => total + each, 0);
const differences = (a, b) => [...a.keys()].filter((place) => a[place] !== b[place]);

/** Presses one of a row of buttons, and waits for the results. */
async function pick(page, group, name) {
  await button(page.getByRole("group", { name: group }), String(name)).click();
  await settled(page);
}

/** The rows of the Chase table that `selector` finds. */
function wordRows(page, selector) {
  return page.locator(`.word ${selector}`).evaluateAll((rows) =>
    rows.map((row) => {
      const cells = [...row.querySelectorAll("td:not(.weight)")];
      const where = (mark) => [...cells.keys()].filter((place) => cells[place].matches(mark));
      return {
        values: cells.map((cell) => Number(cell.textContent)),
        tested: where(".tested"),
        flipped: where(":has(.flipped)"),
        repaired: where(":has(.repaired)"),
        weight: Number(row.querySelector(".weight").textContent),
        won: row.matches(".winner"),
      };
    }),
  );
}

/** Asserts that the table at its last stage obeys Chase-II, and returns its rows. */
async function assertChase(page, testBits) {
  const [sent, sizes, hard, output] = await wordRows(page, ":is(.sent, .bars, .hard, .output)");
  const [tested, others] = [true, false].map((is) => sizes.values.filter((_, place) => sizes.tested.includes(place) === is));
  assert.equal(tested.length, testBits);
  assert.ok(Math.max(...tested) <= Math.min(...others));

  const attempts = await wordRows(page, ".test");
  assert.equal(new Set(attempts.map((each) => String(each.flipped))).size, 2 ** testBits);
  const candidates = attempts.filter((each) => !Number.isNaN(each.weight));
  for (const { values, repaired, weight } of candidates) {
    const overruled = differences(values, hard.values).map((place) => sizes.values[place]);
    assert.ok(Math.abs(weight - sum(overruled)) <= sum([0, ...overruled].map((size) => (size < 10 ? 0.005001 : 0.05001))), `${overruled} make ${weight}`);
    assert.ok(repaired.length <= 1);
    // Two words of this code are equal, or differ in an even number of bits from 4 up.
    const distance = differences(values, sent.values).length;
    assert.ok(distance % 2 === 0 && distance !== 2);
  }
  const winner = candidates.find((each) => each.won);
  assert.equal(winner.weight, Math.min(...candidates.map((each) => each.weight)));
  assert.deepEqual(output.values, winner.values);
  return { before: differences(hard.values, sent.values).length, after: differences(output.values, sent.values).length };
}

flow("the first lesson has eval's CER, and the last one its margin", async (page) => {
  await open(page, "?view=learn");
  assert.match(await heading(page), /What a code does/);
  await slider(page, "T repaired").fill("15");
  assertShows(await page.locator(".learn .tiles dd").last().textContent(), cli("eval kp4 --pre-fec-ber 2e-4").cer);
  await page.waitForURL(/learn_lesson=0/);
  await lesson(page, 8, "&learn_line_snr=15.5");
  const margins = await page.locator(".modulations b").allTextContents();
  ["kp4", "802.3dj"].forEach((name, row) => assertShows(margins[row], cli(`eval ${name} --target-flr 6e-11 --snr 15.5`).margin_db));
});

flow("the PAM4 figures and samples follow the SNR", async (page) => {
  await lesson(page, 1);
  const slips = [];
  for (const snr of [10, 20]) {
    await slider(page, "SNR").fill(String(snr));
    const [sigma, symbolErrors] = await page.locator(".learn .tiles dd").allTextContents();
    assertShows(sigma, Math.sqrt(5 / 10 ** (snr / 10)));
    const [wrong, right] = [await page.locator(".pam4 .slip").count(), await page.locator(".pam4 circle").count()];
    const expected = Number(symbolErrors) * (wrong + right);
    assert.ok(Math.abs(wrong - expected) <= 4 * Math.sqrt(expected), `${wrong} slips, not about ${expected}`);
    slips.push(wrong);
  }
  assert.ok(slips[0] > slips[1]);
  const bits = (await page.locator(".pam4 g text").allTextContents()).join("");
  assert.equal(bits, ["0011", "0110", "0011", "0101", "01", "01"].join(""));

  // The SNR that a FER requires is the one that gave it, so this is the pre-FEC BER at 17 dB.
  const { pre_fec_ber } = cli(`eval --preset kp4 --target-fer ${cli("eval --preset kp4 --snr 17").fer}`);
  await slider(page, "SNR").fill("17");
  assertShows(await page.locator(".learn .tiles dd").nth(2).textContent(), pre_fec_ber);
});

flow("Chase-II unfolds stage by stage, on a first word that needs it", async (page) => {
  await lesson(page, 2);
  for (const mark of [".tested", ".test", ".repaired", ".test .weight:text-matches('[0-9]')", ".winner"]) {
    assert.equal(await page.locator(`.word ${mark}`).count(), 0, mark);
    await button(page, "Next stage").click();
    assert.ok(await page.locator(`.word ${mark}`).count(), mark);
  }
  const { before, after } = await assertChase(page, 3);
  assert.ok(before > 1 && after === 0);
});

flow("corrected and miscorrected words are what they claim to be, at every J", async (page) => {
  await lesson(page, 2, "&learn_stage=6");
  for (const testBits of [1, 2, 3, 4]) {
    await pick(page, "J test bits", testBits);
    await button(page, "Find a corrected word").click();
    const corrected = await assertChase(page, testBits);
    assert.ok(corrected.before > 1 && corrected.after === 0);
    assert.match(await story(page), new RegExp(`^Corrected.* in with ${corrected.before} wrong bits.*U = 0 `));

    await button(page, "Find a miscorrected word").click();
    const { after } = await assertChase(page, testBits);
    assert.ok(after >= 4);
    assert.match(await story(page), new RegExp(`^Miscorrected.* out with ${after}\\..*U = [1-9]`));
  }
});

flow("a word that needs a larger J is saved by the J that the lesson names", async (page) => {
  await lesson(page, 2);
  for (const start of [1, 2, 4]) {
    await pick(page, "J test bits", start);
    await button(page, "Find one that J saves").click();
    const needed = Number((await story(page)).match(/^Miscorrected.*J = (\d) saves it/)[1]);
    assert.ok((await assertChase(page, Math.min(start, 3))).after > 0);
    await pick(page, "J test bits", needed);
    assert.equal((await assertChase(page, needed)).after, 0);
  }
});

flow("a link holds the word, and a broken one keeps the rest", async (page) => {
  await lesson(page, 2, "&learn_stage=6");
  await button(page, "Find a miscorrected word").click();
  await page.waitForURL(/learn_word=\d+/);
  const word = await page.locator(".word").textContent();
  await page.reload();
  assert.equal(await page.locator(".word").textContent(), word);

  await lesson(page, 2, "&learn_J=9&learn_stage=2.5&learn_word=nan");
  assert.equal(await page.getByRole("alert").getByRole("listitem").count(), 3);
  assert.match(await page.getByRole("alert").textContent(), /learn_J was left out.*use 1 to 4/);
  assert.match(await heading(page), /Chase-II/);
});

flow("the interleaver deals every symbol in turn, and shares out a wrong word", async (page) => {
  await lesson(page, 3);
  assert.equal(await page.locator(".deck .lost").count(), 1, "it opens unsolved");
  for (const outerWords of [1, 2, 3, 4, 5, 6]) {
    await pick(page, "M outer words", outerWords);
    await button(page, "Corrupt the next inner word").click();
    const texts = (selector) => page.locator(selector).allTextContents();
    assert.equal((await texts(".deck td")).length, 12 * outerWords);
    assert.deepEqual(await texts(".hands td"), await texts(".deck td"));
    const column = (await story(page)).match(/inner word (\d+)/)[1];
    const hit = await texts(`.hands td:nth-child(${column})`);
    assert.deepEqual([await texts(".hands .hit"), await texts(".deck .hit")], [hit, hit]);
    const counts = [..."ABCDEF".slice(0, outerWords)].map((letter) => hit.filter((card) => card[0] === letter).length);
    assert.deepEqual(await texts(".deck th"), counts.map((count) => `${count}\u00a0wrong: ${count > 2 ? "lost" : "saved"}`));
    assert.equal(await page.locator(".deck .lost").count() === 0, outerWords >= 3);
  }
});

flow("U, V and Y lead to the FER that eval gives", async (page) => {
  await lesson(page, 4);
  await slider(page, "SNR").fill("15.2");
  const seen = [];
  for (const outerWords of [3, 9]) {
    await pick(page, "M outer words", outerWords);
    const report = cli(`eval --preset 802.3dj -M ${outerWords} --snr 15.2`);
    const [cer, fer] = await page.locator(".story b").allTextContents();
    assertShows(cer, report.cer);
    assertShows(fer, report.fer);
    await pick(page, "Step", "U to V");
    const [u, v] = [await rowsOf(chart(page, "learn-u")), await rowsOf(chart(page, "learn-v"))];
    await pick(page, "Step", "Y to FER");
    const y = await rowsOf(chart(page, "learn-y"));
    assertClose((await rowsOf(chart(page, "learn-snr_db"), "At this SNR"))[0].fer, report.fer);
    assertClose(sum(u.map((row) => row.probability)), 1);
    // The mean of Y is that of V, over all the strips.
    const strips = (row) => Number.parseInt(row.label);
    assertClose(sum(y.map((row) => row.y * row.probability)), sum(v.map((row) => strips(row) * row.v * row.probability)));
    const lost = sum(y.filter((row) => row.label === "Lost: y > 15").map((row) => row.probability));
    assert.ok(lost > 0.98 * report.cer && lost <= 1.000001 * report.cer, `${lost} against ${report.cer}`);
    seen.push({ u: u.map((row) => row.probability), longest: Math.max(...v.map((row) => row.v)), lost });
  }
  // What the exercise promises.
  assert.deepEqual(seen[1].u, seen[0].u);
  assert.ok(seen[1].longest < seen[0].longest && seen[1].lost < seen[0].lost);
});

flow("MLC against BICM shows eval's figures, and they bear out the text", async (page) => {
  await lesson(page, 5);
  const [bicm, mlc] = ["bicm -n 128", "mlc -n 68"].map((inner) => cli(`eval --scheme ${inner} -M 12 -N 544 -T 15 -t 1 -J 4`));
  const cells = await page.locator(".pair td").allTextContents();
  for (const [row, key] of ["rate", "latency_bits", "required_snr_db", "required_snr_std_db", "complexity"].entries()) {
    [bicm, mlc].forEach((report, column) => assertShows(cells[2 * row + column], report[key], key));
  }
  const [work, snr] = await page.locator(".story :is(b, span)").allTextContents();
  assertShows(work, mlc.complexity - bicm.complexity);
  assertShows(snr, mlc.required_snr_db - bicm.required_snr_db);
  assert.ok(mlc.rate === bicm.rate && mlc.complexity < bicm.complexity);
  assert.ok(Math.abs(mlc.required_snr_db - bicm.required_snr_db) < 0.05);
});

flow("the fronts put MLC ahead, by the gaps that their legend gives", async (page) => {
  await lesson(page, 5);
  const fronts = chart(page, "learn-fronts");
  const gaps = [];
  await slider(page, "Budget").fill("25");
  for (const label of await legend(fronts)) {
    const within = (await rowsOf(fronts, label)).filter((row) => row.complexity <= 25);
    gaps.push(Math.min(...within.map((row) => row.gap_db)));
    assertShows(label, gaps.at(-1));
  }
  assert.ok(gaps.length === 2 && gaps[1] < gaps[0], String(gaps));
});

flow("precoding leaves the two ends of a burst, and with interleaving saves every word", async (page) => {
  await lesson(page, 6);
  const wrong = (row) => page.locator(`.line ${row} td`).evaluateAll((cells) => [...cells.keys()].filter((at) => cells[at].matches(".hit")));
  const lost = () => page.locator(".line .lost").count();
  const burst = await wrong(".decided");
  assert.deepEqual([await wrong(".data"), await page.locator(".slicer .slip").count()], [burst, burst.length]);
  await pick(page, "Line interleaver", 4);
  assert.ok(await lost(), "interleaving alone is not enough");
  await pick(page, "Line interleaver", 1);
  await pick(page, "Precoding", "On");
  assert.ok(await lost(), "precoding alone is not enough");
  await pick(page, "Line interleaver", 4);
  assert.equal(await lost(), 0);
  assert.match(await story(page), /2 wrong symbols.*every word is saved/);

  for (let bursts = 0; bursts < 3; bursts++) {
    const run = await wrong(".decided");
    assert.ok(run.length >= 3 && run.at(-1) - run[0] + 1 === run.length, String(run));
    assert.deepEqual(await wrong(".data"), [run[0], run.at(-1) + 1]);
    await button(page, "Another burst").click();
    assert.notDeepEqual(await wrong(".decided"), run);
  }
});

flow("every lesson fits 1280×720, at its largest", { viewport: { width: 1280, height: 720 } }, async (page) => {
  await lesson(page, 1, "&learn_stage=6&learn_J=4&learn_dealt=6");
  for (const tab of await page.getByRole("navigation", { name: "Lessons" }).getByRole("button").all()) {
    await tab.click();
    await settled(page);
    const ends = await page.locator(".learn > *").evaluateAll((all) => all.map((part) => part.getBoundingClientRect().bottom + scrollY));
    assert.ok(Math.max(...ends) <= 720, `${await heading(page)} ends at ${Math.max(...ends)}`);
  }
});

flow("a slow table shows no figure, and a failed one can be fetched again", { allow: /status of 500/ }, async (page) => {
  let release;
  const held = new Promise((resolve) => (release = resolve));
  const refuse = (route) => route.fulfill({ status: 500, json: { error: "the disk is full" } });
  await page.route("**/tables/mlc-n68-*", (route) => held.then(() => refuse(route)));
  await page.goto("./?view=learn&learn_lesson=4");
  await chart(page, "learn-u").getByText("Loading the error-weight table…").waitFor();
  assert.deepEqual(await page.locator(".story b").allTextContents(), ["…", "…"]);
  release();
  await page.getByText(/Some results are missing.*disk is full/).waitFor();
  assert.deepEqual(await page.locator(".story b").allTextContents(), ["—", "—"]);

  await page.unrouteAll();
  await button(page, "Try again").click();
  await settled(page);
  assertShows(await page.locator(".story b").last().textContent(), cli("eval --preset 802.3dj -M 3 --snr 15").fer);
});

flow("the whole walk works by keyboard", async (page) => {
  await lesson(page, 1);
  const press = async (name) => {
    for (let tabs = 0; !(await button(page, name).evaluate((each) => each === document.activeElement)); tabs++) {
      assert.ok(tabs < 60, `Tab never reaches ${name}`);
      await page.keyboard.press("Tab");
    }
    await page.keyboard.press("Enter");
    await settled(page);
  };
  await press("Next: Chase-II");
  assert.ok(await page.locator(".prose").evaluate((prose) => prose === document.activeElement));
  await press("Find a miscorrected word");
  await press("Winner");
  assert.match(await story(page), /^Miscorrected/);
  for (const name of ["Next: Interleaver", "Next: U to FER", "Next: MLC or BICM", "Next: Bursts", "Next: Loss", "Next: Margin", "Now explore a design"]) await press(name);
  assert.equal(await page.locator('[aria-current="page"]').textContent(), "Explore");
});

for (const [size, viewport] of Object.entries({ desktop: {}, phone: { viewport: PHONE } })) {
  for (const colorScheme of ["light", "dark"]) {
    flow(`no lesson overflows or has an axe finding: ${colorScheme} ${size}`, { colorScheme, ...viewport }, async (page) => {
      await lesson(page, 1, "&learn_stage=6&learn_dealt=6");
      await page.evaluate(axe.source);
      const tabs = await page.getByRole("navigation", { name: "Lessons" }).getByRole("button").all();
      assert.equal(tabs.length, 9);
      for (const tab of tabs) {
        await tab.click();
        await settled(page);
        const title = await heading(page);
        const { violations } = await page.evaluate(() => window.axe.run(".learn", { resultTypes: ["violations"] }));
        assert.deepEqual(violations.map((each) => `${title}: ${each.id} at ${each.nodes[0].html}`), []);
        const spills = (all) => all.some((box) => box.scrollWidth > box.clientWidth || box.getBoundingClientRect().right > innerWidth);
        assert.ok(!(await page.locator(".learn > *, .learn .card, .word :is(th, .weight)").evaluateAll(spills)), `${title} overflows`);
      }
    });
  }
}
