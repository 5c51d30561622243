/** Why there is no solution, in the user's terms. */
import { Budget, type Limits } from "../../explain/budget.js";
import { findConflict } from "../../explain/conflict.js";
import { findDrop } from "../../explain/drop.js";
import type { ConstraintSet } from "../../explain/relaxation.js";
import type { FlatModel } from "../../model/flat-model.js";
import { map, type Pausable } from "../../model/pausable.js";
import type { ConstraintReport } from "../types.js";

export interface ConstraintDetails {
  /** False when a limit stopped the search for a smaller set. */
  readonly minimal: boolean;
  readonly constraints: ConstraintReport[];
}

/** What a result has besides when its status is UNSATISFIABLE. */
export interface Explanation {
  /** Constraints that cannot hold together, by name or else by text. None can be spared. */
  readonly conflict?: string[];
  readonly conflictDetails?: ConstraintDetails;
  /** If asked for, and found in time: the fewest constraints without which there is a solution. */
  readonly drop?: string[];
  readonly dropDetails?: ConstraintDetails;
}

export interface ExplainOptions extends Limits {
  readonly conflict?: boolean;
  readonly drop?: boolean;
}

/** Explaining can be far harder than refuting, so it has a limit even where solving had none. */
const LEAST_MILLISECONDS = 10_000;
const TIMES_THE_SOLVE = 20;

/** `timeLimit` is that of the whole call, of which the solve has taken `elapsed`. */
export async function explain(
  model: FlatModel,
  report: (id: number) => ConstraintReport,
  { conflict = true, drop = false, timeLimit, signal, seed }: ExplainOptions,
  elapsed: number,
): Promise<Explanation> {
  const allowance = Math.max(LEAST_MILLISECONDS, TIMES_THE_SOLVE * elapsed);
  const left = timeLimit === undefined ? allowance : timeLimit - elapsed;
  const budget = new Budget({ timeLimit: left, signal, seed });
  const found = conflict ? await findConflict(model, budget) : undefined;
  const dropped = drop ? await findDrop(model, budget, found?.ids) : undefined;
  // A set that was cut short may hold every constraint, so it too is told in slices.
  const conflictDetails = found && (await budget.finish(detailsOf(found, report)));
  const dropDetails = dropped && (await budget.finish(detailsOf(dropped, report)));
  return {
    ...(conflictDetails && { conflict: labelsOf(conflictDetails), conflictDetails }),
    ...(dropDetails && { drop: labelsOf(dropDetails), dropDetails }),
  };
}

function* detailsOf(
  { ids, minimal }: ConstraintSet,
  report: (id: number) => ConstraintReport,
): Pausable<ConstraintDetails> {
  return { minimal, constraints: yield* map(ids, (id) => report(id)) };
}

function labelsOf({ constraints }: ConstraintDetails): string[] {
  return constraints.map(({ label }) => label);
}
