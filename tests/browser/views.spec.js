import { expect } from "@playwright/test";
import { button, drag, shown, simulated, slider, stems, test, trace, type } from "./support.js";

test.use({ reducedMotion: "no-preference" });

const clock = async (page) => Number((await page.locator(".caption").textContent()).match(/[\d.]+/)[0]);

test("the home page shows a running line, and leads into the course", async ({ page, site }) => {
  await page.goto(site);
  await expect(page.locator(".machine")).toHaveCount(3);
  await expect.poll(() => clock(page)).toBeGreaterThan((await clock(page)) + 0.5);
  await expect(page.locator(".contents a")).toHaveCount(stems.length);
  await page.getByRole("link", { name: "Start the first lesson" }).click();
  await page.getByRole("link", { name: /^Next/ }).click();
  await expect(page).toHaveTitle("The M/M/1 queue · QueueLab");
  await page.goBack();
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("Why queues form");
});

test("Step adds a job to Lindley's table, also from one stretch of jobs into the next", async ({ page, site }) => {
  await page.goto(`${site}#/lesson/why-queues-form?views=recursion&floor.at=0.9999&floor.paused=1`);
  const last = page.locator(".recursion tbody tr:last-child > *");
  await expect(last.first()).toHaveText("120");
  for (const job of ["121", "122"]) {
    const wait = await last.nth(5).textContent();
    await button(page, "Step").click();
    await expect(last.first()).toHaveText(job);
    await expect(last.nth(1)).toHaveText(wait);
  }
});

test("no number of that table is cut short, on any screen", async ({ page, site }) => {
  await page.goto(`${site}#/lesson/why-queues-form?rate=0.1&views=recursion&floor.at=9.5&floor.paused=1`);
  await expect(page.locator(".recursion")).toContainText(/idle for \d\d\.\d\d/);
  const cut = () => page.locator(".recursion, .recursion tbody :is(th, td)").evaluateAll((all) => all.filter((box) => box.scrollWidth > box.clientWidth).map((box) => box.textContent));
  for (const [width, height] of [[1920, 1080], [1280, 720], [1024, 700], [560, 800], [360, 740]]) {
    await page.setViewportSize({ width, height });
    await expect.poll(cut).toEqual([]);
  }
});

test("a long count of finished parts stays on the floor of a phone", async ({ page, site }) => {
  await page.setViewportSize({ width: 360, height: 740 });
  await page.goto(`${site}#/lesson/why-queues-form?floor.at=9.5&floor.paused=1`);
  const count = await page.locator(".floor").getByText(/^\d{4} done$/).boundingBox();
  const floor = await page.locator(".plan").boundingBox();
  expect(count.x + count.width).toBeLessThanOrEqual(floor.x + floor.width + 0.5);
});

test("the floor pauses and steps, and the state diagram's marker follows it", async ({ page, site }) => {
  await page.goto(`${site}#/lesson/two-machines-and-a-buffer?views=states`);
  await button(page, "Pause").click();
  await expect(page.locator(".state .share")).toHaveText(Array(5).fill("20.0%"));
  const seen = new Set();
  for (let step = 0; step < 6; step++) {
    const before = await clock(page);
    await button(page, "Step").click();
    expect(await clock(page)).toBeGreaterThanOrEqual(before);
    const [saw, drill] = await page.locator(".machine .status").allTextContents();
    const waiting = await page.locator(".job.waiting").count();
    const state = waiting + (drill === "working") + (saw === "blocked");
    await expect(page.locator(".state.here .circle")).toHaveText(String(state));
    seen.add(state);
  }
  expect(seen.size).toBeGreaterThan(1);
});

test("the state diagram turns its page when a link moves the floor", async ({ page, site }) => {
  for (const at of [0.02, 0.9, 3.5]) {
    await page.goto(`${site}#/lesson/mm1?rate=1.2&buffer=inf&views=states&floor.at=${at}&floor.paused=1`);
    const present = () => page.locator(".job:is(.waiting, .held)").count();
    await expect.poll(async () => Math.min(81, Number(await page.locator(".state.here .circle").textContent())) - (await present())).toBe(0);
  }
});

test("the same seed gives the same jobs, and a new sample gives others", async ({ page, site }) => {
  await page.goto(`${site}#/lesson/why-queues-form?views=recursion&floor.paused=1`);
  const works = async () => (await page.locator(".recursion tbody td:nth-child(3)").allTextContents()).join();
  await expect(page.locator(".recursion tbody tr").nth(3)).toBeVisible();
  const before = await works();
  await type(page, "Arrival rate", "0.6");
  await expect(shown(page, "exact")).toHaveText("1.50");
  expect(await works()).toBe(before);
  await button(page, "New sample").click();
  await expect.poll(works).not.toBe(before);
});

