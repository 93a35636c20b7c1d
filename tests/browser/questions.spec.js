import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "@playwright/test";
import { expectAccessible } from "./axe.js";
import { answer, exercise, given, signIn } from "./student.js";
import { button, root, saved, shown, slider, test, upload } from "./support.js";
import { graded, link } from "./teacher.js";

const PRESS = readFileSync(join(root, "tests/stored/format-1-parts.md"), "utf8");
const DRAWING = {
  name: "lathe.svg",
  mimeType: "image/svg+xml",
  buffer: Buffer.from(`<svg xmlns="http://www.w3.org/2000/svg" width="200" height="60" onload="fetch('loaded')"><image href="loaded.png"/><rect x="9" y="9" width="180" height="40" fill="#567"/></svg>`),
};
const group = (page, name) => page.getByRole("group", { name, exact: true });
const field = (place, name) => place.getByRole("textbox", { name, exact: true });
const command = (place, name, label) => place.getByRole("combobox", { name, exact: true }).selectOption({ label });
const versions = (page) => page.getByRole("region", { name: "Students’ versions" });

async function enter(place, name, text) {
  await field(place, name).fill(text);
  await field(place, name).press("Enter");
}

async function openPress(page, site) {
  await page.goto(`${site}#/teach/write`);
  await page.getByLabel("Open a file").setInputFiles(upload("press.md", PRESS));
  await expect(button(page, "Question 1")).toBeVisible();
}

async function asStudent(otherComputer, address, id) {
  const student = await otherComputer();
  await student.goto(address);
  await signIn(student, id);
  await student.getByRole("link", { name: /Exercise 1/ }).click();
  return student;
}

async function grade(page, student) {
  const handIn = await saved(student, "Save hand-in");
  await page.getByRole("link", { name: "Grade" }).click();
  await page.getByLabel("Choose hand-ins").setInputFiles(upload("s1.json", handIn));
}

test("a question in three parts is written by the form, assigned, answered with a mistake carried through, and graded", async ({ page, otherComputer, site }) => {
  const requests = [];
  page.on("request", (request) => requests.push(request.url()));
  await page.goto(`${site}#/teach/write`);
  await button(page, "Write a question").click();
  await field(group(page, "Question"), "Text").fill("A lathe gets 30 parts an hour and needs 1.2 minutes for each. All times are exponential.");
  await button(page, "30 parts").click();
  await button(page, "1.2 minutes").click();
  await field(page, "parts: to").fill("40");
  await page.getByLabel("Add a picture").setInputFiles(DRAWING);
  await button(page, "Put it in the text").click();
  await expect(page.getByText("Describe the picture first")).toBeVisible();
  await enter(page, "Description, for those who cannot see it", "The lathe");

  await button(page, "Build a model").click();
  await button(page, "mill").click();
  await enter(page.getByRole("region", { name: "Build" }), "Name", "lathe");
  await command(page, "Let the model follow a number", "Arrival rate");
  await field(page, "Set Arrival rate to").fill("parts / 60");
  await command(page, "Take the answer from the model", "lathe: Utilization");
  await expect(versions(page)).toContainText("“minutes” varies, but no answer changes with it");
  await command(page, "Let the model follow a number", "lathe: Mean time");
  await field(page, "Set lathe: Mean time to").fill("minutes");
  await page.getByLabel("Show the floor in the question").check();

  await command(page, "Add a part", "A number to calculate");
  await command(page, "Add a part", "A number to calculate");
  const parts = [
    ["a", String.raw`What is the load $\rho$?`, undefined, "1"],
    ["b", "What is the mean wait?", "a / (1 - a) * minutes", "2"],
    ["c", "How many parts wait?", "b * parts / 60", "3"],
  ];
  for (const [letter, text, formula, points] of parts) {
    const part = group(page, `Part (${letter})`);
    await field(part, "Text").fill(text);
    if (formula) await field(part, "Answer").pressSequentially(formula);
    await field(part, "Points").fill(points);
  }
  await expect(versions(page).locator(".expected")).toHaveCount(15);
  await expect(versions(page)).toHaveAttribute("aria-busy", "false");
  await expect(versions(page).getByRole("list", { name: "Errors and warnings" })).toHaveText("");
  await expectAccessible(page, "light");

  await button(page, "Assign it").click();
  await expect(page.getByText("1 exercise, worth 6 points.")).toBeVisible();
  await page.getByLabel("A wrong attempt costs").selectOption("0.25");
  await page.getByLabel("Instructions").fill("Work <alone>.");
  await expect(page.getByText("In Canvas: Each part becomes a question of its own")).toBeVisible();

  const student = await asStudent(otherComputer, await link(page), "s1");
  const card = exercise(student, 1);
  await expect(student.getByText("Work <alone>.")).toBeVisible();
  await expect(card.getByRole("img", { name: "The lathe" })).toHaveJSProperty("naturalWidth", 200);
  await expect(card.getByRole("img", { name: /lathe has 1 machine/ })).toBeVisible();
  await expect(group(card, "Part (a)")).toContainText("ρ");
  const [perHour, minutes] = await given(card);
  await expect(await answer(group(card, "Part (a)"), "0.2")).toHaveText(/^Not yet/);
  const wait = (0.2 / 0.8) * minutes;
  await expect(await answer(group(card, "Part (b)"), wait)).toHaveText(/^Correct.*follows from your answer to \(a\)/);
  await expect(await answer(group(card, "Part (c)"), 99)).toHaveText(/^Not yet/);
  await expect(await answer(group(card, "Part (c)"), (wait * perHour) / 60)).toHaveText(/^Correct/);
  await expect(button(card, "Show the solution")).toBeHidden();
  await student.reload();
  await expect(field(group(card, "Part (b)"), "Answer")).toHaveValue(String(wait));
  // Nothing for (a), 2 for (b), and three quarters of 3 for (c).
  await expect(student.getByRole("region", { name: "Hand in" })).toContainText("4.25 of 6 points");
  await grade(page, student);
  await expect(page.getByRole("region", { name: "Scores" }).locator("tbody td")).toHaveText(["", "4.25", "", "1", "×", "✓", "2.25"]);
  expect(requests.filter((url) => url.startsWith("http") && url.includes("loaded"))).toEqual([]);
});

