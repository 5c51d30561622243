/** What going through csp331 costs over handing HiGHS the same matrix. */
import loadHighs, { type Highs } from "highs";
import {
  atMost,
  type BenchRow,
  formatTime,
  importBuilt,
  median,
  runAlone,
  timeOf,
} from "./measurement.js";

type Csp331 = typeof import("csp331");
type Backends = typeof import("csp331/backends");

export const title = "Translation for HiGHS";
export const method =
  "A transportation problem over reals, with 100,000 nonzeros. `problem.solve` on the `highs` back " +
  "end, checking included, against HiGHS on ready arrays. Both are warm, and take turns.";

const SOURCES = 100;
const CAPACITY = 100;
const ROUNDS = 11;
/** WebAssembly and JavaScript both take some runs to be compiled in full. */
const WARM_UPS = 4;

interface Transport {
  readonly costs: number[];
  /** Each row limits the sum of some flows: from a source at most, to a sink at least. */
  readonly rows: { flows: number[]; operator: "<=" | ">="; limit: number }[];
}

function transport(nonzeros: number): Transport {
  const sinks = nonzeros / 2 / SOURCES;
  let state = 1;
  const random = (below: number): number => (state = (state * 48271) % 2147483647) % below;
  const list = <T>(length: number, make: (i: number) => T): T[] =>
    Array.from({ length }, (_, i) => make(i));
  const supplies = list(SOURCES, (source) => ({
    flows: list(sinks, (sink) => source * sinks + sink),
    operator: "<=" as const,
    limit: Math.ceil((55 * sinks) / SOURCES),
  }));
  const demands = list(sinks, (sink) => ({
    flows: list(SOURCES, (source) => source * sinks + sink),
    operator: ">=" as const,
    limit: 10 + random(80),
  }));
  return { costs: list(SOURCES * sinks, () => 1 + random(1000)), rows: [...supplies, ...demands] };
}

function asProblem({ ProblemFactory }: Csp331, { costs, rows }: Transport) {
  const problem = ProblemFactory.newProblem("transport");
  const flow = problem.variableRealArray("flow", 0, CAPACITY, costs.length);
  for (const { flows, operator, limit } of rows) {
    const terms = flows.map((j) => flow[j]);
    problem.post(terms, operator, limit);
  }
  problem.minimize(problem.scalProd(costs, flow));
  return problem;
}

function directSolver(highs: Highs, { costs, rows }: Transport): () => number {
  const size = { numCols: costs.length, numRows: rows.length };
  const starts = [0];
  for (const { flows } of rows) starts.push(starts.at(-1)! + flows.length);
  const indices = Int32Array.from(rows.flatMap(({ flows }) => flows));
  const values = new Float64Array(indices.length).fill(1);
  const data = {
    ...size,
    colCost: Float64Array.from(costs),
    colLower: new Float64Array(costs.length),
    colUpper: new Float64Array(costs.length).fill(CAPACITY),
    rowLower: rows.map(({ operator, limit }) => (operator === ">=" ? limit : -Infinity)),
    rowUpper: rows.map(({ operator, limit }) => (operator === "<=" ? limit : Infinity)),
    matrix: { ...size, format: "csr" as const, starts, indices, values },
  };
  return () =>
    highs.withModel(data, (model) => {
      model.options.set("output_flag", false);
      model.run();
      model.getSolution();
      return model.getObjectiveValue();
    });
}

export async function measure(): Promise<BenchRow[]> {
  const csp331 = await importBuilt<Csp331>("index.js");
  const { toMip } = await importBuilt<Backends>("backends.js");
  const instance = transport(100_000);
  const problem = asProblem(csp331, instance);
  const solveDirectly = directSolver(await loadHighs(), instance);
  const solveThroughUs = () => problem.solve({ backend: "highs" });

  const difference = Number((await solveThroughUs()).objective) - solveDirectly();
  if (!(Math.abs(difference) < 1e-3)) throw new Error(`The optima differ by ${difference}.`);
  const ourTimes: number[] = [];
  const directTimes: number[] = [];
  for (let round = 0; round < WARM_UPS + ROUNDS; round++) {
    ourTimes.push(await timeOf(solveThroughUs));
    directTimes.push(await timeOf(solveDirectly));
  }
  const [ours, direct] = [ourTimes, directTimes].map((times) => median(times.slice(WARM_UPS)));

  const [small, large] = [problem, asProblem(csp331, transport(400_000))].map((p) => p.toJSON());
  const smallTime = await timeOf(() => toMip(small), ROUNDS);
  const largeTime = await timeOf(() => toMip(large), ROUNDS);
  const against = (a: number, b: number): string => `${formatTime(a)} against ${formatTime(b)}`;
  return [
    atMost("Through csp331, against HiGHS alone", against(ours, direct), ours / direct, 1.25),
    atMost(
      "Translating four times the nonzeros",
      against(largeTime, smallTime),
      largeTime / smallTime,
      6,
    ),
  ];
}

await runAlone(import.meta.url, measure);
