import { expect } from "@playwright/test";
import { button, shown, simulated, slider, test, type } from "./support.js";

const cells = (page, row) => page.locator(".figures tbody tr", { hasText: row }).first().locator("td");

test("layouts share the sliders, and a link keeps the one on the floor", async ({ page, site }) => {
  await page.goto(`${site}#/lesson/pooling?machines=2&load=0.8&views=layouts`);
  // M/M/2, M/M/1, and M/M/1 at twice the speed.
  for (const [layout, flowTime] of [["One queue", 10 / (1 - 0.64)], ["One fast mill", 25], ["Load-dependent", 10 / (1 - 0.64)], ["A queue each", 50]]) {
    await button(page, layout).click();
    await expect(shown(page, "exact")).toHaveText(flowTime.toPrecision(3));
    await expect(cells(page, layout).first()).toHaveText(flowTime.toPrecision(3));
  }
  await expect(page).toHaveURL(/layout=apart/);
  await page.reload();
  await expect(button(page, "A queue each")).toHaveAttribute("aria-pressed", "true");
  await type(page, "Load on each", "2");
  await expect(page.getByRole("alert").filter({ hasText: "Load" })).toContainText("between");
});

test("rework moves the bottleneck, and an overloaded station is named", async ({ page, site }) => {
  await page.goto(`${site}#/lesson/jackson-networks?views=stations`);
  const marked = page.locator(".machine:has(.bottleneck:visible) .label");
  await expect(marked).toHaveText("place");
  await type(page, "Share failing the test", "0.25");
  await expect(marked).toHaveText("solder");
  await expect(cells(page, "solder").nth(3)).toHaveText("14.0");
  await expect(page.locator(".ways-between .share")).toHaveText(["75%", "25%"]);
  await type(page, "Share failing the test", "0.35");
  await expect(page.locator(".note")).toContainText("The load on “solder”");
});

test("each arc shows its scv", async ({ page, site }) => {
  await page.goto(`${site}#/lesson/variability-travels?saw_scv=4&saw_time=1`);
  // An M/G/1 queue's departures have the scv 1 + rho² (cs - 1).
  await expect(page.locator(".ways-between .scv").nth(1)).toHaveText(`scv ${(1 + 0.64 * 3).toFixed(2)}`);
});

test("a line grows on the floor, and a large chain is solved in the background", async ({ page, site }) => {
  await page.goto(`${site}#/lesson/long-lines?machines=3&buffer=0`);
  await expect(shown(page, "exact")).toHaveText((22 / 39).toFixed(3));
  await type(page, "Machines", "5");
  await type(page, "Each buffer", "5");
  await expect(page.locator(".machine")).toHaveCount(5);
  const [mean, halfWidth] = await simulated(page);
  expect(Math.abs(Number(await shown(page, "exact").textContent()) - mean)).toBeLessThan(3 * halfWidth + 0.0005);
  await slider(page, "Machines").press("End");
  await simulated(page);
  await expect(shown(page, "exact")).toHaveText("–");
  await expect(page.locator(".answer[data-kind=approximation]").first()).toContainText(/about [\d.]+% too (low|high)|as simulated/);
  await type(page, "Each buffer", "0");
  await expect(page.locator(".note")).toContainText("known to be poor");
});

test("the best buffers gather round the bottleneck", async ({ page, site }) => {
  await page.goto(`${site}#/lesson/long-lines?slow=1.4&views=allocation`);
  await expect(page.locator(".finding")).toContainText(/Exact throughput with 8 places.*at best\./);
  const [even, best] = (await page.locator(".finding").textContent()).match(/0\.\d+/g).map(Number);
  expect(even < best && best < 1 / 1.4).toBe(true);
});

test("the floor shows a breakdown, and each buffer of an assembly", async ({ page, site }) => {
  await page.goto(`${site}#/lesson/breakdowns?availability=0.6&floor.speed=16`);
  await expect(page.locator(".machine.down").first()).toContainText("down");
  await page.goto(`${site}#/lesson/assembly?floor.paused=1`);
  await expect(page.locator(".buffer .label")).toHaveText(Array(4).fill(/^[012] of 2$/));
});

test("the style sheet draws machines and buffers no larger than the layout reckons", async ({ page, site }) => {
  await page.goto(`${site}#/lesson/assembly`);
  await expect(page.locator(".machine")).toHaveCount(5);
  const overlaps = () => {
    const boxes = [...document.querySelectorAll(".machine, .buffer")].map((box) => box.getBoundingClientRect());
    const plan = document.querySelector(".plan").getBoundingClientRect();
    const isOutside = (box) => box.left < plan.left - 1 || box.right > plan.right + 1 || box.top < plan.top - 1 || box.bottom > plan.bottom + 1;
    return boxes.filter((a) => isOutside(a) || boxes.some((b) => a !== b && a.left < b.right - 1 && b.left < a.right - 1 && a.top < b.bottom && b.top < a.bottom)).length;
  };
  for (const width of [1440, 360]) {
    await page.setViewportSize({ width, height: 850 });
    await expect.poll(() => page.evaluate(overlaps), `at ${width}`).toBe(0);
  }
});
