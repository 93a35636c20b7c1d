// Our simulator beside others, beside loops written for one model, and beside itself on more cores.

import { execFile, execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { program, root } from "../browser/support.js";
import { ask, example, rest } from "./calls.js";
import { quantile, verdict } from "./figures.js";

const LOAD = 0.8;
const SEEDS = [1, 2, 3, 4, 5];
/** For a difference of a few percent. */
const MANY_SEEDS = Array.from({ length: 15 }, (_, index) => index + 1);
/** The peers' runs are short, so the median of their answers may be this far from ours. */
const AGREEMENT = 0.06;

const machine = (buffer, index) => `{ name = "m${index}", service = { mean = 1 }${buffer ? `, buffer = ${buffer}` : ""} }`;
const line = (rate, buffers) => `arrival = { rate = ${rate} }\nstation = [${buffers.map(machine)}]`;
/** As in peers.py. `jobs` is for each of our replications, and `length` for a peer's run. */
const MODELS = {
  mm1: { title: "M/M/1", text: line(LOAD, [null]), measure: "flow_time", jobs: 1e6, length: 60_000 },
  line: { title: "five machines with blocking", text: line(0.55, [null, 2, 2, 2, 2]), measure: "flow_time", jobs: 2e5, length: 15_000 },
  fms: { title: "the 1987 FMS", text: example("fms-1"), measure: "throughput", jobs: 1e5, length: 60_000 },
};
/** Only Ciw runs this one beside ours. */
const HELP_DESK = { title: "groups, pre-emption and impatience", text: example("help-desk"), measure: "throughput", jobs: 2e5, length: 10_000 };
const ALL_MODELS = { ...MODELS, desk: HELP_DESK };

function fileOf(name) {
  const file = join(root, "target", `bench-${name}.toml`);
  writeFileSync(file, ALL_MODELS[name].text);
  return file;
}

const kanbanCell = (_, index) => `{ name = "c${index}", service = { mean = 1 }, stock = 3, cards = 3 }`;
/** A visit, not a job, counts as one. */
const inKanbanCells = (page, cells) => async (seed) => {
  const text = `arrival = { rate = 0.4 }\nstation = [${Array.from({ length: cells }, kanbanCell)}]`;
  const { time, answer } = await ask(page, "simulate", text, { seed, jobs: 5e5 / cells, warmup: 0, replications: 10, workers: 1 });
  return { speed: (1000 * cells * answer.run.finished) / time, measure: answer.system.throughput.value };
};

/** The pallets keep the queue at one length. */
const withQueueOf = (page, jobs, rule) => async (seed) => {
  const text = `population = ${jobs}\ndue = { mean = 5 }\nstation = [{ name = "m", service = { mean = 1 }, rule = "${rule}" }]`;
  const { time, answer } = await ask(page, "simulate", text, { seed, jobs: 1e6, warmup: 0, replications: 1, workers: 1 });
  return { speed: (1000 * answer.run.finished) / time, measure: answer.stations.m.utilization.value };
};

const figures = (name, answer, milliseconds) => ({ speed: (1000 * answer.run.finished) / milliseconds, measure: answer.system[ALL_MODELS[name].measure].value, answer: JSON.stringify(answer) });

const inBrowser = (page, name, options) => async (seed) => {
  const { time, answer } = await ask(page, "simulate", ALL_MODELS[name].text, { seed, jobs: ALL_MODELS[name].jobs, replications: 10, workers: 1, ...options });
  return figures(name, answer, time);
};

/** Runs `copies` programs at once, and counts the jobs of all. */
const native = (name, options, copies = 1) => async (seed) => {
  const flags = Object.entries({ seed, jobs: MODELS[name].jobs, replications: 10, threads: 1, ...options }).map(([key, value]) => `--${key}=${value}`);
  const [file, start] = [fileOf(name), performance.now()];
  const [{ stdout }] = await Promise.all(Array.from({ length: copies }, () => promisify(execFile)(program, ["simulate", file, "--json", ...flags])));
  return figures(name, JSON.parse(stdout).answers[0], (performance.now() - start) / copies);
};

const peer = (name, model) => (seed) => {
  const input = execFileSync(program, ["ciw", fileOf(model)]);
  return JSON.parse(execFileSync(process.env.QUEUELAB_PYTHON, [join(root, "tests/bench/peers.py"), name, model, ALL_MODELS[model].length, seed], { input }));
};

/** Runs in the page. */
function lindley([load, jobs]) {
  const start = performance.now();
  let [wait, total] = [0, 0];
  for (let job = 0; job < jobs; job++) {
    const flowTime = wait - Math.log(1 - Math.random());
    total += flowTime;
    wait = Math.max(0, flowTime + Math.log(1 - Math.random()) / load);
  }
  return { speed: (1000 * jobs) / (performance.now() - start), measure: total / jobs };
}

/** Runs in the page. */
async function loopForOneModel([bytes, load, jobs, seed]) {
  const { mean_flow_time } = (await WebAssembly.instantiate(new Uint8Array(bytes))).instance.exports;
  // Until the browser has put in its optimised code.
  for (let round = 0; round < 5; round++) await new Promise((resolve) => setTimeout(resolve, 50, mean_flow_time(load, 2e5, seed)));
  const start = performance.now();
  const measure = mean_flow_time(load, jobs, seed);
  return { speed: (1000 * jobs) / (performance.now() - start), measure };
}

/** Takes turns between the two, and prints the median of the first one's speed over the second's. */
async function race(title, first, second, isMet, target, seeds = SEEDS) {
  const rounds = [];
  for (const seed of seeds) rounds.push([await first(seed), await second(seed)]);
  const median = (of) => quantile(rounds.map(of), 0.5);
  const [own, other] = [0, 1].map((side) => median((round) => round[side].measure));
  if (Math.abs(other / own - 1) > AGREEMENT) throw new Error(`${title}: the answers are ${own} and ${other}, so the two are not doing the same work`);
  if (rounds.some(([a, b]) => a.answer && b.answer && a.answer !== b.answer)) throw new Error(`${title}: the results are not identical`);
  const [ratio, speeds] = [median(([a, b]) => a.speed / b.speed), [0, 1].map((side) => (median((round) => round[side].speed) / 1e6).toPrecision(3))];
  console.log(`  ${title.padEnd(62)} ${speeds.join(" / ").padStart(16)} = ${ratio.toPrecision(3).padStart(7)}   ${isMet ? `${verdict(isMet(ratio, target))} (target: ${target})` : ""}`);
}

const [atLeast, atMost] = [(ratio, target) => ratio >= target, (ratio, target) => ratio <= target];

export async function simulators(page, site) {
  await rest(page, site);
  const [events, long] = [{ engine: "events" }, { jobs: 5e6 }];
  console.log(`\nMillion jobs a second, and their ratio; ours in the browser on one worker unless stated; medians of ${SEEDS.length} rounds`);
  const loop = [...readFileSync(join(root, "target", "mm1_loop.wasm"))];
  await race("general engine / loop for M/M/1 alone", inBrowser(page, "mm1", events), (seed) => page.evaluate(loopForOneModel, [loop, LOAD, 1e7, seed]), atLeast, 0.5);
  await race("Lindley's recursion / the same in JavaScript", inBrowser(page, "mm1", long), () => page.evaluate(lindley, [LOAD, 2e7]), atLeast, 2.5);
  await race("native / wasm, Lindley's recursion", native("mm1", long), inBrowser(page, "mm1", long), atMost, 1.6);
  for (const [name, { title }] of Object.entries(MODELS)) await race(`native / wasm, general engine, ${title}`, native(name, events), inBrowser(page, name, events), atMost, 1.6);
  await race("a visit in 50 kanban cells / one in 500", inKanbanCells(page, 50), inKanbanCells(page, 500), atMost, 2);
  const many = { ...events, replications: 20 };
  await race("two workers / one", inBrowser(page, "line", { ...many, workers: 2 }), inBrowser(page, "line", many), atLeast, 1.7);
  await race("two threads / one, native", native("line", { ...many, threads: 2 }), native("line", many), atLeast, 1.7);
  await race("what the cores allow: two separate programs / one", native("line", many, 2), native("line", many));
}

export async function queues(page, site) {
  await rest(page, site);
  console.log(`\nMillion jobs a second with 100 jobs in the queue, with 100,000, and their ratio; medians of ${SEEDS.length} rounds`);
  for (const rule of ["lifo", "random", "spt", "edd", "same-class", "shared"]) await race(rule, withQueueOf(page, 100, rule), withQueueOf(page, 1e5, rule), atMost, 3);
}

/** `QUEUELAB_BASELINE` is the single file of another build. */
export async function baseline(page, site) {
  if (!process.env.QUEUELAB_BASELINE) return;
  const other = await page.context().browser().newPage();
  await rest(other, pathToFileURL(process.env.QUEUELAB_BASELINE).href);
  await rest(page, site);
  console.log(`\nMillion jobs a second, and their ratio: this build beside the baseline; medians of ${MANY_SEEDS.length} rounds`);
  const events = { engine: "events" };
  for (const [name, { title }] of Object.entries(MODELS)) {
    // A later build may give more measures, so the whole answers are not compared.
    const inBaseline = async (seed) => ({ ...(await inBrowser(other, name, events)(seed)), answer: undefined });
    await race(`general engine, ${title}`, inBrowser(page, name, events), inBaseline, atLeast, 0.95, MANY_SEEDS);
  }
  await other.close();
}

export async function peers(page, site) {
  await rest(page, site);
  console.log(`\nMillion jobs a second, and their ratio: the general engine in the browser on one worker, beside CPython; medians of ${SEEDS.length} rounds`);
  for (const [name, { title }] of Object.entries(MODELS)) {
    for (const [other, target] of [["Ciw", 200], ["SimPy", 100]]) await race(`${title}: ours / ${other}`, inBrowser(page, name, { engine: "events" }), peer(other, name), atLeast, target);
  }
  await race(`${HELP_DESK.title}: fast path / Ciw`, inBrowser(page, "desk", {}), peer("Ciw", "desk"), atLeast, 200);
  await race("the same: general engine / Ciw", inBrowser(page, "desk", { engine: "events" }), peer("Ciw", "desk"));
}
