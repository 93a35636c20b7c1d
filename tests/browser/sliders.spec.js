import { expect } from "@playwright/test";
import { button, drag, isThorough, shown, simulated, slider, test, testInFull, trace, type, typed } from "./support.js";

// Closed forms, for a mean processing time of 1 unless stated.

/** E exp(-sX) for the two-moment fit with mean 1. */
function transform(scv, s) {
  if (scv > 1) {
    const p = (1 + Math.sqrt((scv - 1) / (scv + 1))) / 2;
    return (2 * p * p) / (2 * p + s) + (2 * (1 - p) ** 2) / (2 * (1 - p) + s);
  }
  const k = Math.ceil(1 / scv - 1e-9);
  const p = (k * scv - Math.sqrt(k * (1 + scv - k * scv))) / (1 + scv);
  const phase = (k - p) / (k - p + s);
  return p * phase ** (k - 1) + (1 - p) * phase ** k;
}

function giM1Wait(rate, scv) {
  let sigma = 0;
  for (let step = 0; step < 10_000; step++) sigma = transform(scv, (1 - sigma) / rate);
  return sigma / (1 - sigma);
}

const kingman = (load, ca, cs) => (((ca + cs) / 2) * load) / (1 - load);

function truncatedGeometric(ratio, top) {
  const weights = Array.from({ length: top + 1 }, (_, n) => ratio ** n);
  const total = weights.reduce((sum, weight) => sum + weight);
  return { empty: 1 / total, mean: weights.reduce((sum, weight, n) => sum + n * weight, 0) / total };
}

function mm1kWait(load, buffer) {
  const { empty, mean } = truncatedGeometric(load, buffer + 1);
  return mean / (1 - empty) - 1;
}

/** Without a buffer, a cycle lasts as long as the slower of the two times. */
const unbuffered = (scv) => 1 / (1 + transform(scv, 1));

// Address, slider, where to drag it, the exact answer, and the approximation where it differs.
const cases = [
  ["why-queues-form", "Arrival rate", 0.4, (rate) => rate / (1 - rate)],
  ["why-queues-form", "Arrival scv", 0.6, (scv) => giM1Wait(0.8, scv), (scv) => kingman(0.8, scv, 1)],
  ["why-queues-form", "Service scv", 0.08, (scv) => kingman(0.8, 1, scv)],
  ["mm1", "Arrival rate", 0.73, (rate) => rate / (1 - rate)],
  ["mm1", "Service rate", 0.7, (rate) => 0.8 / (rate - 0.8)],
  ["mm1", "Service scv", 0.8, (scv) => 0.8 + 0.8 * kingman(0.8, 1, scv)],
  ["mm1", "Buffer size", 0.2, (buffer) => truncatedGeometric(0.8, buffer + 1).mean],
  ["variability", "Arrival rate", 0.3, (rate) => giM1Wait(rate, 0.25), (rate) => kingman(rate, 0.25, 1)],
  ["variability", "Arrival scv", 0.18, (scv) => giM1Wait(0.85, scv), (scv) => kingman(0.85, scv, 1)],
  ["variability?arrival_scv=1", "Service scv", 0.5, (scv) => kingman(0.85, 1, scv)],
  ["variability?arrival_scv=1", "Buffer size", 0.3, (buffer) => mm1kWait(0.85, buffer)],
  ["two-machines-and-a-buffer", "Buffer size", 0.5, (buffer) => (buffer + 2) / (buffer + 3)],
  ["two-machines-and-a-buffer", "Saw rate", 0.6, (rate) => 1 - truncatedGeometric(rate, 4).empty],
  ["two-machines-and-a-buffer?buffer=0", "Saw scv", 0.1, unbuffered, null],
  ["two-machines-and-a-buffer?buffer=0", "Drill scv", 0.9, unbuffered, null],
];

