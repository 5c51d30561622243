/**
 * A minimal conflict. The engine's core for "every constraint is kept" is a conflict. Each member
 * is then left out in turn: a solution shows that it is needed, and a failure gives a smaller core.
 */
import type { FlatModel } from "../model/flat-model.js";
import { forEach, map, type Pausable } from "../model/pausable.js";
import type { Budget } from "./budget.js";
import { ascending, type ConstraintSet, hardId, Relaxation } from "./relaxation.js";
import { submodel } from "./submodel.js";

/** A member that takes more failures than this to judge waits until the others have been tried. */
const FIRST_FAILURE_LIMIT = 2000;

/**
 * For a model known to have no solution, so that the result is a conflict even when it is cut
 * short. Undefined if a solution turns up after all.
 */
export async function findConflict(
  model: FlatModel,
  budget: Budget,
): Promise<ConstraintSet | undefined> {
  const ids = await budget.finish(hardIds(model));
  const relaxation = await budget.complete(Relaxation.of(model, budget.seed));
  const kept = relaxation && (await budget.complete(map(ids, (id) => relaxation.kept(id))));
  const search = kept && relaxation.search(kept);
  const event = search && (await budget.run(search));
  if (event === "solution") return undefined;
  if (event !== "exhausted") return { ids, minimal: false };
  const core = search!.core.map((position) => ids[position]);
  return shrink(model, core, budget);
}

function* hardIds(model: FlatModel): Pausable<number[]> {
  const isHard = new Uint8Array(model.posted.length);
  yield* forEach(model.constraints, (constraint) => {
    const id = hardId(model, constraint);
    if (id !== undefined) isHard[id] = 1;
  });
  const ids: number[] = [];
  yield* forEach(isHard, (marked, id) => marked && ids.push(id));
  return ids;
}

async function shrink(model: FlatModel, core: number[], budget: Budget): Promise<ConstraintSet> {
  const needed: number[] = [];
  let open = core;
  const part = await budget.complete(submodel(model, core));
  const relaxation = part && (await budget.complete(Relaxation.of(part, budget.seed)));
  let failureLimit = FIRST_FAILURE_LIMIT;
  let postponed = 0;
  while (relaxation && open.length > 0) {
    const [tried, ...rest] = open;
    const assumptions = rest.map((id) => relaxation.kept(id));
    assumptions.unshift({ ...relaxation.kept(tried), relation: ">=", value: 1 });
    const search = relaxation.search(assumptions, failureLimit);
    const event = await budget.run(search);
    if (event === "paused") break;
    if (event === "solution") {
      needed.push(tried);
      relaxation.settle(tried, true);
      open = rest;
    } else if (event === "exhausted") {
      // Dropping a constraint forces nothing, so the core stands without that assumption.
      const blamed = new Set(search.core.map((position) => rest[position - 1]));
      for (const id of open) if (!blamed.has(id)) relaxation.settle(id, false);
      open = rest.filter((id) => blamed.has(id));
    } else {
      open = [...rest, tried];
      if (++postponed < open.length) continue;
      postponed = 0;
      failureLimit *= 4;
    }
  }
  return { ids: ascending(needed.concat(open)), minimal: open.length === 0 };
}
