import { baselineSite, drag, serveSite, shown, stemsWithLab } from "../browser/support.js";
import { quantile, verdict } from "./figures.js";

/** By how many times the processor is slowed, and the most that 95% of the steps may take then, in ms. */
const TARGETS = [[1, 16], [4, 50]];
/** The two builds take turns, each on a fresh page, until so many steps are timed. With fewer, the 95th percentile is a matter of chance. */
const LEAST_STEPS = 80;

/** In the page: times each step of a slider until the end of the next frame's paint. */
function watchSliders() {
  const changed = new Set();
  // The main picture: the chart over time, or else the trace, or else the curve, or else the floor.
  const picture = [".charts[aria-label='Over time']", ".shop .view", ".view[data-view=curve]", ".floor"].find((selector) => document.querySelector(selector));
  for (const [part, selector] of [["picture", picture], ["formula", ".rest"], ["formula", ".answers"]]) {
    new MutationObserver(() => changed.add(part)).observe(document.querySelector(selector), { subtree: true, childList: true, characterData: true });
  }
  const { clearRect } = CanvasRenderingContext2D.prototype;
  CanvasRenderingContext2D.prototype.clearRect = function (...given) {
    if (this.canvas.closest(picture)) changed.add("picture");
    clearRect.apply(this, given);
  };
  const channel = new MessageChannel();
  const painted = [];
  channel.port1.onmessage = () => painted.shift()();
  window.steps = [];
  const time = ({ timeStamp }) => {
    changed.clear();
    requestAnimationFrame(() => {
      // The page's own frame callbacks come after this one.
      painted.push(() => window.steps.push({ isRedrawn: changed.size === 2, time: performance.now() - timeStamp }));
      // A message sent from a frame callback arrives once that frame has been painted.
      channel.port2.postMessage(null);
    });
  };
  addEventListener("input", time, true);
}

async function dragAll(page, stem, steps) {
  await page.evaluate(() => (window.steps = []));
  for (const control of await page.locator(".slider:not(.idle) [type=range]").all()) {
    for (const share of [1, 0, 0.6]) await drag(page, control, share, steps);
    // Small scv's make the largest chains for the sliders that follow.
    if ((await control.getAttribute("id")).includes("scv")) await drag(page, control, 0.03, steps);
  }
  // A step that changes only one of the two, as under overload, is quicker and would flatter the result.
  const redrawn = (await page.evaluate(() => window.steps)).filter((step) => step.isRedrawn);
  if (redrawn.length < 10) throw new Error(`${stem}: few steps redrew in their own frame`);
  return redrawn.map((step) => step.time);
}

async function timeLesson(page, site, stem, slowed) {
  const processor = await page.context().newCDPSession(page);
  await page.goto("about:blank");
  await page.goto(`${site}#/lesson/${stem}`);
  await shown(page, "simulation").filter({ hasText: /\d|∞/ }).waitFor();
  await page.evaluate(watchSliders);
  await processor.send("Emulation.setCPUThrottlingRate", { rate: slowed });
  const times = await dragAll(page, stem, slowed > 1 ? 4 : 10);
  await processor.send("Emulation.setCPUThrottlingRate", { rate: 1 });
  await processor.detach();
  return times;
}

async function hasLesson(page, site, stem) {
  await page.goto("about:blank");
  await page.goto(site);
  await page.locator("a[href^='#/lesson/mm1']").first().waitFor();
  return (await page.locator(`a[href='#/lesson/${stem}']`).count()) > 0;
}

export async function sliders(_, site, browser) {
  const page = await browser.newPage({ viewport: { width: 1440, height: 850 }, serviceWorkers: "block" });
  const other = baselineSite && (await serveSite(undefined, { folder: baselineSite }));
  const named = stemsWithLab.filter((stem) => process.argv.includes(stem));
  console.log(`\nFrom a slider's input to the painted formula and main picture, in ms: the median, and 95% of the steps${other ? "; then the baseline's 95%, and its ratio to ours" : ""}`);
  console.log(`  ${"".padEnd(32)}${TARGETS.map(([slowed, most]) => `slowed ${slowed}x, target ${most}`.padEnd(36)).join("")}`);
  const print = (title, runs) => {
    const cell = ([own, before], index) => {
      const [median, high] = [0.5, 0.95].map((share) => quantile(own, share));
      const figures = [median, high, ...(before.length > 0 ? [quantile(before, 0.95), quantile(before, 0.95) / high] : [])];
      return `${figures.map((figure) => figure.toFixed(1).padStart(6)).join("")}  ${verdict(high <= TARGETS[index][1])}`.padEnd(36);
    };
    console.log(`  ${title.padEnd(32)}${runs.map(cell).join("")}`);
  };
  const lessons = [];
  for (const stem of named.length > 0 ? named : stemsWithLab) {
    const runs = [];
    const isInBaseline = other && (await hasLesson(page, other.address, stem));
    for (const [slowed] of TARGETS) {
      const [own, before] = [[], []];
      while (own.length < LEAST_STEPS) {
        own.push(...(await timeLesson(page, site, stem, slowed)));
        if (isInBaseline) before.push(...(await timeLesson(page, other.address, stem, slowed)));
      }
      runs.push([own, before]);
    }
    print(stem, runs);
    lessons.push(runs);
  }
  const together = (some) => TARGETS.map((_, target) => [0, 1].map((build) => some.flatMap((runs) => runs[target][build])));
  const isCompared = (runs) => runs[0][1].length > 0;
  const [compared, others] = [lessons.filter(isCompared), lessons.filter((runs) => !isCompared(runs))];
  if (compared.length > 0) print("all that the baseline has", together(compared));
  if (others.length > 0) print(other ? "all others" : "all steps together", together(others));
  other?.close();
  await page.close();
}