for (const [index, [address, name, share, exact, approximate = exact]] of cases.entries()) {
  const isInFull = isThorough || index % 4 === 0;
  (isInFull ? testInFull : test)(`${address}: dragging ${name} gives the closed-form answer`, async ({ page, site }) => {
    await page.goto(`${site}#/lesson/${address}${address.includes("?") ? "&" : "?"}floor.paused=1`);
    await expect(trace(page).locator("svg")).toBeVisible();
    const before = await trace(page).innerHTML();
    await drag(page, slider(page, name), share);
    const value = Number(await slider(page, name).inputValue());

    await expect(typed(page, name)).toHaveValue(String(value));
    const within = async (kind, expected) => {
      const number = Number(await shown(page, kind).textContent());
      const halfLastDigit = 0.005 * 10 ** Math.floor(Math.log10(expected));
      expect(Math.abs(number - expected)).toBeLessThanOrEqual(halfLastDigit + 1e-12);
    };
    await within("exact", exact(value));
    if (approximate) await within("approximation", approximate(value));
    expect(await trace(page).innerHTML()).not.toBe(before);
    if (!isInFull) return;
    const [mean, halfWidth] = await simulated(page);
    expect(Math.abs(mean - exact(value))).toBeLessThan(3 * halfWidth);
    expect(halfWidth).toBeLessThan(0.02 * mean);
  });
}

test("a formula shows the sliders' numbers, and none where it does not hold", async ({ page, site }) => {
  await page.goto(`${site}#/lesson/variability`);
  const numbers = page.locator(".formula.approximation mn[data-value]");
  await expect(numbers).toHaveText(["0.25", "1", "0.85", "0.15", "1", "3.54"]);
  await expect(page.locator(".prose .formula.exact math")).toBeHidden();
  await button(page, "Poisson").click();
  await expect(page.locator(".formula.exact mn[data-value]")).toHaveText(["0.85", "0.15", "1", "5.67"]);
  await type(page, "Arrival rate", "1.05");
  await expect(page.locator(".formula.approximation math")).toBeHidden();
});

test("a slider works by keyboard, and speaks its name, value and unit", async ({ page, site }) => {
  await page.goto(`${site}#/lesson/mm1`);
  await slider(page, "Arrival rate").press("ArrowLeft");
  await expect(slider(page, "Arrival rate")).toHaveAttribute("aria-valuetext", /^0\.79 boards a minute/);
  await slider(page, "Buffer size").press("ArrowLeft");
  await expect(slider(page, "Buffer size")).toHaveAttribute("aria-valuetext", "20 waiting places");
  await slider(page, "Buffer size").press("End");
  await expect(slider(page, "Buffer size")).toHaveAttribute("aria-valuetext", "unlimited");
});

test("a drag that ends where it began brings back an answer that needs the worker", async ({ page, site }) => {
  await page.goto(`${site}#/lesson/long-lines?machines=6&buffer=2&floor.paused=1`);
  await expect(shown(page, "exact")).toHaveText(/\d/);
  const [before, { x, y, width, height }] = [await shown(page, "exact").textContent(), await slider(page, "Machines").boundingBox()];
  await page.mouse.move(x + width / 2, y + height / 2);
  await page.mouse.down();
  await page.mouse.move(x, y + height / 2);
  await expect(shown(page, "exact")).toHaveText("0.800");
  // The pointer may have left the slider by the time it lets go.
  await page.mouse.move(x + width / 2, y + 5 * height);
  await expect(page.locator(".answer[data-kind=exact]")).toContainText("solving a large chain");
  await page.mouse.up();
  await expect(shown(page, "exact")).toHaveText(before);
});

test("bad typed values are explained, and the last good picture stays", async ({ page, site }) => {
  await page.goto(`${site}#/lesson/mm1`);
  const refusals = [
    ["Arrival rate", "0", "above zero"],
    ["Arrival rate", "-1", "above zero"],
    ["Arrival rate", "1e99", "between 1e-9 and 1e9"],
    ["Arrival rate", "NaN", "must be a number"],
    ["Arrival rate", "<b>x</b>", "not “<b>x</b>”"],
    ["Arrival rate", "", "needs a number"],
    ["Service scv", "26", "between 0 and 25"],
    ["Buffer size", "2.5", "whole number"],
    ["Buffer size", "16,000", "16000 or 16.000"],
  ];
  for (const [name, text, cause] of refusals) {
    await type(page, name, text);
    await expect(page.getByRole("alert").filter({ hasText: name })).toContainText(cause);
    await expect(typed(page, name)).toHaveValue(text);
    await expect(shown(page, "exact")).toHaveText("4.00");
  }
  await type(page, "Arrival rate", " 0,75 ");
  await expect(shown(page, "exact")).toHaveText("3.00");
  await expect(typed(page, "Arrival rate")).toHaveAttribute("aria-invalid", "false");
});

