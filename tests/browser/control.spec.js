import { expect } from "@playwright/test";
import { button, shown, simulated, test, type } from "./support.js";

test("the CONWIP cards are on the floor, and the note says when they are too few", async ({ page, site }) => {
  await page.goto(`${site}#/lesson/kanban-and-conwip?layout=conwip&views=stores&floor.paused=1`);
  await expect(shown(page, "exact")).toHaveText("0.847");
  await button(page, "Step").click();
  await expect(page.locator(".sketch :is(.part, .held, .stocked)")).toHaveCount(6);
  await type(page, "Starting stock", "3");
  await type(page, "Demand", "0.7");
  // Three cards on three equal machines pass 3 / 5.
  await expect(page.locator(".note")).toContainText("at most 0.6 against");
  await button(page, "Service for stock").click();
  for (const label of ["Kanban", "CONWIP", "Base stock"]) await expect(page.locator(".charts .figure")).toContainText(label);
});

test("a click on the map changes the policy, which the simulation and the link follow", async ({ page, site }) => {
  await page.goto(`${site}#/lesson/work-sharing?speed=1&jobs=3&views=policy-map&floor.paused=1`);
  await expect(shown(page, "exact")).toHaveText("0.411");
  const cell = page.locator(".policy-map td button:not(.unmet)").nth(2);
  const [index, before] = [await cell.getAttribute("data-cell"), await cell.textContent()];
  await cell.press("Enter");
  const same = page.locator(`[data-cell="${index}"]`);
  await expect(same).not.toHaveText(before);
  await expect(same).toBeFocused();
  await expect(shown(page, "exact")).not.toHaveText("0.411");
  const [[mean, halfWidth], exact] = [await simulated(page), await shown(page, "exact").textContent()];
  expect(Math.abs(mean - Number(exact))).toBeLessThan(3 * halfWidth + 0.0005);

  await button(page, "Optimal").click();
  await expect(shown(page, "exact")).toHaveText("0.433");
  await button(page, "Your policy").click();
  await expect(page).toHaveURL(/jobs=3&scv=1&map=/);
  await page.reload();
  await expect(shown(page, "exact")).toHaveText(exact);
  await button(page, "Reset").click();
  await expect(shown(page, "exact")).toHaveText("0.411");
});

test("the best stocks leave the slow sellers to order", async ({ page, site }) => {
  await page.goto(`${site}#/lesson/make-to-stock?views=best-stock&floor.paused=1`);
  await expect(page.locator(".finding")).toContainText("1.25 at best");
  await type(page, "Stock of E", "0");
  await expect(page.locator(".sketch .store.empty")).toHaveCount(1);
});
