import { readdirSync, readFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { dirname, extname, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { test as base, expect } from "@playwright/test";

export const root = fileURLToPath(new URL("../..", import.meta.url));
export const program = process.env.QUEUELAB_PROGRAM ?? join(root, "dist", "queuelab");
export const singleFile = pathToFileURL(join(root, "dist", "queuelab.html")).href;
export const stems = readdirSync(join(root, "lessons")).map((file) => file.replace(/\.md$/, ""));
/** The others are the units' mixed problems. */
export const stemsWithLab = stems.filter((stem) => readFileSync(join(root, "lessons", `${stem}.md`), "utf8").includes("```lab"));
/** Adds the sweeps that the usual run only samples. */
export const isThorough = Boolean(process.env.QUEUELAB_THOROUGH);
/** For the benchmarks: the site beside the single file of another build. */
export const baselineSite = process.env.QUEUELAB_BASELINE && join(dirname(process.env.QUEUELAB_BASELINE), "site");
export const launchOptions = { executablePath: process.env.QUEUELAB_BROWSER };

/** A plain file server: the site under /a/b/, with no content type for wasm. `edit` changes each file, or throws to hang up. */
export async function serveSite(edit = (text) => text, { folder = join(root, "dist/site"), compresses = false, redirectsToIndex = false } = {}) {
  const types = { ".html": "text/html", ".css": "text/css", ".js": "text/javascript" };
  const server = createServer(async (request, response) => {
    const { pathname } = new URL(request.url, "http://localhost");
    const path = pathname.replace(/\/$/, "/index.html");
    const file = path.startsWith("/a/b/") && (await readFile(join(folder, path.slice(5))).catch(() => null));
    try {
      const body = Buffer.from(edit((file || "").toString("latin1")), "latin1");
      if (redirectsToIndex && path !== pathname) return void response.writeHead(302, { location: "index.html" }).end();
      const isZipped = compresses && /\.(html|css|js|wasm)$/.test(path);
      response.writeHead(file ? 200 : 404, { "content-type": types[extname(path)] ?? "application/octet-stream", ...(isZipped && { "content-encoding": "gzip" }) });
      response.end(isZipped ? gzipSync(body) : body);
    } catch {
      response.destroy();
    }
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const close = () => {
    server.closeAllConnections();
    server.close();
  };
  return { address: `http://127.0.0.1:${server.address().port}/a/b/`, close };
}

/** Runs before the page. A full run keeps a core busy for seconds, and most tests need only its start. */
function shortenRuns() {
  const { postMessage } = Worker.prototype;
  Worker.prototype.postMessage = function (message, ...rest) {
    const [kind, task] = Object.entries(message.task ?? {})[0] ?? [];
    if (task?.options?.effort) task.options.effort /= 20;
    if (kind === "Experiment") task.at(-1).replications = 5;
    if (kind === "Curve") Object.assign(task.options, { replications: 3, jobs: 10_000 });
    postMessage.call(this, message, ...rest);
  };
}

/** Every test fails on a script error, and on a request to anyone but the lab's own host. */
export const test = base.extend({
  site: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
    async ({}, use) => {
      const { address, close } = await serveSite();
      await use(address);
      close();
    },
    { scope: "worker" },
  ],
  runsInFull: isThorough,
  context: async ({ context, runsInFull }, use) => {
    if (!runsInFull) await context.addInitScript(shortenRuns);
    await use(context);
  },
  page: async ({ page, context }, use) => {
    const troubles = [];
    page.on("pageerror", (error) => troubles.push(error.stack || error.message));
    context.on("request", (request) => /^(file|data|blob):|^http:\/\/127\.0\.0\.1:/.test(request.url()) || troubles.push(request.url()));
    await use(page);
    expect(troubles).toEqual([]);
  },
  /** Opens a page that shares no storage with any other. */
  otherComputer: async ({ browser, runsInFull }, use) => {
    const pages = [];
    await use(async (options) => {
      const page = await browser.newPage(options);
      pages.push(page);
      if (!runsInFull) await page.addInitScript(shortenRuns);
      return page;
    });
    for (const page of pages) await page.close();
  },
});

export const testInFull = test.extend({ runsInFull: true });

export const slider = (page, name) => page.getByRole("slider", { name, exact: true });
export const typed = (page, name) => page.getByRole("textbox", { name: `${name}, typed` });
export const button = (page, name) => page.getByRole("button", { name, exact: true }).and(page.locator(":not([data-term])")).first();
export const shown = (page, kind) => page.locator(`.answer[data-kind=${kind}] b`).first();
export const trace = (page) => page.locator(".shop .figure");

export async function type(page, name, text) {
  await typed(page, name).fill(text);
  await typed(page, name).press("Enter");
}

/** Drags a slider's thumb to a share of its length. */
export async function drag(page, control, share, steps = 8) {
  const { x, y, width, height } = await control.boundingBox();
  const now = await control.evaluate((input) => (input.value - input.min) / (input.max - input.min));
  const along = (share) => x + 8 + share * (width - 16);
  await page.mouse.move(along(now), y + height / 2);
  await page.mouse.down();
  await page.mouse.move(along(share), y + height / 2, { steps });
  await page.mouse.up();
}

/** The simulation's value and half-width, once it has ended. */
export async function simulated(page) {
  await expect(page.locator(".answers")).toHaveAttribute("aria-busy", "false", { timeout: 60_000 });
  const text = await page.locator(".answer[data-kind=simulation] .number").textContent();
  return text.split("±").map(Number);
}

/** The bytes of the file that a button, or any other action, saves. */
export async function saved(page, action) {
  const [download] = await Promise.all([page.waitForEvent("download"), typeof action === "string" ? button(page, action).click() : action()]);
  return readFile(await download.path());
}

export const upload = (name, contents) => ({ name, mimeType: "application/octet-stream", buffer: Buffer.from(contents) });
