/** count, globalCardinality and binPacking: sums over who takes which value. */
import type { Conditions } from "../conditions.js";
import type { BinPacking, Count, GlobalCardinality } from "../constraints.js";
import type { Assignment, VariableId } from "../flat-model.js";
import type { Comparison, LinearSum } from "../linear-sum.js";
import { filter, forEach, map, type Pausable } from "../pausable.js";
import { inDomain, isSubset, rangesFromValues, rangesOf } from "../ranges.js";

function occurrences(variables: readonly VariableId[], value: number, values: Assignment): number {
  let count = 0;
  for (let i = 0; i < variables.length; i++) if (values[variables[i]] === value) count++;
  return count;
}

export function countHolds({ variables, value, result }: Count, values: Assignment): boolean {
  return occurrences(variables, values[value], values) === values[result];
}

export function* decomposeCount(count: Count, conditions: Conditions): Pausable {
  const { builder } = conditions;
  const matches = builder.sum();
  yield* forEach(count.variables, (item) =>
    matches.addLiteral(builder.reify(builder.compare(item, "=", count.value))),
  );
  conditions.require(matches.add(count.result, -1).compare("="));
}

export function cardinalityHolds(constraint: GlobalCardinality, values: Assignment): boolean {
  const { variables, mins, maxs } = constraint;
  for (let i = 0; i < mins.length; i++) {
    const count = occurrences(variables, constraint.values[i], values);
    if (count < values[mins[i]] || count > values[maxs[i]]) return false;
  }
  return true;
}

export function* decomposeCardinality(
  constraint: GlobalCardinality,
  conditions: Conditions,
): Pausable {
  const { builder } = conditions;
  const { variables, values, mins, maxs } = constraint;
  for (const [i, value] of values.entries()) {
    const matches = yield* map(variables, (variable) => builder.equals(variable, value));
    const compare = (comparison: Comparison, limit: VariableId): void =>
      conditions.require(builder.sum().addLiterals(matches).add(limit, -1).compare(comparison));
    if (mins[i] === maxs[i]) compare("=", mins[i]);
    else {
      compare(">=", mins[i]);
      compare("<=", maxs[i]);
    }
  }
  if (!conditions.reified && new Set(values).size === values.length) {
    yield* implyTotals(constraint, conditions);
  }
}

/** The counts add up to the number of variables and, weighted by their values, to their sum. */
function* implyTotals(constraint: GlobalCardinality, conditions: Conditions): Pausable {
  const { builder } = conditions;
  const { variables, values, mins, maxs } = constraint;
  const counted = rangesFromValues(values);
  const surely = yield* filter(variables, (item) =>
    isSubset(rangesOf(builder.variables[item]), counted),
  );
  implyIfExact(builder.sum().addAll(mins).addConstant(-variables.length), "<=", conditions);
  implyIfExact(builder.sum().addAll(maxs).addConstant(-surely.length), ">=", conditions);
  if (surely.length === variables.length && mins.every((min, i) => min === maxs[i])) {
    const balance = builder.sum().addAll(variables, -1);
    values.forEach((value, i) => balance.add(mins[i], value));
    implyIfExact(balance, "=", conditions);
  }
}

function implyIfExact(sum: LinearSum, comparison: Comparison, conditions: Conditions): void {
  if (sum.fits()) conditions.imply(sum.compare(comparison));
}

export function binPackingHolds({ bins, sizes, loads }: BinPacking, values: Assignment): boolean {
  const filled = new Array<number>(loads.length).fill(0);
  for (let i = 0; i < bins.length; i++) {
    const bin = values[bins[i]];
    if (bin < 0 || bin >= loads.length || values[sizes[i]] < 0) return false;
    filled[bin] += values[sizes[i]];
  }
  return loads.every((load, bin) => values[load] === filled[bin]);
}

export function* decomposeBinPacking(
  { bins, sizes, loads }: BinPacking,
  conditions: Conditions,
): Pausable {
  const { builder } = conditions;
  yield* conditions.requireIndices(bins, loads.length);
  yield* forEach(sizes, (size) => conditions.require(builder.sum().add(size).compare(">=")));
  for (const [bin, load] of loads.entries()) {
    const balance = builder.sum().add(load, -1);
    yield* forEach(bins, (item, i) => {
      if (!inDomain(builder.variables[item], bin)) return;
      builder.addIf(balance, builder.equals(item, bin), sizes[i]);
    });
    conditions.require(balance.compare("="));
  }
  implyIfExact(builder.sum().addAll(loads).addAll(sizes, -1), "=", conditions);
}
