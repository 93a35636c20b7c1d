// The workbench: from an edit to its picture, and from a large file to its fit or its model.

import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { button, program } from "../browser/support.js";
import { quantile, verdict } from "./figures.js";

/** Runs in the page: each from the typing to the end of the paint that shows the new name. */
async function timeEdits(model) {
  const [area, times] = [document.querySelector("textarea"), []];
  area.value = model;
  area.dispatchEvent(new Event("input", { bubbles: true }));
  area.focus();
  for (let edit = 0; edit < 60; edit++) {
    await new Promise((resolve) => setTimeout(resolve, 250));
    await new Promise(requestAnimationFrame);
    await new Promise((resolve) => setTimeout(resolve));
    const start = performance.now();
    area.setSelectionRange(0, area.value.indexOf("service"));
    document.execCommand("insertText", false, `arrival = { rate = ${(0.5 + edit / 1000).toFixed(3)} }\n[[station]]\nname = "e${edit}"\n`);
    do await new Promise(requestAnimationFrame);
    while (document.querySelector(".machine .label")?.textContent !== `e${edit}`);
    await new Promise((resolve) => setTimeout(resolve));
    times.push(performance.now() - start);
  }
  return times.slice(1);
}

/** Runs in the page: from the next key's going down to the end of the paint that shows this name. */
function timeKey(name) {
  const key = new Promise((resolve) => addEventListener("keydown", resolve, { once: true, capture: true }));
  const time = key.then(async ({ timeStamp }) => {
    do await new Promise(requestAnimationFrame);
    while (document.querySelector(".machine .label")?.textContent !== name);
    await new Promise((resolve) => setTimeout(resolve));
    return performance.now() - timeStamp;
  });
  return { time };
}

/** A station's luck follows its name, so each letter gives the floor other jobs. */
async function timeKeys(page) {
  const times = [];
  let name = await page.locator(".machine .label").first().textContent();
  await page.locator("textarea").first().evaluate((area, name) => area.setSelectionRange(...Array(2).fill(area.value.indexOf(name) + name.length)), name);
  for (let edit = 0; edit < 60; edit++) {
    const isErasing = edit % 6 >= 3;
    name = isErasing ? name.slice(0, -1) : `${name}x`;
    const pending = await page.evaluateHandle(timeKey, name);
    await page.waitForTimeout(250);
    await page.keyboard.press(isErasing ? "Backspace" : "x");
    times.push(await pending.evaluate(({ time }) => time));
  }
  return times;
}

const exponential = (mean) => -mean * Math.log(1 - Math.random());

/** Of two products on a line of four machines. */
function eventLog(rows) {
  const [lines, free] = [["job,product,station,start,end"], [0, 0, 0, 0]];
  for (let job = 0, arrival = 0; job < rows / 4; job++) {
    let ready = (arrival += exponential(10));
    const product = Math.random() < 0.6 ? "gate" : "rail";
    for (const station of free.keys()) {
      const start = Math.max(ready, free[station]);
      ready = free[station] = start + exponential(5 + station);
      lines.push(`${job},${product},m${station},${start.toFixed(2)},${ready.toFixed(2)}`);
    }
  }
  return lines.join("\n");
}

const PEAK_MEMORY = "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL); print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)";

export async function workbench(page, site) {
  await page.goto(`${site}#/workbench`);
  await button(page, "Add station").waitFor();
  const station = (_, index) => `[[station]]\nname = "m${index}"\nservice = { mean = ${1 + (index % 7) / 20}, scv = 0.5 }\n${index % 10 === 8 ? `next = { m${index - 2} = 0.1, m${index + 1} = 0.9 }\n` : ""}`;
  const replaced = await page.evaluate(timeEdits, `arrival = { rate = 0.5 }\n${Array.from({ length: 50 }, station).join("")}`);
  console.log("\n50 stations with rework, from an edit to the picture");
  for (const [edit, times] of [["a key", await timeKeys(page)], ["three lines replaced", replaced]]) {
    const [median, slow] = [quantile(times, 0.5), quantile(times, 0.95)];
    console.log(`  ${edit}: median ${median.toFixed(0)} ms, 95% ${slow.toFixed(0)} ms   ${verdict(slow < 50)} (target: under 50)`);
  }

  await page.getByRole("combobox", { name: "New" }).selectOption({ index: 1 });
  await button(page, "Add station").waitFor();
  const folder = mkdtempSync(join(tmpdir(), "queuelab-"));
  const timed = async (work) => {
    const start = performance.now();
    await work();
    return (performance.now() - start) / 1000;
  };
  const read = async (command, rows, text, isShown) => {
    const file = join(folder, `${command}-${rows}.csv`);
    writeFileSync(file, text);
    const native = await timed(() => execFileSync(program, [command, file, "--json"]));
    const browser = await timed(async () => {
      await page.getByLabel("Choose a data file").setInputFiles(file);
      await page.waitForFunction(isShown, rows);
    });
    const memory = execFileSync(process.env.QUEUELAB_PYTHON, ["-c", PEAK_MEMORY, program, command, file, "--json"]) / 1024;
    console.log(`  ${command}, ${rows} rows: ${browser.toFixed(2)} s in the browser; ${native.toFixed(2)} s and ${memory.toFixed(0)} MB native`);
    return browser;
  };
  for (const rows of [250_000, 1_000_000, 2_000_000]) {
    const text = `job;time\n${Array.from({ length: rows }, (_, job) => `${job + 1};${exponential(4).toFixed(2).replace(".", ",")}\n`).join("")}`;
    const seconds = await read("fit", rows, text, (rows) => document.querySelector("[aria-label=Summary] tbody th")?.textContent === String(rows));
    if (rows === 1e6) console.log(`    ${verdict(seconds < 2)} (target: under 2 s in the browser)`);
  }
  for (const rows of [100_000, 1_000_000]) {
    await read("discover", rows, eventLog(rows), (rows) => document.querySelector("[aria-label='The shop in the log']")?.textContent.includes(`${rows.toLocaleString("en")} operations`));
  }
  rmSync(folder, { recursive: true });
}
