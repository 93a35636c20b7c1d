import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "@playwright/test";
import { button, root, simulated, test, testInFull, type } from "./support.js";

const example = (name) => readFileSync(join(root, "examples", `${name}.toml`), "utf8");
const deaths = {
  throws: () => void setTimeout(() => { throw new Error("out of memory"); }),
  "ends without a word": () => void setTimeout(() => self.close()),
};

test("any number of workers gives the same answer, to the bit", async ({ page, site }) => {
  await page.goto(site);
  const runs = [["job-shop", { jobs: 3000, distributions: true }], ["kanban", { jobs: 2000 }], ["transfer-line", { replications: 5 }], ["one-machine", { jobs: 2000, precision: 0.03 }]];
  for (const [name, options] of runs) {
    const simulate = (workers) => page.evaluate(async (ask) => JSON.stringify(await window.queuelab.simulate(...ask)), [example(name), { ...options, workers }]);
    expect(await simulate(3)).toBe(await simulate(1));
  }
  expect(page.workers()).toHaveLength(3);
});

// The page waits for as many replications as it has planned, so the workers' runs cannot be shortened.
testInFull("a computer with many cores shows the numbers of one with few", async ({ context, site }) => {
  const seen = [];
  for (const cores of [2, 8]) {
    const page = await context.newPage();
    await page.addInitScript((value) => Object.defineProperty(navigator, "hardwareConcurrency", { value }), cores);
    await page.goto(`${site}#/lesson/mm1?floor.paused=1`);
    await type(page, "Arrival rate", "0.7");
    await expect(page.locator(".announcement")).toContainText("Exact 2.33");
    seen.push([await simulated(page), page.workers().length]);
    await page.close();
  }
  expect(seen).toEqual([[seen[0][0], 1], [seen[0][0], 2]]);
});

for (const [manner, die] of Object.entries(deaths)) {
  test(`a worker that ${manner} is restarted, its work is finished, and the page says so`, async ({ page, site }) => {
    await page.goto(`${site}#/lesson/mm1?floor.paused=1`);
    await simulated(page);
    const run = () => page.evaluate((model) => window.queuelab.simulate(model, { jobs: 5e5, engine: "events", workers: 1 }), example("one-machine"));
    const [undisturbed, [first]] = [await run(), page.workers()];
    expect((await Promise.all([run(), first.evaluate(die)]))[0]).toEqual(undisturbed);
    await expect(page.getByRole("alert").filter({ hasText: "restarted" })).toBeVisible();
    await expect.poll(() => page.workers().map((worker) => worker === first)).toEqual([false]);
    await button(page, "Dismiss").click();
    await expect(page.locator(".toast")).toHaveCount(0);
  });
}

test("a fault in the page's own module is owned up to", async ({ context, site }) => {
  const page = await context.newPage();
  await page.goto(`${site}#/lesson/mm1?floor.paused=1`);
  await page.evaluate(() => void setTimeout(() => { throw new WebAssembly.RuntimeError("unreachable"); }));
  await expect(page.getByRole("alert").filter({ hasText: "may be out of date" })).toBeVisible();
  await button(page, "Reload").click();
  await expect(page.locator(".toast")).toHaveCount(0);
});

test("a task that stops its worker twice is given up, and the next one runs", async ({ page, site }) => {
  await page.goto(`${site}#/lesson/mm1?floor.paused=1`);
  await simulated(page);
  // The page asks for a worker's lock when it takes that worker on.
  const watched = () => page.evaluate(async () => (await navigator.locks.query()).pending.map(({ name }) => name));
  const [firstLock] = await watched();
  const endless = await page.evaluateHandle((model) => ({ end: window.queuelab.simulate(model, { jobs: 1e12, workers: 1 }).catch((error) => error.message) }), example("one-machine"));
  const [second] = await Promise.all([page.waitForEvent("worker"), page.workers()[0].evaluate(deaths.throws)]);
  await expect.poll(async () => (await watched()).filter((lock) => lock !== firstLock)).toHaveLength(1);
  await second.evaluate(deaths.throws);
  expect(await endless.evaluate(({ end }) => end)).toContain("stopped its worker twice");
  await type(page, "Arrival rate", "0.5");
  await expect(page.locator(".announcement")).toContainText(/Exact 1\.00.*Simulation/);
});
