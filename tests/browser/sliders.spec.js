import { expect } from "@playwright/test";
import { button, drag, shown, simulated, slider, test, testInFull, trace, type, typed } from "./support.js";

// Address, slider, where to drag it, and the exact answer, which the approximation gives too.
// `crates/course/tests/sliders.rs` has more closed forms.
const cases = [
  ["why-queues-form", "Arrival rate", 0.4, (rate) => rate / (1 - rate)],
  ["variability?arrival_scv=1", "Service scv", 0.5, (scv) => (((1 + scv) / 2) * 0.85) / 0.15],
  ["two-machines-and-a-buffer", "Buffer size", 0.5, (buffer) => (buffer + 2) / (buffer + 3)],
];

for (const [address, name, share, exact] of cases) {
  testInFull(`${address}: dragging ${name} gives the closed-form answer`, async ({ page, site }) => {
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
    await expect.poll(() => trace(page).innerHTML()).not.toBe(before);
    for (const kind of ["exact", "approximation"]) await within(kind, exact(value));
    const [mean, halfWidth] = await simulated(page);
    expect(Math.abs(mean - exact(value))).toBeLessThan(3 * halfWidth);
    expect(halfWidth).toBeLessThan(0.02 * mean);
  });
}

test("a formula shows the sliders' numbers, and none where it does not hold", async ({ page, site }) => {
  await page.goto(`${site}#/lesson/variability`);
  const numbers = page.locator(":is(.formula:has(+ .formula.approximation), .formula.approximation) mn[data-value]");
  await expect(numbers).toHaveText(["0.25", "1", "0.85", "0.15", "1", "3.54"]);
  await expect(page.locator(".prose .formula.exact math")).toBeHidden();
  await button(page, "Poisson arrivals").click();
  await expect(page.locator(".prose .formula.exact mn[data-value]")).toHaveText(["0.85", "0.15", "1", "5.67"]);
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

// In the first, the jobs wait while a slider moves. In the second, only the changed parts of the floor are drawn again.
for (const stem of ["jackson-networks", "kanban-and-conwip"]) {
  test(`${stem}: after each slider was dragged, the floor is that of a fresh page`, async ({ page, site }) => {
    await page.goto(`${site}#/lesson/${stem}?floor.at=0.4&floor.paused=1`);
    await simulated(page);
    const floor = () => page.locator(".floor").evaluate((own) => [...own.querySelectorAll("*")].map((element) => `${element.getAttribute("class")} ${element.textContent}`).sort());
    const before = await floor();
    for (const control of await page.getByRole("slider").all()) await drag(page, control, 0.3);
    await simulated(page);
    await expect(page.locator(".painted, .sliding")).toHaveCount(0);
    const dragged = await floor();
    expect(dragged).not.toEqual(before);
    await page.reload();
    await expect.poll(floor).toEqual(dragged);
  });
}

test("bad typed values are explained, and the last good picture stays", async ({ page, site }) => {
  await page.goto(`${site}#/lesson/mm1`);
  const refusals = [
    ["Arrival rate", "0", "above zero"],
    ["Arrival rate", "<b>x</b>", "not “<b>x</b>”"],
    ["Buffer size", "2.5", "whole number"],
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
  await button(page, "all times constant").click();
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

  test("a button in the text raises its view beside it, and the reader keeps her place", async ({ page, site }) => {
    await page.goto(`${site}#/lesson/two-machines-and-a-buffer?buffer=5`);
    const link = page.locator("[data-views=states]").first();
    await link.tap();
    await expect(page.locator(".states")).toBeInViewport({ ratio: 1 });
    await expect(link).toBeInViewport();
    await expect(typed(page, "Buffer size")).toHaveValue("5");
    await button(page, "Close").tap();
    await expect(page.locator(".states")).not.toBeInViewport();
    await expect(link).toBeInViewport();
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
