/** allDifferent, allDifferentExcept and nValues: how many different values are taken. */
import { type ModelBuilder, remember } from "../builder.js";
import type { Conditions } from "../conditions.js";
import type { AllDifferent, AllDifferentExcept, Arithmetic } from "../constraints.js";
import type { Assignment, Literal, VariableId } from "../flat-model.js";
import { forEach, map, type Pausable } from "../pausable.js";
import { rangesOf, size, valuesOf } from "../ranges.js";

/** Up to this many values are compared in pairs, which allocates nothing. */
const FEW = 24;

export function countDistinct(variables: readonly VariableId[], values: Assignment): number {
  if (variables.length > FEW) return new Set(variables.map((variable) => values[variable])).size;
  let count = 0;
  for (let i = 0; i < variables.length; i++) {
    const value = values[variables[i]];
    let j = 0;
    while (j < i && values[variables[j]] !== value) j++;
    if (j === i) count++;
  }
  return count;
}

export function allDifferentHolds(
  constraint: AllDifferent | AllDifferentExcept,
  values: Assignment,
): boolean {
  const counted =
    constraint.kind === "allDifferent"
      ? constraint.variables
      : constraint.variables.filter((variable) => values[variable] !== values[constraint.except]);
  return countDistinct(counted, values) === counted.length;
}

export function* decomposeAllDifferent(
  constraint: AllDifferent | AllDifferentExcept,
  conditions: Conditions,
): Pausable {
  const { builder } = conditions;
  const { variables } = constraint;
  const isExcepted = (variable: VariableId): Literal =>
    constraint.kind === "allDifferent"
      ? builder.truth(false)
      : builder.reify(builder.compare(variable, "=", constraint.except));

  if (areDomainsSmall(variables, builder)) {
    for (const [value, takers] of yield* takersByValue(variables, builder)) {
      if (takers.length < 2) continue;
      const excepted =
        constraint.kind === "allDifferent"
          ? builder.truth(false)
          : builder.equals(constraint.except, value);
      if (builder.truthOf(excepted)) continue;
      const taken = builder.sum().addLiterals(yield* equalities(takers, value, builder));
      conditions.requireIf(~excepted, taken.compare("<=", 1));
    }
    return;
  }
  const excepted = yield* map(variables, isExcepted);
  for (let i = 0; i < variables.length; i++) {
    yield* forEach(variables.slice(0, i), (earlier, j) => {
      const differ = builder.compare(earlier, "!=", variables[i]);
      conditions.requireIf(~builder.and([excepted[i], excepted[j]]), differ);
    });
  }
}

export function* decomposeNValues(
  { operands, result }: Arithmetic,
  conditions: Conditions,
): Pausable {
  const { builder } = conditions;
  const variables = [...new Set(operands)];
  const count = builder.sum();
  if (areDomainsSmall(variables, builder)) {
    for (const [value, takers] of yield* takersByValue(variables, builder)) {
      count.addLiteral(builder.or(yield* equalities(takers, value, builder)));
    }
  } else {
    for (const [i, variable] of variables.entries()) {
      const earlier = variables.slice(0, i);
      const repeats = yield* map(earlier, (other) =>
        builder.reify(builder.compare(other, "=", variable)),
      );
      count.addLiteral(~builder.or(repeats));
    }
  }
  conditions.require(count.add(result, -1).compare("="));
  if (variables.length > 0) conditions.imply(builder.sum().add(result).compare(">=", 1));
}

/** A literal for each value reasons better than a constraint for each pair, if it is not far larger. */
function areDomainsSmall(variables: readonly VariableId[], builder: ModelBuilder): boolean {
  let literals = 0;
  for (const variable of variables) literals += size(rangesOf(builder.variables[variable]));
  return literals <= 4 * variables.length ** 2;
}

function* takersByValue(
  variables: readonly VariableId[],
  builder: ModelBuilder,
): Pausable<Map<number, VariableId[]>> {
  const takers = new Map<number, VariableId[]>();
  for (const variable of variables) {
    const values = valuesOf(rangesOf(builder.variables[variable]));
    yield* forEach(values, (value) => remember(takers, value, () => []).push(variable));
  }
  return takers;
}

function equalities(
  variables: VariableId[],
  value: number,
  builder: ModelBuilder,
): Pausable<Literal[]> {
  return map(variables, (variable) => builder.equals(variable, value));
}
