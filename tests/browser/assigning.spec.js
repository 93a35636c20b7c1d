import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { expect } from "@playwright/test";
import { parse } from "csv-parse/sync";
import { unzipSync, zipSync } from "fflate";
import { answer, choose, exercise, given, mm1Wait, signIn, smallestRack } from "./student.js";
import { button, program, saved, singleFile, test, upload } from "./support.js";
import { graded, link, makeAssignment, setTask, task } from "./teacher.js";

async function startLesson(page, address, id, name) {
  await page.goto(address);
  await signIn(page, id, name);
  await page.getByRole("link", { name: "The M/M/1 queue" }).click();
}

test("an assignment goes out to three students, comes back, and is regraded into a gradebook", async ({ page, otherComputer, site }, info) => {
  await makeAssignment(page, site, { without: ["overflow"] });
  await task(page, "more").getByRole("checkbox").check();
  await setTask(page, "wait", "Points", "2,5");
  await setTask(page, "wait", "Attempts", "2");
  await setTask(page, "rack", "Points", "3");
  await expect(page.getByText("4 exercises, worth 7.5 points.")).toBeVisible();
  const address = await link(page);
  const [first, second, third] = await Promise.all([1, 2, 3].map(() => otherComputer()));
  await startLesson(first, address, "s1001", "Student One");
  await startLesson(second, address, "S 1002", "=1+1");
  await startLesson(third, address, "s1003", "<b>x</b>");
  const asked = await Promise.all([first, second, third].map(async (each) => (await mm1Wait(exercise(each, 1))) && `${await given(exercise(each, 1))} ${await given(exercise(each, 2))}`));
  expect(new Set(asked).size).toBeGreaterThan(1);
  await expect(first.locator(".question")).toHaveCount(3);
  await expect(first.getByText("For the teacher")).toHaveCount(0);

  await button(first, "1.2").click();
  await expect(await answer(exercise(first, 1), (await mm1Wait(exercise(first, 1))).wait)).toHaveText(/^Correct/);
  await button(first, "Set up the lab").click();
  await exercise(first, 2).getByRole("slider").fill(String(smallestRack(...(await given(exercise(first, 2))))));
  await button(exercise(first, 2), "Check").click();
  await choose(exercise(first, 3), "the wait halves");
  await expect(first.getByText("7.5 of 7.5 points · all done")).toBeVisible();

  const { wait, minutes } = await mm1Wait(exercise(second, 1));
  await answer(exercise(second, 1), "abc");
  await expect(exercise(second, 1)).toContainText("2 attempts left");
  await answer(exercise(second, 1), wait + minutes);
  await expect(exercise(second, 1)).toContainText("1 attempt left");
  await answer(exercise(second, 1), wait);
  await choose(exercise(second, 3), "Nothing, since");
  await expect(button(exercise(second, 3), "Check")).toBeDisabled();
  await button(second, "Show the code").click();

  await choose(exercise(third, 3), "Nothing, since");
  const edited = JSON.stringify({ ...JSON.parse(await saved(third, "Save hand-in")), score: 7.5 });
  const own = await saved(first, "Save hand-in");
  const zip = zipSync({ "one_1_assignsubmission_file/a.json": own, "three_3_assignsubmission_file/c.json": Buffer.from(edited), "four.txt": Buffer.from("Sorry!") });
  const code = await second.getByLabel("Hand-in code").inputValue();
  await Promise.all([first, second, third].map((each) => each.close()));

  await page.reload();
  await page.getByRole("link", { name: "Grade" }).click();
  const dataTransfer = await page.evaluateHandle((bytes) => {
    const data = new DataTransfer();
    data.items.add(new File([new Uint8Array(bytes)], "class.zip"));
    return data;
  }, [...zip]);
  await page.getByRole("region", { name: "Hand-ins" }).dispatchEvent("drop", { dataTransfer });
  await graded(page, /^2 students/);
  await page.getByLabel("Choose hand-ins").setInputFiles(upload("again.json", own));
  await expect(page.getByText("1 was here already")).toBeVisible();
  await page.getByLabel("Hand-in codes").fill(`Here it is:\n${code}`);
  await page.getByRole("link", { name: "Assign" }).click();
  await page.reload();
  await page.getByRole("link", { name: "Grade" }).click();
  await graded(page, "3 students, with a mean of 3.3 out of 7.5 points.");
  await expect(page.getByRole("region", { name: "Left out" }).getByRole("listitem")).toHaveText([/four\.txt” holds no hand-in/, /again\.json” is a duplicate/]);
  await expect(page.getByText("c.json” says 7.5 points, but its answers earn 0")).toBeVisible();
  await expect(page.getByRole("region", { name: "Most missed" }).getByRole("row").nth(1)).toHaveText(/exercise 3.*33% 1 of 3.*2× Nothing, since/s);
  await expect(page.getByRole("region", { name: "Guesses" })).toContainText("100% 1 of 1");
  await expect(page.getByRole("cell", { name: "<b>x</b>" })).toBeVisible();
  const csv = await saved(page, "Save gradebook");
  expect(parse(csv, { bom: true, columns: true }).map((row) => [row.Student, row["SIS User ID"], row["Week 1"]])).toEqual([
    ["Student One", "s1001", "7.5"],
    ["'=1+1", "S1002", "2.5"],
    ["<b>x</b>", "s1003", "0"],
  ]);

  const [zipFile, codeFile, csvFile] = ["class.zip", "code.txt", "grades.csv"].map((name) => info.outputPath(name));
  writeFileSync(zipFile, zip);
  writeFileSync(codeFile, code);
  execFileSync(program, ["grade", address, zipFile, codeFile, "--csv", csvFile], { stdio: "pipe" });
  expect(readFileSync(csvFile)).toEqual(csv);
});