test("while a slider moves, a chart is painted on a canvas, and its axes hold still", async ({ page, site }) => {
  await page.addInitScript(() => {
    const { clearRect, fillText } = CanvasRenderingContext2D.prototype;
    Object.assign(CanvasRenderingContext2D.prototype, {
      clearRect(...given) {
        this.canvas.ticks = [];
        clearRect.apply(this, given);
      },
      fillText(...given) {
        if (this.textAlign === "right") this.canvas.ticks.push(given[0]);
        fillText.apply(this, given);
      },
    });
  });
  await page.goto(`${site}#/lesson/variability`);
  const ticks = async () => (await trace(page).locator("text[text-anchor=end] tspan").allTextContents()).filter((text) => /^[\d.]+$/.test(text));
  await expect.poll(ticks).not.toEqual([]);
  const [before, canvas] = [await ticks(), page.locator(".shop canvas")];
  const { x, y, width } = await slider(page, "Service scv").boundingBox();
  await page.mouse.move(x + width / 4, y + 12);
  await page.mouse.down();
  await page.mouse.move(x + width, y + 12, { steps: 10 });
  await expect(canvas).toBeVisible();
  expect(await canvas.evaluate(({ ticks }) => ticks.filter((text) => /^[\d.]+$/.test(text)))).toEqual(before);
  await page.mouse.up();
  await expect.poll(ticks).not.toEqual(before);
  await expect(canvas).toBeHidden();
  await drag(page, slider(page, "Service scv"), 0);
  await expect.poll(ticks).toEqual(before);
});

test("a prediction shows the computed answer beside the guess", async ({ page, site }) => {
  await page.goto(`${site}#/lesson/mm1`);
  await expect(page.locator(".reveal")).toBeHidden();
  await button(page, "1.2").click();
  await expect(page.locator(".reveal")).toContainText("Not quite. From 4 boards to 19.");
  await expect(page.locator(".options .right")).toHaveText("5");
});

test("after a minute in a hidden tab the floor goes on from where it was", async ({ page, site }) => {
  await page.clock.install();
  await page.goto(`${site}#/lesson/mm1`);
  await expect(page.locator(".caption")).toBeVisible();
  await page.clock.pauseAt(Date.now() + 600_000);
  const before = await clock(page);
  await page.clock.fastForward(60_000);
  await page.clock.runFor(600);
  expect((await clock(page)) - before).toBeGreaterThan(0.2);
  expect((await clock(page)) - before).toBeLessThan(1);
});

test("the floor's clock waits while a slider moves, and goes on when it rests", async ({ page, site }) => {
  await page.goto(`${site}#/lesson/mm1`);
  await expect(trace(page).locator("svg")).toBeVisible();
  const positions = await slider(page, "Arrival rate").evaluate(async (input) => {
    const positions = new Set();
    for (let step = 0; step < 40; step++) {
      input.value = step % 2 ? 0.8 : 0.79;
      input.dispatchEvent(new Event("input", { bubbles: true }));
      // However busy the computer is, this timer comes before the one that ends the wait.
      await new Promise((resolve) => setTimeout(resolve, 20));
      positions.add(document.querySelector(".shop .cursor div").style.transform);
    }
    return [...positions];
  });
  expect(positions).toHaveLength(1);
  await expect.poll(() => page.locator(".shop .cursor div").evaluate(({ style }) => style.transform)).not.toBe(positions[0]);
});

test("those who ask for no motion get a floor that stands still", async ({ page, site }) => {
  await page.emulateMedia({ reducedMotion: "reduce" });
  await page.goto(`${site}#/lesson/mm1`);
  await expect(button(page, "Play")).toBeVisible();
});

test("a floor that is paused or out of sight asks for no frames, and plays on afterwards", async ({ page, site }) => {
  await page.goto(`${site}#/lesson/mm1?floor.paused=1`);
  await simulated(page);
  const framesAskedFor = () =>
    page.evaluate(async () => {
      const ask = requestAnimationFrame;
      let count = 0;
      window.requestAnimationFrame = (draw) => (count++, ask(draw));
      for (let frame = 0; frame < 10; frame++) await new Promise(ask);
      window.requestAnimationFrame = ask;
      return count;
    });
  await expect.poll(framesAskedFor).toBe(0);
  await button(page, "Play").evaluate(async (play) => { for (let click = 0; click < 5; click++) await Promise.resolve(play.click()); });
  await expect.poll(framesAskedFor).toBe(10);
  await page.setViewportSize({ width: 360, height: 740 });
  await page.locator(".neighbours").scrollIntoViewIfNeeded();
  await expect.poll(framesAskedFor).toBe(0);
  await page.locator(".floor").scrollIntoViewIfNeeded();
  await expect.poll(framesAskedFor).toBe(10);
});
