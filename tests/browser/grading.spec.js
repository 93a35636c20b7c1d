import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "@playwright/test";
import { parse } from "csv-parse/sync";
import { button, root, saved, test, upload } from "./support.js";
import { graded, setTask, task } from "./teacher.js";

const stored = (name) => readFileSync(join(root, `tests/stored/format-1-${name}`), "utf8");
/** Half a point for a prediction, and one for `half` at the second attempt. */
const handIn = (id, name) => upload(`${name}.json`, stored("hand-in.json").replace("S 1001", id).replace("Student One", name));
const ROSTER = "First name;Last name;ID number\nStudent;One;S1001\nStudent;Two;S1002\nStudent;Three;S1003\nStudent;Four;S1004\n";

async function startGrading(page, site, handIns) {
  await page.goto(`${site}#/teach/grade`);
  await page.getByLabel("Open a file").setInputFiles(upload("week.json", stored("assignment.json")));
  await expect(page.getByText("First choose the assignment")).toBeHidden();
  await page.getByLabel("Choose hand-ins").setInputFiles(handIns);
}

test("a lecturer settles a clash and a mistyped ID, overrides a score, and finds it all in another browser", async ({ page, context, otherComputer, site }) => {
  await startGrading(page, site, [handIn("s1001", "Student One"), handIn("s1001", "Student Two"), handIn("s1030", "Student Three")]);
  await page.getByLabel("Choose a roster").setInputFiles(upload("notes.txt", "Dear all"));
  await expect(page.getByRole("region", { name: "Roster" })).toContainText("“notes.txt” is not a roster");
  await page.getByLabel("Choose a roster").setInputFiles(upload("class.csv", ROSTER));
  await expect(page.getByText("leaves out 1 score")).toBeVisible();
  const other = await context.newPage();
  await other.goto(`${site}#/teach/grade`);

  const [toDecide, dialog] = [page.getByRole("region", { name: "For you to decide" }), page.getByRole("dialog")];
  await toDecide.getByRole("button", { name: "s1030" }).click();
  await button(dialog, "Count for Student Three (S1003)").click();
  await expect(dialog).toBeHidden();
  await toDecide.getByRole("button", { name: "S1001" }).click();
  await dialog.getByRole("listitem").filter({ hasText: "Student Two" }).getByLabel("Another ID").fill("s1002");
  await page.keyboard.press("Enter");
  await expect(dialog.getByRole("listitem")).toHaveCount(1);
  await button(dialog, "Leave it out").click();
  await expect(dialog.getByRole("heading", { level: 2 })).toHaveText("Student One (S1001): no score");
  await dialog.getByLabel("Score").fill("6,5");
  await dialog.getByLabel("Remark").fill("<b>oral</b>");
  await button(dialog, "Set the score").click();
  await button(dialog, "Close").click();
  await expect(toDecide).toBeHidden();
  await expect(page.getByRole("region", { name: "No hand-in" }).getByRole("listitem")).toHaveText(["Student Four (S1004)"]);

  const summary = "3 students, with a mean of 3.2 out of 7.5 points.";
  await graded(other, summary);
  const rows = parse(await saved(other, "Save gradebook"), { bom: true, columns: true });
  expect(rows.map((row) => `${row["SIS User ID"]} ${row["Week 1"]}`)).toEqual(["S1001 6.5", "S1002 1.5", "S1003 1.5"]);
  const elsewhere = await otherComputer();
  const file = upload("week-1.grading.json", await saved(other, "Save grading"));
  await elsewhere.goto(`${site}#/teach/grade`);
  for (const chooser of ["Open a file", "Choose hand-ins"]) {
    await elsewhere.evaluate(() => localStorage.clear());
    await elsewhere.reload();
    await elsewhere.getByLabel(chooser).setInputFiles(file);
    await graded(elsewhere, summary);
    await expect(elsewhere.getByText("the score is set to 6.5, as in the file")).toBeVisible();
  }
});

test("a correction shows whose points it changes before it is made, and can be undone", async ({ page, site }) => {
  await startGrading(page, site, [handIn("s1001", "Student One")]);
  await graded(page, /1\.5 out of/);
  await page.getByRole("link", { name: "Assign" }).click();
  const proposal = page.getByRole("region", { name: "Change to confirm" });
  await setTask(page, "half", "Attempts", "1");
  await expect(proposal).toContainText("Student One (s1001): from 1.5 to 0.5");
  await expect(button(page, "Save HTML")).toBeDisabled();
  await button(page, "Keep it as it was").click();
  await expect(task(page, "half").getByLabel("Attempts")).toHaveValue("2");

  await page.getByRole("checkbox", { name: "Quiz" }).uncheck();
  await button(page, "Make the change").click();
  await expect(page.getByText("4 exercises, worth 6.5 points.")).toBeVisible();
  await expect(page.getByText("since you gave it out")).toBeVisible();
  await button(page, "Undo").click();
  await expect(proposal).toContainText("from 0.5 to 1.5");
  await button(page, "Make the change").click();
  await setTask(page, "half", "Attempts", "3");
  await expect(button(page, "Save HTML")).toBeEnabled();

  await page.getByLabel("Title").fill("Übung 1");
  await page.getByLabel("Due (optional)").fill("2027-01-08");
  const [download] = await Promise.all([page.waitForEvent("download"), button(page, "Save assignment").click()]);
  expect(download.suggestedFilename()).toBe("übung-1.assignment.json");
  await page.getByRole("link", { name: "Grade" }).click();
  await expect(page.getByRole("row", { name: "Student One" })).toContainText("late");
  await page.getByRole("link", { name: "Assign" }).click();
  await expect(page.getByLabel("Title")).toHaveValue("Übung 1");
  page.once("dialog", (dialog) => dialog.accept());
  await page.getByLabel("Open a file").setInputFiles(upload("week.json", stored("assignment.json")));
  await expect(page.getByLabel("Title")).toHaveValue("Week 1");
});