test("a student keeps their numbers when the assignment is edited, or their ID is spelled otherwise", async ({ page, site }) => {
  await makeAssignment(page, site, { without: ["overflow"] });
  await startLesson(page, await link(page), "AB 123");
  const { wait } = await mm1Wait(exercise(page, 1));
  const numbers = await given(exercise(page, 1));
  await answer(exercise(page, 1), wait);
  await page.goto(`${site}#/teach`);
  await task(page, "overflow").getByRole("checkbox").check();
  await page.getByRole("checkbox", { name: "Why queues form" }).check();
  await page.goto(await link(page));
  await button(page, "Not you?").click();
  await signIn(page, "someone else");
  await expect(page.getByText("0 of 8 points")).toBeVisible();
  await button(page, "Not you?").click();
  await signIn(page, " ab123");
  await expect(page.getByText("1 of 8 points")).toBeVisible();
  await page.getByRole("link", { name: "The M/M/1 queue" }).click();
  await expect(exercise(page, 1).getByRole("status")).toHaveText(/^Correct/);
  expect(await given(exercise(page, 1))).toEqual(numbers);
});

test("a solution shows from the day that the lecturer has set", async ({ page, site }) => {
  await makeAssignment(page, site);
  await page.getByRole("combobox", { name: "Solutions show" }).selectOption({ label: "from a day that you set" });
  const day = page.getByLabel("From", { exact: true });
  expect(Date.parse(await day.inputValue())).toBeGreaterThan(Date.now() + 7 * 864e5);
  await day.fill("2020-01-15");
  await expect(page.getByText("The solutions are open now.")).toBeVisible();
  await day.fill("2099-01-15");
  await startLesson(page, await link(page), "s1");
  const card = exercise(page, 4);
  await choose(card, "Nothing, since");
  await expect(card).toContainText("No attempts left. The solution shows from 2099-01-15.");
  await page.clock.setFixedTime("2099-01-15T12:00");
  await page.reload();
  await button(card, "Show the solution").click();
  await expect(card.locator(".solution")).toBeVisible();
});

test("bad settings and damaged links are explained", async ({ page, site }) => {
  await makeAssignment(page, site);
  await setTask(page, "wait", "Points", "many");
  await expect(task(page, "wait").getByRole("alert")).toHaveText("Points must be a number, not “many”.");
  await expect(page.getByText("4 exercises, worth 4 points.")).toBeVisible();
  const address = await link(page);
  await page.goto(address.slice(0, -9));
  await expect(page.getByRole("alert")).toContainText("was cut short");
});

for (const source of ["site", "single file"]) {
  test(`the ${source} saves an assignment as one page, which works offline and opens again for grading`, async ({ page, otherComputer, site }, info) => {
    const lab = source === "site" ? site : singleFile;
    await makeAssignment(page, lab, { title: "</script><b>Week</b> & 1" });
    const file = info.outputPath("week.html");
    writeFileSync(file, await saved(page, "Save HTML"));
    const other = await otherComputer({ offline: true });
    await other.goto(pathToFileURL(file).href);
    await expect(other.getByRole("heading", { level: 1 })).toHaveText("</script><b>Week</b> & 1");
    await signIn(other, "s1");
    await answer(exercise(other, 1), (await mm1Wait(exercise(other, 1))).wait);
    const handIn = await saved(other, "Save hand-in");
    await other.goto(`${singleFile}#/teach/grade`);
    await other.getByLabel("Open a file").setInputFiles(file);
    await other.getByLabel("Choose hand-ins").setInputFiles(upload("s1.json", handIn));
    await graded(other, "1 student, with a mean of 1.0 out of 4 points.");
  });
}

