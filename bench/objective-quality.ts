/** How good the answers are where ten seconds are too few for a proof. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import {
  atLeast,
  notMeasured,
  ROOT,
  runAlone,
  type BenchOptions,
  type BenchRow,
} from "./measurement.js";
import { readManifest } from "./minizinc/manifest.js";
import { findSolver, flatten, OURS, OURS_ON_TWO } from "./minizinc/solvers.js";
import { runSuite } from "./minizinc/suite.js";
import type { Result } from "./minizinc/verdict.js";

export const title = "Objectives without a proof";
export const method =
  "The best objective after 10 s of free search, with each solution checked by MiniZinc. " +
  "Of 43 instances from families outside the suite, `bench/minizinc/unproven.csv` holds all those on which native Chuffed found a solution, but no proof, in 10 s. " +
  "Single threads run two at a time, and two workers alone.";

const NAME = "At least as good as native Chuffed";

export async function measure({ suiteFolder, peersFolder }: BenchOptions): Promise<BenchRow[]> {
  if (!suiteFolder) return [notMeasured(NAME, "give --suite a checkout of minizinc-benchmarks")];
  const library = (await findSolver("chuffed", peersFolder))?.library;
  if (!library) return [notMeasured(NAME, "MiniZinc with Chuffed is not installed")];
  const instances = readManifest(join(ROOT, "bench", "minizinc", "unproven.csv"), suiteFolder);
  const solvers = [OURS, OURS_ON_TWO, "chuffed"] as const;
  const options = { solvers, peersFolder, seconds: 10, jobs: 2, alone: [OURS_ON_TWO] };
  const { columns } = await runSuite(instances, options);
  const [one, two, chuffed] = columns.map(({ results }) => results);
  const fault = [...one, ...two].find(({ wrong, error }) => wrong || error);
  if (fault)
    throw new Error(`${OURS} gave a wrong answer or an error: ${fault.wrong ?? fault.error}`);

  const maximises: boolean[] = [];
  for (const { files } of instances) {
    const text = readFileSync(`${await flatten(files, library, peersFolder)}.fzn`, "utf8");
    maximises.push(/\smaximize\s/.test(text.slice(text.lastIndexOf("\nsolve"))));
  }
  const cost = ({ objective, wrong }: Result, i: number): number =>
    objective === undefined || wrong ? Infinity : maximises[i] ? -objective : objective;
  const share = (name: string, results: readonly Result[]): BenchRow => {
    const good = results.filter(
      (result, i) => result.objective !== undefined && cost(result, i) <= cost(chuffed[i], i),
    ).length;
    const better = results.filter((result, i) => cost(result, i) < cost(chuffed[i], i)).length;
    const unsolved = results.filter(
      (result, i) => result.objective === undefined && chuffed[i].objective === undefined,
    ).length;
    const figures = `on ${good} of ${results.length}, and better on ${better}; on ${unsolved} neither finds a solution`;
    return atLeast(`${NAME}, ${name}`, figures, good / results.length, 0.8);
  };
  const shown = ({ objective, status }: Result): string =>
    `${objective ?? "no solution"}${status === "OPTIMAL" ? " (proven)" : ""}`;
  return [
    share("two workers", two),
    share("one thread", one),
    ...instances.map(({ name }, i) => ({
      name: `${name}, ${maximises[i] ? "maximised" : "minimised"}`,
      figures: `two workers ${shown(two[i])}, one thread ${shown(one[i])}, Chuffed ${shown(chuffed[i])}`,
    })),
  ];
}

await runAlone(import.meta.url, measure);