test("a preset clears a refused value, even one whose slider it leaves in place", async ({ page, site }) => {
  await page.goto(`${site}#/lesson/why-queues-form`);
  await type(page, "Arrival rate", "-3");
  await type(page, "Service scv", "2");
  await expect(typed(page, "Arrival rate")).toHaveValue("-3");
  await button(page, "clockwork").click();
  await expect(typed(page, "Arrival rate")).toHaveValue("0.8");
  await expect(typed(page, "Arrival rate")).toHaveAttribute("aria-invalid", "false");
});

test("the note gives the share turned away, and calls a formula poor only where it misses", async ({ page, site }) => {
  await page.goto(`${site}#/lesson/mm1?service_scv=2&buffer=0`);
  // Erlang's loss formula holds for any service time: 0.8 / 1.8.
  await expect(page.locator(".note")).toContainText("44% of the boards are turned away");
  await expect(page.locator(".note")).not.toContainText("poor");
  await page.goto(`${site}#/lesson/mm1?service_scv=4&buffer=3`);
  await expect(page.locator(".note")).toContainText(/turned away.*known to be poor/);
});

test("a run that overflows before its first job is done shows no number", async ({ page, site }) => {
  await page.goto(`${site}#/lesson/mm1?rate=1e9&floor.paused=1`);
  await expect(page.locator(".answer[data-kind=simulation]")).toContainText("piled up");
  await expect(shown(page, "simulation")).toHaveText("–");
});

test("a load of 1 or more is explained, and still simulated", async ({ page, site }) => {
  await page.goto(`${site}#/lesson/why-queues-form`);
  for (const rate of ["1", "1.08"]) {
    await type(page, "Arrival rate", rate);
    await expect(page.locator(".note")).toContainText("grows without end");
    await expect(shown(page, "exact")).toHaveText("∞");
    expect((await simulated(page))[0]).toBeGreaterThan(20);
  }
});

testInFull("the interval narrows, and a newer position cancels the older run", async ({ page, site }) => {
  await page.goto(`${site}#/lesson/why-queues-form`);
  await simulated(page);
  await page.evaluate(() => {
    const number = document.querySelector(".answer[data-kind=simulation] .number");
    window.seen = [];
    const note = () => window.seen.push(number.textContent.split("±").map(Number));
    new MutationObserver(note).observe(number, { subtree: true, characterData: true, childList: true });
  });
  await type(page, "Arrival rate", "0.99");
  await type(page, "Arrival rate", "0.5");
  await expect(shown(page, "exact")).toHaveText("1.00");
  await simulated(page);
  const seen = await page.evaluate(() => window.seen);
  const latest = seen.slice(seen.findIndex(([mean]) => mean < 2));
  expect(latest.every(([mean]) => mean < 2)).toBe(true);
  expect(latest.at(-1)[1]).toBeLessThan(latest[0][1]);
});

test.describe("on a phone", () => {
  test.use({ viewport: { width: 360, height: 740 }, hasTouch: true, isMobile: true });

  test("a preset brings its view into sight, and there is a way back", async ({ page, site }) => {
    await page.goto(`${site}#/lesson/two-machines-and-a-buffer`);
    await button(page, "the state diagram").tap();
    await expect(page.locator(".states")).toBeInViewport({ ratio: 1 });
    await button(page, "Back to the text").tap();
    await expect(button(page, "the state diagram")).toBeInViewport();
  });

  test("a slider follows a finger", async ({ page, site }) => {
    await page.goto(`${site}#/lesson/two-machines-and-a-buffer`);
    const control = slider(page, "Buffer size");
    await control.scrollIntoViewIfNeeded();
    const { x, y, width, height } = await control.boundingBox();
    const input = await page.context().newCDPSession(page);
    const touch = (type, along) => input.send("Input.dispatchTouchEvent", { type, touchPoints: along ? [{ x: x + along, y: y + height / 2 }] : [] });
    await touch("touchStart", 12 + 0.1 * (width - 24));
    for (const share of [0.3, 0.6, 1]) await touch("touchMove", share * width);
    await touch("touchEnd");
    await expect(shown(page, "exact")).toHaveText((22 / 23).toFixed(3));
  });
});