test("the Moodle bank is well-formed XML, with many variants of each exercise", async ({ page, site }) => {
  await makeAssignment(page, site, { title: "A & B / <C>" });
  await page.getByRole("checkbox", { name: "Two machines" }).check();
  const questions = await page.evaluate((xml) => {
    const bank = new DOMParser().parseFromString(xml, "application/xml");
    if (bank.querySelector("parsererror")) throw new Error(bank.querySelector("parsererror").textContent);
    return [...bank.querySelectorAll("quiz > question")].map((question) => ({
      type: question.getAttribute("type"),
      name: question.querySelector("text").textContent,
      right: [...question.querySelectorAll("answer[fraction='100'] > text")].map((text) => text.textContent),
    }));
  }, String(await saved(page, "Save Moodle XML")));
  expect(questions[0].name).toBe("$course$/top/A & B // <C>/The M//M//1 queue, exercise 1 (1 point)");
  expect(questions.filter(({ type }) => type === "category")).toHaveLength(8);
  expect(questions.filter(({ type, right }) => type !== "category" && right.length === 0)).toEqual([]);
  const variants = (name) => questions.filter((question) => question.name.includes(`${name}, variant`));
  expect(variants("queue, exercise 1").length).toBeGreaterThan(30);
  expect(variants("queue, exercise 4")).toMatchObject([{ type: "multichoice", right: ["The WIP stays the same, and the wait halves."] }]);
  expect(variants("buffer, exercise 3")[0].type).toBe("shortanswer");
  expect(Object.keys(unzipSync(await saved(page, "Save Canvas QTI")))).toEqual(["imsmanifest.xml", "quiz.xml"]);
});

test("a printed sheet has a student's own numbers, and its key their answers", async ({ page, site }) => {
  await makeAssignment(page, site);
  const address = await link(page);
  await page.getByLabel("Student IDs").fill("s1001\tStudent One\n\ns1002\tStudent Two\n");
  await button(page, "Sheets and key").click();
  await expect(page.locator(".page h2")).toHaveText(["Week 1", "Week 1", "Key: Week 1", "Key: Week 1"]);
  const [sheet, key] = [1, 3].map((index) => page.locator(".page").nth(index).locator("> ol > li"));
  const [numbers, { wait }] = [await given(sheet.first()), await mm1Wait(sheet.first())];
  expect(parseFloat(await key.first().locator("b").first().textContent())).toBeCloseTo(wait, 1);
  const options = await sheet.last().locator("li").allTextContents();
  await expect(key.last().locator("b").first()).toContainText(`(${"abcd"[options.findIndex((option) => option.includes("the wait halves"))]})`);
  await page.emulateMedia({ media: "print" });
  await expect(page.locator(".whose").first()).toHaveCSS("display", "table-header-group");
  await expect(page.locator(".key-page").last()).toHaveCSS("break-before", "page");
  await page.emulateMedia({ media: null });
  await startLesson(page, address, "s1002");
  await mm1Wait(exercise(page, 1));
  expect(await given(exercise(page, 1))).toEqual(numbers);
});

test("a classmate's link shows no guess, and raised attempts bring a student back to their own numbers", async ({ page, site }) => {
  await makeAssignment(page, site);
  await task(page, "more").getByRole("checkbox").check();
  await setTask(page, "wait", "Attempts", "1");
  await page.goto(`${await link(page)}/mm1?guess.more=1`);
  await signIn(page, "s1");
  const card = exercise(page, 1);
  const { wait } = await mm1Wait(card);
  await expect(page.locator(".reveal")).toBeHidden();
  await answer(card, "-1");
  await button(card, "Another like this").click();
  await expect(card).toContainText("For practice");
  await page.goto(`${site}#/teach`);
  await setTask(page, "wait", "Attempts", "2");
  await page.goto(`${await link(page)}/mm1`);
  await expect(await answer(card, wait)).toHaveText(/^Correct/);
  await expect(page.getByText("1 of 5 points")).toBeVisible();
});
