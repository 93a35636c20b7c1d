import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "@playwright/test";
import { button, isThorough, root, saved, test, testInFull, type, upload } from "./support.js";

const field = (within, name) => within.getByRole("textbox", { name, exact: true });
const menu = (within, name) => within.getByRole("combobox", { name, exact: true });
const text = (page) => field(page, "Model text");
const cells = (page, table, row) => page.getByRole("group", { name: table, exact: true }).getByRole("row").filter({ has: page.getByRole("rowheader", { name: row, exact: true }) }).getByRole("cell");
const weldTimes = readFileSync(join(root, "tests/browser/weld-times.csv"), "utf8");
const line = 'arrival = { rate = 0.8 } # counted\n[[station]]\nname = "mill"\nservice = { mean = 1 }\n';

test.use({ reducedMotion: "reduce", permissions: ["clipboard-read", "clipboard-write"] });

async function enter(within, name, value) {
  await field(within, name).fill(value);
  await field(within, name).press("Enter");
}

testInFull("a line with rework is built, fitted, mended two ways, and opens again from its link", async ({ page, site, otherComputer }) => {
  await page.goto(`${site}#/workbench`);
  await enter(page, "Arrival rate", "0,2");
  const means = { cut: 2, bend: 3, weld: 1, grind: 2.5, inspect: 1.5 };
  for (const [name, mean] of Object.entries(means)) {
    await button(page, "Add station").click();
    await expect(field(page, "Name")).toHaveValue(/^station/);
    await enter(page, "Name", name);
    await enter(page, "Mean time", String(mean));
  }
  await button(page, "Machine inspect").dragTo(button(page, "Machine weld"));
  await enter(page, "Share to weld", "0.2");
  // Jackson: each is an M/M/1 queue, and the last three are visited 1.25 times.
  const wip = Object.values(means).map((mean, index) => 0.2 * mean * (index < 2 ? 1 : 1.25)).reduce((sum, load) => sum + load / (1 - load), 0);
  await expect(cells(page, "Every method", "Jackson network").nth(1)).toHaveText(wip.toPrecision(4));
  await expect(page.getByText("The bottleneck is grind")).toBeVisible();

  await button(page, "Data").click();
  await page.getByLabel("Choose a data file").setInputFiles(upload("weld-times.csv", weldTimes));
  const minutes = [...weldTimes.matchAll(/(\d\d):(\d\d)/g)].map((match) => Number(match[1]) + match[2] / 60);
  const mean = minutes.reduce((sum, value) => sum + value) / minutes.length;
  await expect(cells(page, "Summary", "199").first()).toHaveText(mean.toPrecision(4));
  await expect(page.getByText("1 row was left out")).toBeVisible();
  await menu(page, "Use for").selectOption("weld");
  await button(page, "Use the fit").click();
  await button(page, "Results").click();
  await expect(page.getByText(`The bottleneck is weld, with a load of ${Math.round(25 * mean)}%.`)).toBeVisible();

  await button(page, "Experiments").click();
  await button(page, "Add scenario").click();
  await button(page, "Add scenario").click();
  const second = page.getByRole("group", { name: "Scenario 2" });
  await menu(second, "Change").selectOption("cut.service.mean");
  await enter(second, "To", "1.5");
  await menu(page, "Vary").selectOption("weld.service.scv");
  await enter(page.getByRole("group", { name: "Parameter 1" }), "Step", "0.2");
  await menu(page, "Least").selectOption("weld.servers");
  await enter(page, "Target", "35");
  const findings = async (page) => {
    await expect(cells(page, "Differences", "Fix 1 less as it is").last()).toHaveText("really lower", { timeout: 60_000 });
    await expect(page.getByText("For a mean flow time of at most 35, “weld: Machines” must be 2 or more.")).toBeVisible({ timeout: 60_000 });
    await expect(page.locator("[aria-label='Compare scenarios']")).toHaveAttribute("aria-busy", "false", { timeout: 60_000 });
    await expect(cells(page, "Differences", "Fix 2 less Fix 1").last()).toHaveText("really higher");
    return page.getByRole("group", { name: "Outcomes" }).innerText();
  };
  const before = await findings(page);
  const csv = await saved(page, () => page.getByRole("group", { name: "Outcomes" }).getByRole("button").click());
  expect(String(csv)).toMatch(/Fix 1,weld: Machines = 2,[\d.]+,[\d.]+\r\n/);

  await button(page, "Copy link").click();
  const other = await otherComputer();
  await other.goto(await page.evaluate(() => navigator.clipboard.readText()));
  await expect(text(other)).toHaveValue(await text(page).inputValue());
  await button(other, "Report").click();
  expect(await findings(other)).toBe(before);
  await expect(cells(other, "Summary", "199").first()).toHaveText(mean.toPrecision(4));
  await expect(other.locator("[data-view=sweep] svg")).toBeVisible();
});

