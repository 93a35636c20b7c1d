import { expect } from "@playwright/test";
import { answer, choose, exercise, given, mm1Wait, smallestRack } from "./student.js";
import { button, saved, shown, test } from "./support.js";

const stored = (page) => page.evaluate(() => localStorage.getItem("queuelab.progress"));

test("a number is worked with hints, slips and a solution, and then practised again", async ({ page, site }) => {
  await page.goto(`${site}#/lesson/mm1`);
  const card = exercise(page, 1);
  const { wait, minutes } = await mm1Wait(card);
  await expect(await answer(card, "abc")).toHaveText(/^Can't read/);
  await expect(await answer(card, "16,000")).toHaveText(/^Can't read.*16000 or 16\.000/);
  expect(await stored(page)).toBeNull();
  await expect(await answer(card, wait + minutes)).toHaveText(/^Not yet.*whole time at the bench/);
  await button(card, "Hint").click();
  await expect(card.locator(".hint:visible")).toHaveCount(1);
  await expect(await answer(card, wait.toFixed(2).replace(".", ","))).toHaveText(/^Correct\. Read as [\d.]+ minutes/);
  await card.getByRole("textbox", { name: "Answer" }).press("9");
  await expect(card.getByRole("status")).toBeEmpty();
  await button(card, "Show the solution").click();
  expect(parseFloat(await card.locator(".solution mn").last().textContent())).toBeCloseTo(wait, 0);

  await page.reload();
  await expect(card.getByRole("status")).toHaveText(/^Correct/);
  await button(card, "Another like this").click();
  await expect(card.getByRole("status")).toBeEmpty();
  await expect(card.locator(".hint:visible, .solution:visible")).toHaveCount(0);
  await expect(await answer(card, (await mm1Wait(card)).wait)).toHaveText(/^Correct/);
  await expect(page.getByText("1 of 4 solved")).toBeVisible();
});

test("a design is set up in the lab, and must be the smallest that does the job", async ({ page, site }) => {
  await page.goto(`${site}#/lesson/mm1`);
  const card = exercise(page, 3);
  await button(card, "Set up the lab").click();
  const places = smallestRack(...(await given(card)));
  for (const [value, verdict] of [[places - 1, /^Not yet.*turns away/], [places + 1, /^Not yet.*smaller rack/], [places, /^Correct/]]) {
    const before = await shown(page, "exact").textContent();
    await card.getByRole("slider").fill(String(value));
    await expect(shown(page, "exact")).not.toHaveText(before);
    await button(card, "Check").click();
    await expect(card.getByRole("status")).toHaveText(verdict);
  }
  await button(page, "the new demand").click();
  await expect(button(card, "Set up the lab")).toBeVisible();
});

test("progress from two tabs adds up, and moves to another browser in a file", async ({ page, context, otherComputer, site }) => {
  const tab = await context.newPage();
  for (const each of [page, tab]) await each.goto(`${site}#/lesson/mm1?floor.paused=1`);
  await expect(await choose(exercise(page, 4), "Nothing, since")).toHaveText(/^Not yet.*done sooner/);
  await expect(await answer(exercise(tab, 1), (await mm1Wait(exercise(tab, 1))).wait)).toHaveText(/^Correct/);
  await expect(await choose(exercise(page, 4), "the wait halves")).toHaveText(/^Correct/);
  for (const each of [page, tab]) await expect(each.getByText("2 of 4 solved")).toBeVisible();

  const text = String(await saved(page, "Save progress"));
  const elsewhere = await otherComputer();
  await elsewhere.goto(`${site}#/lesson/mm1`);
  const load = (buffer) => elsewhere.getByLabel("Load progress").setInputFiles({ name: "mine.json", mimeType: "application/json", buffer });
  await load(Buffer.from(text.slice(0, -5)));
  await expect(elsewhere.getByText("“mine.json” is damaged")).toBeVisible();
  await load(Buffer.from(`\uFEFF${text}\r\n`, "utf16le"));
  await expect(elsewhere.getByText("2 of 4 solved")).toBeVisible();
  await expect(exercise(elsewhere, 1).getByRole("status")).toHaveText(/^Correct/);
});

test("stored progress that is damaged is not overwritten unasked", async ({ page, site }) => {
  const data = '{"format":1,"pra';
  await page.addInitScript((data) => (localStorage["queuelab.progress"] ??= data), data);
  await page.goto(`${site}#/lesson/mm1`);
  await choose(exercise(page, 4), "the wait halves");
  await expect(page.locator(".score .notice")).toContainText("is damaged");
  expect(await stored(page)).toBe(data);
  await button(page, "Replace it").click();
  await page.reload();
  await expect(page.getByText("1 of 4 solved")).toBeVisible();
});

test("where storage throws, everything works and the page says what is lost", async ({ page, site }) => {
  await page.addInitScript(() => Object.defineProperty(window, "localStorage", { get: () => JSON.parse("") }));
  await page.goto(`${site}#/lesson/mm1`);
  await choose(exercise(page, 4), "the wait halves");
  await expect(page.getByText("1 of 4 solved")).toBeVisible();
  await expect(page.getByText("progress will not be kept")).toBeVisible();
});

test("a student is told, before and after, that an answer from the solution does not count", async ({ page, site }) => {
  await page.goto(`${site}#/lesson/mm1`);
  const card = exercise(page, 4);
  await expect(button(card, "Check")).toBeEnabled();
  while (await button(card, "Hint").isVisible()) await button(card, "Hint").click();
  await expect(card).toContainText("An answer after the solution does not count.");
  await button(card, "Show the solution").click();
  await expect(await choose(card, "the wait halves")).toHaveText(/^Correct.*It does not count/);
});
