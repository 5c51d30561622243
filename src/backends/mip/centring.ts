/**
 * Solvers round bounds and compare values with tolerances that suit small numbers. On integers in
 * the millions, each that we run will at times call a worse solution optimal. So wide columns are
 * measured from near the answer: first from the linear relaxation's, then from the solver's own.
 */
import type { BackendOptions, BackendResult } from "../backend.js";
import type { MipSolver } from "./mip-backend.js";
import {
  measuredFrom,
  type MipProblem,
  objectiveValue,
  relaxed,
  signOf,
  withOffsetColumn,
} from "./problem.js";

/** An integer further than this from the centre is not trusted. */
const NEAR = 10_000;
const MOST_ROUNDS = 4;

export interface CentredResult extends BackendResult {
  /** By how much the solver may have missed the optimum. */
  readonly doubt: number;
}

export async function solveCentred(
  solver: MipSolver,
  problem: MipProblem,
  options: BackendOptions,
): Promise<CentredResult> {
  const { integer, columnLower, columnUpper } = problem;
  const isWide = (j: number): boolean =>
    integer[j] === 1 && Math.max(-columnLower[j], columnUpper[j]) > NEAR;
  const deadline = performance.now() + options.timeLimit;
  const solve = (mip: MipProblem, centre?: number[], more = {}): Promise<CentredResult> => {
    const timeLimit = Math.max(1, deadline - performance.now());
    return solveFrom(centre, solver, mip, { ...options, timeLimit, ...more });
  };
  if (!integer.includes(1) || !integer.some((_, j) => isWide(j))) return solve(problem);

  const centreAt = (values: ArrayLike<number>): number[] =>
    Array.from(integer, (_, j) => (isWide(j) ? Math.round(values[j]) : 0));
  const guess = await solve(relaxed(problem), undefined, { gap: 0, onSolution: async () => {} });
  let centre = guess.values && centreAt(guess.values);
  let result = await solve(problem, centre);
  for (let round = 1; result.values && result.status === "solved"; round++) {
    const next = centreAt(result.values);
    if (next.every((value, j) => Math.abs(value - (centre?.[j] ?? 0)) <= NEAR)) break;
    const hints = Array.from(result.values, (value, j) => [j, Math.round(value)] as const);
    const again = await solve(problem, (centre = next), { hints });
    const loss = (values: ArrayLike<number>): number =>
      signOf(problem) * objectiveValue(problem, values);
    if (!again.values) return { ...result, status: "stopped", bound: undefined };
    const agrees = Math.abs(loss(again.values) - loss(result.values)) < 0.5;
    if (again.status === "solved" && (agrees || options.gap > 0)) return again;
    if (round === MOST_ROUNDS) return { ...again, status: "stopped", bound: undefined };
    result = again;
  }
  return result;
}

async function solveFrom(
  centre: number[] | undefined,
  solver: MipSolver,
  problem: MipProblem,
  options: BackendOptions,
): Promise<CentredResult> {
  const near = centre ? measuredFrom(problem, centre) : problem;
  // A gap is a share of the whole objective. Otherwise an offset would only blunt the tolerances.
  const whole = options.gap > 0 ? withOffsetColumn(near) : near;
  const restore = (values: ArrayLike<number>): ArrayLike<number> =>
    centre ? centre.map((origin, j) => origin + values[j]) : values;
  const { status, values, bound } = await solver.solve(
    { ...whole, offset: 0 },
    {
      ...options,
      hints: options.hints.map(([j, value]) => [j, value - (centre?.[j] ?? 0)]),
      onSolution: (values) => options.onSolution(restore(values)),
    },
  );
  let scale = values ? Math.abs(objectiveValue(whole, values)) : 0;
  for (let j = 0; j < problem.cost.length; j++) scale = Math.max(scale, Math.abs(problem.cost[j]));
  return {
    status,
    values: values && restore(values),
    bound: bound === undefined ? undefined : bound + whole.offset,
    doubt: solver.objectiveTolerance * scale,
  };
}