test("several options are ticked, and a written answer is revised and then marked", async ({ page, otherComputer, site }) => {
  await openPress(page, site);
  await button(page, "Assign it").click();
  await expect(page.getByText("The reported score has no points for written answers.")).toBeVisible();
  const student = await asStudent(otherComputer, await link(page), "s1");
  const [options, written] = ["d", "e"].map((letter) => group(student, `Part (${letter})`));
  for (const label of ["Steadier times", "More parts", "A faster press", "More parts"]) await options.getByLabel(label).click();
  await button(options, "Check").click();
  await expect(options.getByRole("status")).toHaveText(/^Correct/);
  await field(written, "Answer").fill("Chance.");
  await button(written, "Save answer").click();
  await expect(written.getByRole("status")).toHaveText(/^Saved/);
  await field(written, "Answer").fill("Parts come <b>in clusters</b>.");
  await expect(written.getByRole("status")).toHaveText("Not saved yet.");
  await expectAccessible(student, "dark");
  await grade(page, student);

  await graded(page, "1 student, with a mean of 1.0 out of 11 points.");
  await expect(page.getByRole("region", { name: "Written answers" })).toContainText("Parts come <b>in clusters</b>.");
  await button(page, "mark").click();
  await page.keyboard.type("5\n");
  await expect(page.getByText("The points must lie between 0 and 4")).toBeVisible();
  await enter(page, "Points, of 4", "2,5");
  await graded(page, "1 student, with a mean of 3.5 out of 11 points.");
  await expectAccessible(page, "light");
  await page.getByRole("link", { name: "Assign" }).click();
  await button(page, "Sheets and key").click();
  await expect(page.locator(".page").first().locator(".part")).toHaveCount(5);
});

