/** What the optional parts of JSR-331 cost a model that uses none of them. */
import { pathToFileURL } from "node:url";
import { join } from "node:path";
import { Engine } from "../src/core/engine/engine.js";
import * as api from "../src/core/index.js";
import {
  atMost,
  formatTime,
  median,
  ROOT,
  runAlone,
  timeOf,
  type BenchRow,
} from "./measurement.js";
import { runProgram } from "./programs/run.js";

export const title = "Features that a model does not use";
export const method =
  "No build lacks sets, strings, reals, custom selectors, strategies and constraints, tracing and scheduling, so this is no " +
  "comparison with an earlier version. It measures the two ways in which they could slow a plain integer model: by making " +
  "shared code polymorphic, and by work that the API does for them around the engine. The models are all solutions of " +
  "11-queens and the best Golomb ruler of 8 marks. The first row builds and solves both, once warm, in fresh processes " +
  "that have first used every feature, against ones that have used none. The others solve through `Solver`, solution " +
  "objects included, against the bare engine on the same flat model, both run from source. Medians; the sides take " +
  "turns, and must make the same number of decisions. Branches inside the engine that both sides pass are not measured.";

const PROCESSES = 5;
const RUNS = 7;
const ALLOWED = 1.1;

interface Run {
  readonly milliseconds: number;
  readonly decisions: number;
}

async function compare(
  name: string,
  turns: number,
  sides: readonly [ours: () => Promise<Run[]>, other: () => Promise<Run[]>],
): Promise<BenchRow> {
  const runs: Run[][] = [[], []];
  for (let turn = 0; turn < turns; turn++) {
    for (const [i, side] of sides.entries()) runs[i].push(...(await side()));
  }
  if (new Set(runs.flat().map(({ decisions }) => decisions)).size > 1) {
    throw new Error(`${name}: the two sides searched differently.`);
  }
  const [ours, other] = runs.map((side) => median(side.map(({ milliseconds }) => milliseconds)));
  return atMost(name, `${formatTime(ours)} against ${formatTime(other)}`, ours / other, ALLOWED);
}

function inFreshProcess(way: "after" | "alone"): () => Promise<Run[]> {
  return async () => JSON.parse((await runProgram("unused-features.mjs", [way])).stdout) as Run[];
}

/** `solve` gives its number of decisions. */
function timed(solve: () => number): () => Promise<Run[]> {
  return async () => {
    let decisions = 0;
    const milliseconds = await timeOf(() => (decisions = solve()));
    return [{ milliseconds, decisions }];
  };
}

function againstEngine(name: string, problem: api.Problem): Promise<BenchRow> {
  const model = problem.toJSON();
  const goal = problem.hasObjective() ? "best" : "all";
  const solver = problem.getSolver();
  return compare(`${name}: the API against the bare engine`, RUNS, [
    timed(() => {
      if (goal === "best") solver.findOptimalSolution();
      else solver.findAllSolutions();
      return solver.getStats().decisions;
    }),
    timed(() => {
      const search = new Engine(model).search({ goal });
      while (search.run(Infinity) === "solution");
      return search.stats.decisions;
    }),
  ]);
}

export async function measure(): Promise<BenchRow[]> {
  const models: Record<string, (module: typeof api) => api.Problem> = await import(
    pathToFileURL(join(ROOT, "bench", "programs", "plain-models.mjs")).href
  );
  return [
    await compare("After every feature has been used, against none", PROCESSES, [
      inFreshProcess("after"),
      inFreshProcess("alone"),
    ]),
    await againstEngine("Queens", models.queens(api)),
    await againstEngine("Golomb", models.golomb(api)),
  ];
}

await runAlone(import.meta.url, measure);
