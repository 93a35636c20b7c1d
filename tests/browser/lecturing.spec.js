import { createRequire } from "node:module";
import { expect } from "@playwright/test";
import { button, saved, shown, slider, test, type, typed } from "./support.js";

const savedChart = (page, card, kind) => saved(page, () => page.locator(card).getByLabel("Save chart").selectOption(kind));

async function savedSeries(page, card, series) {
  const rows = String(await savedChart(page, card, "csv")).trim().split("\r\n");
  return rows.filter((row) => row.startsWith(`${series},`)).map((row) => row.split(",").slice(1, 3).map(parseFloat));
}

test("a clicker steps through the demonstration, and can hold the answers back", async ({ page, site }) => {
  await page.goto(`${site}#/lesson/why-queues-form`);
  await button(page, "Present").click();
  await expect(page.locator(".prediction")).toBeHidden();
  await page.keyboard.press("PageDown");
  await expect(shown(page, "exact")).toHaveText("0");
  await slider(page, "Arrival rate").focus();
  await page.keyboard.press("PageDown");
  await expect(shown(page, "exact")).toHaveText("4.00");
  await expect(typed(page, "Arrival rate")).toHaveValue("0.8");

  await page.keyboard.press(".");
  for (let press = 0; press < 4; press++) await page.keyboard.press("PageDown");
  await expect(page.getByText("step 4 of 5")).toBeVisible();
  await expect(page.locator(".answer b:visible, .figure:visible")).toHaveCount(0);
  await expect(page).toHaveURL(/show\.step=4&show\.covered=1/);
  await page.reload();
  await expect(button(page, "Reveal")).toBeVisible();
  await page.keyboard.press("PageDown");
  await expect(shown(page, "exact")).toBeVisible();
  await expect(shown(page, "exact")).toHaveText("2.00");
  await expect(page).toHaveURL(/show\.covered=0/);
  await page.reload();
  await expect(button(page, "Guess first")).toHaveAttribute("aria-pressed", "true");
  await page.keyboard.press("PageUp");
  await expect(page.getByText("step 3 of 5")).toBeVisible();
  await page.keyboard.press("Escape");
  await expect(page.locator(".prediction")).toBeVisible();
});

test("a covered step shows its question, and nothing that answers it", async ({ page, site }) => {
  await page.goto(`${site}#/lesson/variability-travels?show.mode=present&show.step=1&show.covered=1`);
  await button(page, "Notes").click();
  const secrets = page.locator(".say, .floor :is(.scv, .bottleneck, .job), .answer .number, .code svg").filter({ visible: true });
  await expect(page.locator(".class-question:visible")).toContainText("?");
  await page.keyboard.press("q");
  await expect(page.getByText("Reveal the answer first")).toBeVisible();
  await expect(secrets).toHaveCount(0);
  await page.keyboard.press("PageDown");
  await expect(page.locator(".code")).toBeHidden();
  await button(page, "Reveal").click();
  for (const part of [".say", ".scv", ".bottleneck"]) await expect(page.locator(`${part}:visible`).first()).toBeVisible();

  await page.goto("about:blank");
  await page.goto(`${site}#/lesson/mm1?show.mode=present&show.step=3&show.covered=1`);
  await expect(page.locator(".class-question:visible")).toContainText("The mean WIP was 4");
  await expect(page.locator(".sliders")).not.toContainText("load");
});

for (const [width, height] of [[1024, 768], [1280, 720], [1920, 1080]]) {
  test(`present mode fits a ${width} by ${height} projector`, async ({ page, site }) => {
    await page.setViewportSize({ width, height });
    await page.goto(`${site}#/lesson/variability?show.mode=present&pin.service_scv=0`);
    for (const part of [".sliders", ".charts svg", ".answer[data-kind=pinned]", ".presenter"]) await expect(page.locator(part)).toBeInViewport({ ratio: 0.99 });
  });
}

test("the QR code, read by another library, opens the lesson at the present setting", async ({ page, site }) => {
  await page.goto(`${site}#/lesson/mm1?rate=0.9&show.mode=present`);
  await button(page, "QR code").click();
  await expect(page.getByText("Phones cannot reach this copy")).toBeVisible();
  await page.addScriptTag({ path: createRequire(import.meta.url).resolve("jsqr") });
  const link = await page.evaluate(async (bytes) => {
    const image = await createImageBitmap(new Blob([new Uint8Array(bytes)]));
    const context = new OffscreenCanvas(image.width, image.height).getContext("2d");
    context.drawImage(image, 0, 0);
    return window.jsQR(context.getImageData(0, 0, image.width, image.height).data, image.width, image.height).data;
  }, [...(await page.locator(".code svg").screenshot())]);
  await page.goto("about:blank");
  await page.goto(link);
  await expect(page.getByRole("heading", { level: 1 })).toBeVisible();
  await expect(shown(page, "exact")).toHaveText("9.00");
});

