/**
 * The fewest constraints to drop, by core-guided search. The count is a sum of terms, each assumed
 * to be at its least. A core shows that one of its terms is not: the lower bound rises by one, and
 * their sum takes their place. New sums are assumed only after the next solution, which keeps the
 * cores disjoint and gives an answer early.
 */
import type { Fact } from "../engine/contract.js";
import type { ModelBuilder } from "../model/builder.js";
import { satisfies } from "../model/evaluate.js";
import type { FlatModel } from "../model/flat-model.js";
import { filter, isPausePoint, map, type Pausable } from "../model/pausable.js";
import type { Budget } from "./budget.js";
import { ascending, type ConstraintSet, hardId, Relaxation } from "./relaxation.js";

/** `conflict` is one that is known already. Undefined if no such set was found. */
export async function findDrop(
  model: FlatModel,
  budget: Budget,
  conflict: readonly number[] = [],
): Promise<ConstraintSet | undefined> {
  const relaxation = await budget.complete(Relaxation.of(model, budget.seed));
  if (!relaxation) return undefined;
  const { builder } = relaxation;
  const known = new Set(conflict);
  const kept = (ids: readonly number[]): Promise<Fact[]> =>
    budget.finish(map(ids, (id) => relaxation.kept(id)));
  const others = filter(ascending(relaxation.dropped.keys()), (id) => !known.has(id));
  let assumed = await kept(await budget.finish(others));
  let waiting = conflict.length > 0 ? [merge(builder, await kept(conflict))] : [];
  let lowerBound = waiting.length;
  let best: number[] | undefined;

  while (!best || best.length > lowerBound) {
    const search = relaxation.search(assumed);
    const event = await budget.run(search);
    if (event === "solution") {
      const broken = await budget.complete(brokenBy(model, search.values!));
      if (!broken) break;
      if (!best || broken.length < best.length) best = broken;
      if (waiting.length === 0) break;
      assumed = waiting.concat(assumed);
      waiting = [];
    } else if (event === "exhausted" && search.core.length > 0) {
      const blamed = new Set(search.core);
      const core = assumed.filter((_, position) => blamed.has(position));
      assumed = assumed.filter((_, position) => !blamed.has(position));
      waiting.push(merge(builder, core));
      lowerBound++;
    } else break;
  }
  return best && { ids: best, minimal: best.length <= lowerBound };
}

/** From bounds that cannot all hold, the bound that together they are passed by only one. */
function merge(builder: ModelBuilder, core: readonly Fact[]): Fact {
  const sum = builder.sum();
  let least = 1;
  for (const { variable, value } of core) {
    sum.add(variable);
    least += value;
  }
  const total = builder.integer(least, Math.max(least, sum.bounds().max));
  builder.emit(sum.add(total, -1).compare("="));
  return { variable: total, relation: "<=", value: least };
}

function* brokenBy(model: FlatModel, values: readonly number[]): Pausable<number[]> {
  const broken = new Set<number>();
  for (const [index, constraint] of model.constraints.entries()) {
    const id = hardId(model, constraint);
    if (id !== undefined && !satisfies(constraint, values, model)) broken.add(id);
    if (isPausePoint(index)) yield;
  }
  return ascending(broken);
}