test("a help desk is set up in the form, and the search finds the fewest servers for a service level", async ({ page, site }) => {
  await page.goto(`${site}#/workbench`);
  await text(page).fill(line.replace("0.8", "2"));
  await button(page, "mill").click();
  await enter(page, "Machines", "3");
  await page.getByText("Rules, patience and scrap").click();
  await enter(page, "Wait target", "0.2");
  await expect(text(page)).toHaveValue(/wait_target = 0.2/);
  // Erlang C with a load of 2: 4/9 of the jobs wait at three servers, and 4/23 at four.
  const serviceLevel = 1 - (4 / 9) * Math.exp(-0.2);
  await expect(cells(page, "Service and cost", "service level of mill, share").first()).toHaveText(serviceLevel.toPrecision(4));

  await button(page, "Experiments").click();
  await menu(page, "Measure").selectOption("mill.service_level");
  await menu(page, "Least").selectOption("mill.servers");
  await enter(page, "Target", "0.8");
  await expect(page.getByText(/at least 0.8, “mill: Machines” must be 4 or more/)).toBeVisible();
});

test("the floor and the timeline show setups, lots, batches, operators and jobs that give up", async ({ page, site }) => {
  await page.goto(`${site}#/workbench`);
  await text(page).fill(readFileSync(join(root, "examples/press-shop.toml"), "utf8"));
  await expect(page.locator(".shop .legend")).toContainText(/setup.*no operator/);
  await expect(page.locator(".floor .operators")).toContainText(/setter: \d of 1 busy/);
  const notes = page.locator(".floor .forming");
  for (const note of [/next lot: \d of 4/, /next batch: \d of 6/]) {
    await expect(async () => {
      await button(page, "Step").click();
      expect((await notes.allTextContents()).join()).toMatch(note);
    }).toPass({ intervals: [20] });
  }
});

test("a line is built by keyboard alone", async ({ page, site }) => {
  await page.goto(`${site}#/workbench`);
  const reach = async (control, key = "Tab") => {
    await expect(control).toBeVisible();
    for (let presses = 0; presses < 40 && !(await control.evaluate((element) => element === document.activeElement)); presses++) await page.keyboard.press(key);
    await expect(control).toBeFocused();
  };
  await reach(button(page, "Add station"));
  for (const [name, mean] of [["saw", "1.5"], ["mill", "0.9"]]) {
    await reach(button(page, "Add station"), "Shift+Tab");
    await page.keyboard.press("Enter");
    await reach(field(page, "Name"));
    await page.keyboard.type(name);
    await page.keyboard.press("Tab");
    await page.keyboard.type(mean);
    await page.keyboard.press("Enter");
  }
  await reach(button(page, "Connect"));
  await page.keyboard.press("Space");
  await reach(button(page, "Machine saw"));
  await page.keyboard.press("Enter");
  // A tenth goes back, so the loads are 5/6 and 1/2.
  const wip = cells(page, "Every method", "Jackson network").nth(1);
  await expect(wip).toHaveText("6.000");
  await page.keyboard.press("Control+z");
  await expect(wip).toHaveText((3 + 0.45 / 0.55).toPrecision(4));
});

test.describe("on a phone", () => {
  test.use({ viewport: { width: 360, height: 740 }, hasTouch: true, isMobile: true });

  test("a line is built by touch alone", async ({ page, site }) => {
    await page.goto(`${site}#/workbench`);
    for (const [name, mean] of [["saw", "1.5"], ["mill", "0.9"]]) {
      await button(page, "Add station").tap();
      await enter(page, "Name", name);
      await enter(page, "Mean time", mean);
    }
    await button(page, "Connect").tap();
    await button(page, "Machine saw").tap();
    const wip = cells(page, "Every method", "Jackson network").nth(1);
    await expect(wip).toHaveText("6.000");
    await button(page, "Undo").tap();
    await expect(wip).toHaveText((3 + 0.45 / 0.55).toPrecision(4));
  });
});

test("a long model stays in place while it is typed, and the keyboard reaches its last machine", async ({ page, site }) => {
  await page.goto(`${site}#/workbench`);
  const model = `arrival = { rate = 0.5 }\n${Array.from({ length: 60 }, (_, index) => `[[station]]\nservice = { mean = 1 }\nname = "m${index}"`).join("\n")}`;
  await text(page).fill(model);
  const [rows, machines] = [page.locator(".copy-of-text > div"), page.locator(".machine .picker")];
  await page.keyboard.press("ArrowLeft");
  await rows.last().evaluate((row) => row.scrollIntoView());
  await page.keyboard.type("x");
  await expect(button(page, "m59x")).toBeAttached();
  await page.evaluate(async () => { for (let frame = 0; frame < 2; frame++) await new Promise(requestAnimationFrame); });
  await expect(rows.last()).toBeInViewport();
  for (const changed of [`# a\n\n${model}`, model.replace("m7", 'm7"\n\n\nbuffer = "'), model]) {
    await text(page).fill(changed);
    await expect.poll(() => rows.allTextContents()).toEqual(changed.split("\n"));
  }
  await machines.first().focus();
  for (let index = 1; index < 60; index++) {
    await expect(button(page, `Machine m${index}`)).toBeAttached();
    await page.keyboard.press("Tab");
  }
  await expect(button(page, "Machine m59")).toBeFocused();
  await expect(button(page, "Machine m59")).toBeInViewport();
  expect(await machines.count()).toBeLessThan(60);
});

