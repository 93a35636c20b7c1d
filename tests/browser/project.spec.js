// A term project: from a file to a report.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "@playwright/test";
import { getDocumentProxy } from "unpdf";
import { button, root, test, upload } from "./support.js";

const field = (within, name) => within.getByRole("textbox", { name, exact: true });
const menu = (within, name) => within.getByRole("combobox", { name, exact: true });
const group = (page, name) => page.getByRole("group", { name, exact: true });
const cells = (page, table, row) => group(page, table).getByRole("row").filter({ has: page.getByRole("rowheader", { name: row, exact: true }) }).getByRole("cell");
const drop = (page, file) => page.getByLabel("Choose a data file").setInputFiles(file);
const log = join(root, "docs/project/shop-log.csv");

async function enter(within, name, value) {
  await field(within, name).fill(value);
  await field(within, name).press("Enter");
}

async function openModel(page, site, model) {
  await page.goto(`${site}#/workbench`);
  await field(page, "Model text").fill(model);
}

test("the sentence changes how a file is read, and a fit is converted when it is used", async ({ page, site }) => {
  await openModel(page, site, 'arrival = { rate = 0.1 }\n[[station]]\nname = "mill"\nservice = { mean = 1 }\n');
  await button(page, "Data").click();
  const rows = [60, 120, 180, 240].flatMap((seconds) => [`mill,${seconds}`, "saw,30"]);
  await drop(page, upload("times.csv", ["Station,Time (seconds)", ...rows].join("\n")));
  await expect(cells(page, "Summary", "8").first()).toHaveText("1.500");
  const sentence = group(page, "How the file is read");
  await menu(sentence, "Filter 1").selectOption({ label: "rows where Station is mill" });
  await menu(sentence, "Unit of the result").selectOption({ label: "seconds" });
  await expect(cells(page, "Summary", "4").first()).toHaveText("150.0");
  await button(page, "Use the fit").click();
  await expect(field(page, "Model text")).toHaveValue(/service = \{ mean = 2.5,/);
  await menu(sentence, "Filter 1").selectOption({ label: "rows where Station is saw" });
  await expect(cells(page, "Summary", "4").first()).toHaveText("30.00");
  await page.reload();
  await button(page, "Report").click();
  await expect(group(page, "Fit")).toHaveCount(2);
  await expect(page.locator(".report")).toContainText("used for mill");
});

test("a log becomes a project, and stands beside the model while that is mended", async ({ page, site }) => {
  await page.goto(`${site}#/workbench`);
  await expect(page.locator(".gallery .picture").first()).toBeVisible();
  await drop(page, log);
  await menu(page, "Arrival").selectOption({ label: "“Released”" });
  await expect(page.getByRole("region", { name: "The shop in the log" })).toContainText("setups");
  await button(page, "Make a project of it").click();
  const comparison = page.getByRole("region", { name: "The log beside the model" });
  await expect(comparison).toContainText("may be breakdowns");
  await button(page, "weld").click();
  await enter(page, "Time to failure", "730");
  await enter(page, "Name", "braze");
  await expect(cells(page, "Log and model", "braze: load").first()).toHaveText("0.787");
  await expect(comparison).not.toContainText("may be breakdowns");
  await button(page, "Whole model").click();
  await menu(page, "Unit of time").selectOption("second");
  await expect(cells(page, "Log and model", "flow time").last()).toHaveText("differs");
});

test("a refused choice does not stay in its menu", async ({ page, site }) => {
  await openModel(page, site, 'arrival = { rate = 0.1 }\n[[station]]\nname = "mill"\nservice = { mean = 1 }\nstock = 2\n');
  await menu(page, "Jobs come from").selectOption("pallets");
  await expect(page.locator(".workbench > .fault")).not.toBeEmpty();
  await expect(menu(page, "Jobs come from")).toHaveValue("arrivals");
});

test("the search for the cheapest design can be stopped, and finds the optimum", async ({ page, site }) => {
  await openModel(page, site, 'arrival = { rate = 2 }\ncosts = { wip = 2 }\n[[station]]\nname = "mill"\nservers = 3\nservice = { mean = 1 }\ncost = 1\n');
  await button(page, "Experiments").click();
  await menu(page, "Count").selectOption({ label: "mill: Machines" });
  // Erlang C with a load of 2: 8/9 of a job waits at three machines, and 4/23 at four.
  const [now, best] = [3 + 2 * (2 + 8 / 9), 4 + 2 * (2 + 4 / 23)];
  const card = page.getByRole("region", { name: "Does it pay?" });
  await expect(card).toContainText(`“mill: Machines” = 4. It costs ${best.toPrecision(4)} per minute. The change pays: it saves ${(now - best).toPrecision(4)}`);

  await field(page, "Model text").fill(readFileSync(join(root, "docs/project/shop.toml"), "utf8"));
  await menu(page, "Count").selectOption("weld.servers");
  await menu(page, "And the count").selectOption("oven.batch.most");
  await expect(card.getByRole("progressbar")).toBeVisible();
  await button(card, "Stop").click();
  await expect(card).toHaveAttribute("aria-busy", "false");
  await expect(group(card, "Designs")).toHaveCount(0);
});

/** Each piece of text, with its place in points, and its distance from the nearer side of its page. */
async function printed(page, format) {
  const document = await getDocumentProxy(new Uint8Array(await page.pdf({ format })));
  const pieces = [];
  for (let number = 1; number <= document.numPages; number++) {
    const sheet = await document.getPage(number);
    for (const { str, transform, width } of (await sheet.getTextContent()).items.filter((item) => item.str.trim())) {
      const across = transform[1] === 0 ? width : 0;
      pieces.push({ text: str, sheet: number, left: transform[4], right: transform[4] + across, y: transform[5], margin: Math.min(transform[4], sheet.view[2] - transform[4] - across) });
    }
  }
  return pieces;
}

test("a report with eight stations and a heat map prints whole, and never before it is ready", async ({ page, site }) => {
  const names = ["receiving", "laser cutting", "press brake", "spot welding", "grinding", "powder coat", "assembly", "final test"];
  const stations = names.map((name, index) => `[[station]]\nname = "${name}"\nservice = { mean = ${1 + index / 20} }\n`);
  await openModel(page, site, `title = "Cabinets"\narrival = { rate = 0.4 }\n${stations.join("")}`);
  await button(page, "Experiments").click();
  await menu(page, "Vary").selectOption("arrival.rate");
  await menu(page, "And also").selectOption("final test.service.mean");
  await enter(group(page, "Parameter 1"), "From", "0.52");
  await enter(group(page, "Parameter 2"), "Step", "0.05");
  await button(page, "Report").click();
  await field(page, "Recommendation").fill("Buy <b>nothing</b>.");
  await expect(button(page, "Print")).toBeVisible({ timeout: 90_000 });

  const figures = await page.locator(".report .flowing td, .report .picture text").allTextContents();
  expect(await page.locator(".heat td").count()).toBe(3 * 21);
  for (const format of ["A4", "Letter"]) {
    const pieces = await printed(page, format);
    const text = pieces.map((piece) => piece.text).join("").replaceAll(" ", "");
    expect([...figures, ...names, "Buy <b>nothing</b>."].filter((wanted) => !text.includes(wanted.replaceAll(" ", "")))).toEqual([]);
    expect(pieces.filter((piece) => piece.margin < 36)).toEqual([]);
    // A label with a halo is printed twice.
    const overlap = (a, b) => a.text !== b.text && a.sheet === b.sheet && Math.abs(a.y - b.y) < 4 && Math.min(a.right, b.right) - Math.max(a.left, b.left) > 2;
    expect(pieces.filter((piece) => pieces.some((other) => overlap(piece, other)))).toEqual([]);
  }
  await page.emulateMedia({ media: "print" });
  const cutOff = await page.locator(".report div:visible").evaluateAll((elements) => {
    const overflows = (element) => element.scrollWidth > element.clientWidth + 1 || element.scrollHeight > element.clientHeight + 1;
    return elements.filter((element) => getComputedStyle(element).overflow !== "visible" && overflows(element)).map((element) => element.className);
  });
  expect(cutOff).toEqual([]);

  await page.emulateMedia({ media: null });
  await field(page, "Model text").fill("arrival = ");
  await expect(button(page, "Print")).toBeHidden();
  expect((await printed(page, "A4")).map((piece) => piece.text).join("").replaceAll(" ", "")).toMatch(/^Theresultsarenotfinished[^\d]*$/);
});
