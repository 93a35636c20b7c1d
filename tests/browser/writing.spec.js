import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { expect } from "@playwright/test";
import { answer, exercise, signIn } from "./student.js";
import { button, program, saved, shown, test, upload } from "./support.js";
import { link } from "./teacher.js";

const SMALLEST = '+++\ntitle = "Quiz"\n+++\n\n```question\nid = "half"\nask = "A machine works 3 hours in 4. What is its utilization?"\nanswer = "3 / 4"\n```\n';
const source = (page) => page.getByLabel("Lesson source");
const preview = (page) => page.getByRole("region", { name: "Preview" });
const errors = (page) => page.getByRole("list", { name: "Errors" }).getByRole("listitem");
const rewrite = async (page, change) => source(page).fill(change(await source(page).inputValue()));

test("a lesson is edited beside its preview, with errors at their lines, and survives a reload", async ({ page, site }) => {
  await page.goto(`${site}#/teach/write`);
  await page.getByLabel("New lesson").selectOption({ label: "The M/M/1 queue" });
  await expect(shown(preview(page), "exact")).toHaveText("4.00");
  await rewrite(page, (text) => text.replace("arrival = { rate = 0.8 }", "arrival = { rate = 0.5 }"));
  await expect(shown(preview(page), "exact")).toHaveText("1.00");

  await rewrite(page, (text) => text.replace("job_name", "job_nam").replace(/minutes = \d+/, "minutes = -1"));
  const text = await source(page).inputValue();
  const line = text.slice(0, text.indexOf("job_nam")).split("\n").length;
  await expect(errors(page)).toHaveText([/^line 6: `minutes` must be/, `line ${line}: unknown key \`job_nam\`; did you mean \`job_name\`?`]);
  await expect(shown(preview(page), "exact")).toHaveText("1.00");
  await errors(page).last().getByRole("button").click();
  expect(await source(page).evaluate((area) => area.selectionStart)).toBe(text.indexOf("job_nam"));
  await expect(page.locator(".faulty").last()).toBeInViewport();
  await page.reload();
  await expect(source(page)).toHaveValue(text);
  expect(String(await saved(page, "Save file"))).toBe(text);
});

test("a second tab keeps its cursor and Undo when the draft is renamed, and can restore it when it is deleted", async ({ page, context, site }) => {
  await page.goto(`${site}#/teach/write`);
  await button(page, "Write a question").click();
  const other = await context.newPage();
  await other.goto(page.url());
  await other.getByLabel("Add a question").selectOption({ index: 1 });
  await button(other, "Whole text").click();
  await source(other).press("Control+End");

  for (const name of ["week-1", "my-questions"]) {
    page.once("dialog", (dialog) => dialog.accept(name));
    await button(page, "Rename").click();
    await expect(other.getByRole("combobox", { name: "Draft" })).toHaveValue(name);
  }
  await other.keyboard.type("End.");
  await expect(source(other)).toHaveValue(/End\.$/);
  await expect(button(other, "Undo")).toHaveAttribute("aria-disabled", "false");

  const text = await source(other).inputValue();
  page.once("dialog", (dialog) => dialog.accept());
  await button(page, "Delete").click();
  await button(other, "Restore it").click();
  await expect(source(page)).toHaveValue(text);
});

test("a lesson of one's own is assigned like the others, and a later edit is taken over on request", async ({ page, otherComputer, site }) => {
  await page.goto(`${site}#/teach/write`);
  await button(page, "Start a blank lesson").click();
  await expect(shown(preview(page), "exact")).toHaveText("4.00");
  await page.getByLabel("Open a file").setInputFiles(upload("My Quiz.md", Buffer.from(`\uFEFF${SMALLEST.replaceAll("\n", "\r\n")}`, "utf16le")));
  await expect(source(page)).toHaveValue(SMALLEST);
  await expect(await answer(exercise(page, 1), "0.75")).toHaveText(/^Correct/);
  expect(await page.evaluate(() => localStorage.getItem("queuelab.progress"))).toBeNull();
  await button(page, "Assign it").click();
  await expect(page.getByText("1 exercise, worth 1 point.")).toBeVisible();
  await page.getByRole("link", { name: "Write a lesson" }).click();
  await rewrite(page, (text) => text.replace("3 hours", "2 hours").replace("3 / 4", "2 / 4"));
  await page.getByRole("link", { name: "Assign" }).click();
  await button(page, "Use the new text").click();

  const student = await otherComputer();
  await student.goto(`${await link(page)}/my-quiz`);
  await signIn(student, "s1");
  await expect(await answer(exercise(student, 1), "50%")).toHaveText(/^Correct/);
  await expect(student.getByText("1 of 1 point")).toBeVisible();
  await student.close();
});

test("a lesson from someone else runs no script and loads nothing", async ({ page, site }) => {
  const markup = "<img src=elsewhere.png onerror=window.ran=1><script>window.ran=1</script>";
  const requests = [];
  page.on("request", (request) => request.url().includes("elsewhere") && requests.push(request.url()));
  const expectInert = async (view) => {
    await expect(view.getByText(markup).filter({ visible: true }).first()).toBeVisible();
    expect(await view.evaluate(() => [window.ran, document.querySelectorAll("img, [onerror], script:not([src])").length])).toEqual([undefined, 0]);
  };
  await page.goto(`${site}#/teach/write`);
  await button(page, "Start a blank lesson").click();
  await rewrite(page, (text) =>
    text
      .replace(/^(title|summary|label|unit|ask|reveal|solution) = "/gm, (start) => start + markup)
      .replace("[model]", `job_name = "${markup}"\ntime_unit = "${markup}"\n[model]`)
      .replace("## Why", `${markup}\n\n$\\text{${markup}}$ [a](#/ "${markup}")\n\n\`\`\`${markup}\n\`\`\``)
      .concat(`\n\`\`\`question\nid = "own"\nask = "?"\nanswer = 1\nmodel = { arrival = "saturated", station = [{ name = "${markup}", service = { mean = 1 } }] }\n\`\`\`\n`),
  );
  await expect(preview(page).getByRole("heading", { level: 1 })).toContainText(markup);
  await expect(await answer(exercise(page, 1), "1")).toContainText(markup);
  await expectInert(page);
  const [opened] = await Promise.all([page.waitForEvent("popup"), button(page, "Open as a student").click()]);
  await expectInert(opened);
  await button(page, "Assign it").click();
  await button(page, "Sheets and key").click();
  await expectInert(page.locator(".sheets"));
  expect(requests).toEqual([]);
});

test("the program packs a lesson file as a page that works offline", async ({ page, context }, info) => {
  const [lesson, html] = ["quiz.md", "quiz.html"].map((name) => info.outputPath(name));
  writeFileSync(lesson, SMALLEST);
  execFileSync(program, ["pack", lesson, "mm1", "--html", html]);
  await context.setOffline(true);
  await page.goto(pathToFileURL(html).href);
  await expect(page.getByRole("heading", { level: 3 })).toHaveText(["Quiz", "The M/M/1 queue"]);
  await page.goto(`${pathToFileURL(html).href}#/lesson/quiz`);
  await expect(await answer(exercise(page, 1), "75%")).toHaveText(/^Correct/);
});