test("half-typed text and refused entries are kept, beside the last good results", async ({ page, site }) => {
  await page.goto(`${site}#/workbench`);
  await text(page).fill(line);
  await expect(button(page, "Undo")).toBeEnabled();
  await button(page, "Machine mill").click();
  await enter(page, "Machines", "-2");
  await expect(page.locator(".field .fault:not(:empty)")).toContainText("-2");
  await expect(field(page, "Machines")).toHaveValue("-2");
  await text(page).fill(`${line}buffer = `);
  await expect(page.locator(".problems li")).toContainText("line 5");
  await expect(cells(page, "Every method", "Kingman").nth(1)).toHaveText("4.000");
  await page.reload();
  await expect(text(page)).toHaveValue(`${line}buffer = `);
  await page.goto(`${site}#/workbench/damaged`);
  await expect(page.getByText(/^The link /)).toBeVisible();
  await expect(text(page)).toHaveValue(`${line}buffer = `);
});

test("pasted values are asked about, and can be replayed", async ({ page, site }) => {
  await page.goto(`${site}#/workbench`);
  await text(page).fill(line);
  await button(page, "Data").click();
  await field(page, "Pasted values").fill("<b>t</b>\n1,250\n1,000\n1,125");
  await button(page, "1.250").click();
  await expect(page.getByRole("heading", { name: "The times in “<b>t</b>”" })).toBeVisible();
  await button(page, "Replay the values").click();
  await expect(text(page)).toHaveValue(/# counted[^]*values = \[1.25, 1, 1.125\], replay = true/);
});

test("a lesson's lab opens at its present setting, and a grid is a heat map", async ({ page, site }) => {
  await page.goto(`${site}#/lesson/mm1`);
  await type(page, "Arrival rate", "0.6");
  await button(page, "Open in workbench").click();
  await expect(cells(page, "Every method", "Kingman").nth(1)).toHaveText("1.500");
  await button(page, "Experiments").click();
  await menu(page, "Vary").selectOption("arrival.rate");
  await menu(page, "And also").selectOption("arrival.scv");
  // At an scv of 1, the sixth of eleven, the flow time is 1 / (1 - 0.6).
  await expect(cells(page, "Heat map", "0.6").nth(5)).toHaveText("2.50");
  await menu(page, "And also").selectOption("");
  await button(page, "Undo").click();
  await expect(menu(page, "And also")).toHaveValue("arrival.scv");
  await page.setViewportSize({ width: 360, height: 740 });
  await expect.poll(() => page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
});

test("examples of the gallery run", async ({ page, site }) => {
  await page.goto(`${site}#/workbench`);
  await expect(menu(page, "New")).toBeVisible();
  const titles = (await menu(page, "New").locator("option").allTextContents()).slice(3).filter((_, index) => isThorough || index % 4 === 0);
  for (const label of titles) {
    await menu(page, "New").selectOption({ label });
    await expect(field(page, "Title")).toHaveValue(label);
    await expect(page.locator("[aria-label='Every method']:not(.stale) tbody tr").first()).toBeVisible({ timeout: 60_000 });
    expect(await page.locator(".showing").innerHTML()).not.toMatch(/NaN|\binf\b|Infinity/);
  }
});

test("a lesson that is opened after the workbench has a floor of its own", async ({ page, site }) => {
  await page.goto(`${site}#/workbench`);
  await button(page, "Add station").click();
  await expect(page.locator(".machine .picker")).toHaveCount(1);
  await page.getByRole("link", { name: "Lessons" }).click();
  await expect(page.locator(".machine")).toHaveCount(3);
  await expect(page.locator(".machine .picker")).toHaveCount(0);
});

test("two products with kanban and breakdowns play on the floor, and get an exact answer", async ({ page, site }) => {
  await page.goto(`${site}#/workbench`);
  await text(page).fill(`arrival = { rate = 0.45 }
most_backlog = 2
station = [
  { name = "cut", service = { mean = 1 }, stock = 1, cards = 1, breakdowns = { mttf = 30, mttr = 3 } },
  { name = "weld", servers = 2, service = { mean = 2 }, stock = 2, cards = 2 },
]
class = [{ name = "gate", share = 0.6, route = ["cut", "weld"] }, { name = "rail", share = 0.4, route = ["cut", "weld"] }]`);
  await expect(page.locator(".floor .store")).toHaveCount(2);
  await expect(cells(page, "Every method", "Markov chain").last()).toHaveText("exact");
  await expect(cells(page, "Every method", "Simulation").first()).toContainText("±");
  const fillRate = async (method) => parseFloat(await cells(page, "Every method", method).first().innerText());
  expect(await fillRate("Simulation")).toBeCloseTo(await fillRate("Markov chain"), 1);
});