test("the form and the text follow each other, also across tabs, and a half-written question is kept", async ({ page, context, site }) => {
  await openPress(page, site);
  await expect(page.getByLabel("Lesson source")).not.toHaveValue(/base64/);
  await page.getByLabel("Lesson source").fill((await page.getByLabel("Lesson source").inputValue()).replace("Use the load.", "Use (a)."));
  await button(page, "Question 1").click();
  await expect(field(page, "Hint 1")).toHaveValue("Use (a).");
  await expect(versions(page).getByRole("img", { name: /A press above/ })).toBeVisible();
  await field(page, "parts: step").fill("");
  await field(page, "parts: step").pressSequentially("2.50");
  await expect(field(page, "parts: step")).toHaveValue("2.50");

  await button(page, "Remove part (e)").click();
  await field(group(page, "Part (b)"), "Answer").fill("load / (1 -");
  await expect(versions(page)).toContainText("Part (b), Answer:");
  await button(page, "Undo").click();
  await expect(group(page, "Part (e)")).toBeVisible();
  const other = await context.newPage();
  await other.goto(`${site}#/teach/write?question=0`);
  await expect(field(group(other, "Part (b)"), "Answer")).toHaveValue("load / (1 -");
  await field(group(other, "Part (b)"), "Answer").fill("load");
  await expect(field(group(page, "Part (b)"), "Answer")).toHaveValue("load");
  expect(String(await saved(page, "Save file"))).toMatch(/step = 2\.5 [^]*# with a single backslash[^]*base64/);
});

test("a large photograph is made smaller, and its lesson goes out as a file", async ({ page, site }) => {
  await openPress(page, site);
  await button(page, "Question 1").click();
  const chooser = group(page, "Question").getByLabel("Add a picture");
  await chooser.setInputFiles({ name: "notes.png", mimeType: "image/png", buffer: Buffer.from("no picture") });
  await expect(page.getByText("“notes.png” is not a picture")).toBeVisible();
  const photograph = await page.evaluate(() => {
    const canvas = Object.assign(document.createElement("canvas"), { width: 2400, height: 1600 });
    const context = canvas.getContext("2d");
    for (let index = 0; index < 9600; index++) {
      context.fillStyle = `hsl(${(index * index) % 359} 40% 60%)`;
      context.fillRect((index % 120) * 20, Math.floor(index / 120) * 20, 19, 19);
    }
    return canvas.toDataURL("image/jpeg", 1).split(",")[1];
  });
  await chooser.setInputFiles({ name: "shop.jpg", mimeType: "image/jpeg", buffer: Buffer.from(photograph, "base64") });
  await enter(page, "Description, for those who cannot see it", "The shop");
  await expect(versions(page).getByRole("img", { name: "The shop" })).toBeVisible();
  page.once("dialog", (dialog) => dialog.accept());
  expect(String(await saved(page, "Open as a student"))).toContain('<script id="assignment"');
  await button(page, "Assign it").click();
  await expect(page.getByText("too large for a link")).toBeVisible();
  await expect(field(page, "Link")).toBeHidden();
});

test("questions are found, copied and handed to a colleague", async ({ page, otherComputer, site }) => {
  await openPress(page, site);
  await page.getByRole("link", { name: "Questions" }).click();
  await command(page, "Kind", "In parts");
  await page.getByRole("combobox", { name: "Lesson" }).selectOption("press");
  await button(page, "Tick all found").click();
  await command(page, "Kind", "Design");
  await command(page, "Lesson", "The M/M/1 queue");
  await page.getByRole("checkbox").check();
  await expect(page.getByRole("status").filter({ hasText: "found" })).toHaveText("1 question found, 2 ticked");
  await expectAccessible(page, "light");
  const colleague = await otherComputer();
  await colleague.goto(`${site}#/teach/write`);
  await colleague.getByLabel("Open a file").setInputFiles(upload("questions.zip", await saved(page, "Save the ticked as a file")));
  await expect(colleague.getByLabel("Draft").locator("option")).toHaveText(["mm1-questions", "press-questions"]);

  await button(page, "Copy and change").click();
  await expect(field(page, "Goal 1")).not.toHaveValue("");
  await expect(versions(page).locator(".expected")).toHaveCount(5);
  await page.goBack();
  await expect(page.getByRole("checkbox")).toBeChecked();
  await command(page, "Lesson", "All");
  await field(page, "Words").fill("rack");
  await expect(button(page, "Change")).toBeVisible();
});

test("a project becomes a lesson whose ticked parameters are sliders", async ({ page, site }) => {
  await page.goto(`${site}#/teach/write`);
  await button(page, "Start a blank lesson").click();
  await page.getByRole("link", { name: "Workbench" }).click();
  await command(page, "New", "An empty floor");
  await button(page, "Add station").click();
  await button(page, "Make a lesson of this").click();
  await page.getByRole("checkbox", { name: "Arrival rate" }).check();
  const preview = page.getByRole("region", { name: "Preview" });
  await slider(preview, "Arrival rate").fill("0.75");
  await expect(shown(preview, "exact")).toHaveText("4.00");
  await command(page, "Curve over", "Arrival rate");
  await expect(preview.locator(".view[data-view=curve]")).toBeVisible();
});