test("a pinned run stays beside the changed one, on the same jobs", async ({ page, site }) => {
  await page.goto(`${site}#/lesson/why-queues-form?floor.paused=1`);
  const before = await savedSeries(page, ".shop", "sample path");
  await button(page, "Pin").click();
  await type(page, "Arrival rate", "0.5");
  await expect(page.locator(".answer[data-kind=pinned]")).toHaveText(/arrival rate 0\.8.*4\.00.*now 75% less/);
  expect(await savedSeries(page, ".shop", "pinned")).toEqual(before);
  // With every gap stretched, none of the same jobs can wait longer.
  const after = await savedSeries(page, ".shop", "sample path");
  expect(after.filter(([, wait], index) => wait <= before[index][1] + 1e-9)).toHaveLength(120);
  await button(page, "Pin").click();
  await expect(page.locator(".answer[data-kind=pinned]")).toHaveCount(0);
});

test("a pinned WIP spans the floor's times, though its jobs come at another pace", async ({ page, site }) => {
  for (const [rate, pinned] of [[0.5, 0.8], [0.8, 0.5]]) {
    await page.goto(`${site}#/lesson/mm1?rate=${rate}&pin.rate=${pinned}&floor.at=3.5&floor.paused=1`);
    await expect(typed(page, "Arrival rate")).toHaveValue(String(rate));
    const [own, other] = [await savedSeries(page, ".shop", "sample path"), await savedSeries(page, ".shop", "pinned")];
    const margin = 0.1 * (own.at(-1)[0] - own[0][0]);
    for (const end of [0, -1]) expect(Math.abs(other.at(end)[0] - own.at(end)[0])).toBeLessThan(margin);
  }
});

test("a wait that has nearly gone is not said to have gone", async ({ page, site }) => {
  await page.goto(`${site}#/lesson/why-queues-form?rate=0.5&arrival_scv=0.1&service_scv=0.1&pin.rate=0.8&pin.arrival_scv=1&pin.service_scv=1`);
  await expect(page.locator(".answer[data-kind=pinned]")).toContainText("now over 99% less");
  await button(page, "all times constant").click();
  await expect(page.locator(".answer[data-kind=pinned]")).toContainText("now 100% less");
});

test("a chart saves as SVG, as PNG and as its data", async ({ page, site }) => {
  await page.goto(`${site}#/lesson/two-machines-and-a-buffer?views=curve`);
  await expect(page.locator(".charts").getByText("exact", { exact: true })).toBeVisible();
  const exact = await savedSeries(page, ".charts", "exact");
  expect(exact).toHaveLength(21);
  for (const [places, throughput] of exact) expect(throughput).toBeCloseTo((places + 2) / (places + 3), 12);
  const spans = await savedSeries(page, ".shop", "saw blocked");
  expect(spans.length > 0 && spans.every(([from, to]) => from < to)).toBe(true);

  const text = await page.evaluate((svg) => new DOMParser().parseFromString(svg, "image/svg+xml").querySelector(":root:not(:has(parsererror))").textContent, String(await savedChart(page, ".charts", "svg")));
  expect(text).toContain("buffer size, waiting places");
  const png = await savedChart(page, ".shop", "png");
  expect([png.toString("latin1", 1, 4), png.readUInt32BE(16), png.readUInt32BE(20)]).toEqual(["PNG", 1920, 1080]);
});

test("the snippet shows the lab alone in a course page", async ({ page, site }) => {
  await page.goto(`${site}#/lesson/mm1?rate=0.5`);
  await button(page, "Embed").click();
  await expect(page.locator(".by-hand")).toContainText("students will see an empty frame");
  const body = `<div style="width:800px">${await page.locator(".by-hand input").inputValue()}</div>`;
  await page.route(`${site}course.html`, (route) => route.fulfill({ contentType: "text/html", body }));
  await page.goto(`${site}course.html`);
  const frame = page.frameLocator("iframe");
  await expect(shown(frame, "exact")).toHaveText("1.00");
  await expect(frame.locator(".answers")).toBeInViewport({ ratio: 0.99 });
  await expect(frame.locator(".top:visible, .prose:visible")).toHaveCount(0);
});

test("a lesson that is too long for a QR code says how to get a short link", async ({ page, site }) => {
  await page.goto(`${site}#/teach/write`);
  await page.getByRole("combobox", { name: "New lesson" }).selectOption("mm1");
  const [opened] = await Promise.all([page.waitForEvent("popup"), button(page, "Open as a student").click()]);
  await button(opened, "Present").click();
  await button(opened, "QR code").click();
  await expect(opened.locator(".code")).toContainText("For a short link");
});
