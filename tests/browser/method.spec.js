import { expect } from "@playwright/test";
import { button, test, type } from "./support.js";

const finding = (page) => page.locator(".charts .finding");
const numbers = async (locator) => (await locator.textContent()).replaceAll("−", "-").match(/-?\d+(\.\d+)?/g).map(Number);

test("the clock jumps to the first future event, and the three programs agree", async ({ page, site }) => {
  await page.goto(`${site}#/lesson/inside-a-simulator?views=events&floor.paused=1`);
  const last = page.locator(".events tbody tr:last-child > *");
  for (let step = 0; step < 3; step++) {
    const [first] = (await last.nth(4).textContent()).split(" · ");
    await button(page, "Step").click();
    await expect(last.first()).toHaveText(first.split(" at ")[1]);
    await expect(last.nth(1)).toHaveText(first.split(" at ")[0]);
  }
  const clock = await last.first().textContent();
  await button(page, "Processes").click();
  await expect(page.locator(".processes tbody tr:last-child th")).toHaveText(clock);
  await expect(page.locator(".charts tbody tr").nth(2)).toBeVisible();
  for (const row of await page.locator(".charts tbody tr").all()) expect(new Set(await row.locator("td").allTextContents()).size).toBe(1);
});

test("long runs cover about 95 times in 100, and short ones far less", async ({ page, site }) => {
  // The bounds leave out one binomial count in a thousand.
  for (const [query, least, most] of [["rate=0.5&jobs=5000&warmup=100", 87, 100], ["jobs=200&runs=30", 0, 20]]) {
    await page.goto("about:blank");
    await page.goto(`${site}#/lesson/how-long-to-simulate?${query}`);
    await expect(finding(page)).toContainText("of 100 intervals");
    const [covering] = await numbers(finding(page));
    expect(covering >= least && covering <= most, `${covering}`).toBe(true);
  }
});

test("the warm-up, the batches, the precision and the difference each give their finding", async ({ page, site }) => {
  await page.goto(`${site}#/lesson/how-long-to-simulate?rate=0.8&jobs=10000&warmup=500&views=warm-up`);
  await expect(finding(page)).toContainText("MSER leaves out");
  const isNear = ([value, halfWidth], truth) => expect(Math.abs(value - truth)).toBeLessThan(3 * halfWidth);
  await button(page, "Batches").click();
  await expect(finding(page)).toContainText("10 batches");
  isNear((await numbers(finding(page))).slice(1), 4);
  await button(page, "Until ±5%").click();
  await expect(finding(page)).toContainText("which is within 5%");
  const [, value, percent] = await numbers(finding(page));
  isNear([value, (value * percent) / 100], 4);
  await button(page, "Difference").click();
  await expect(finding(page)).toContainText("on the same");
  await expect(page.locator(".charts [aria-busy=true]")).toHaveCount(0);
  const [apart, same] = [(await numbers(finding(page))).slice(1, 3), (await numbers(finding(page))).slice(3)];
  isNear(same, 0.8 / 1.02 / 0.22 - 4);
  expect(same[1]).toBeLessThan(apart[1] / 3);
});

test("the findings give the area both ways, and what clockwork arrivals see", async ({ page, site }) => {
  await page.goto(`${site}#/lesson/little-and-pasta?floor.paused=1&floor.at=7.99`);
  await expect(finding(page)).toContainText("Area");
  const [area, wip, duration, jobs, flowTime] = await numbers(finding(page));
  for (const product of [wip * duration, jobs * flowTime]) expect(Math.abs(product / area - 1)).toBeLessThan(0.015);
  await page.goto(`${site}#/lesson/little-and-pasta?arrival_scv=0&service_scv=0&views=seen`);
  await expect(finding(page)).toHaveText(/over time: 0\.800\..*arrivals: 0\./);
});

test("the area follows a small change, also where the same jobs make it up", async ({ page, site }) => {
  const open = async (query) => {
    await page.goto("about:blank");
    await page.goto(`${site}#/lesson/little-and-pasta?floor.paused=1&${query}`);
    await expect(finding(page)).toContainText("Area");
    return finding(page).textContent();
  };
  const [changed, before] = [await open("service_scv=1.03"), await open("service_scv=1")];
  expect(changed).not.toBe(before);
  await button(page, "Step").click();
  for (const scv of ["1.01", "1.02", "1.03"]) await type(page, "Service scv", scv);
  await expect(finding(page)).toHaveText(changed);
});

test("Poisson counts have a variance equal to their mean, and clockwork has none", async ({ page, site }) => {
  await page.goto(`${site}#/lesson/poisson-arrivals`);
  await expect(finding(page)).toContainText(/mean 4\.0, variance (3\.9|4\.[01])/);
  await page.goto(`${site}#/lesson/poisson-arrivals?arrival_scv=0`);
  await expect(finding(page)).toContainText("mean 4.0, variance 0.0");
});
