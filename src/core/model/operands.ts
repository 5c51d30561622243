import type { FlatConstraint, FunctionConstraint } from "./constraints.js";
import type { Literal, VariableId } from "./flat-model.js";
import { variableOf } from "./literals.js";

export function isFunction(constraint: FlatConstraint): constraint is FunctionConstraint {
  return "result" in constraint;
}

/** The `when` or `iff` literal, if there is one. */
export function guardOf(constraint: FlatConstraint): Literal | undefined {
  return isFunction(constraint) ? undefined : (constraint.when ?? constraint.iff);
}

/** Every variable that the constraint reads, its guard's included. They may repeat. */
export function variablesOf(constraint: FlatConstraint): VariableId[] {
  const variables: VariableId[] = [];
  for (const group of operandGroups(constraint)) {
    if (typeof group === "number") variables.push(group);
    else for (const literal of group) variables.push(variableOf(literal));
  }
  const guard = guardOf(constraint);
  if (guard !== undefined) variables.push(variableOf(guard));
  return variables;
}

/** How many variables it reads, its guard aside. */
export function operandCount(constraint: FlatConstraint): number {
  let count = 0;
  for (const group of operandGroups(constraint))
    count += typeof group === "number" ? 1 : group.length;
  return count;
}

function operandGroups(c: FlatConstraint): (VariableId | readonly Literal[])[] {
  switch (c.kind) {
    case "linear":
    case "realLinear":
    case "allDifferent":
    case "table":
    case "regular":
    case "custom":
      return [c.variables];
    case "clause":
    case "xor":
      return [c.literals];
    case "member":
      return [c.variable];
    case "allDifferentExcept":
      return [c.variables, c.except];
    case "globalCardinality":
      return [c.variables, c.mins, c.maxs];
    case "binPacking":
      return [c.bins, c.sizes, c.loads];
    case "lexLess":
    case "lexLessEq":
      return [c.left, c.right];
    case "circuit":
    case "subcircuit":
      return [c.next];
    case "inverse":
      return [c.forward, c.backward];
    case "noOverlap":
      return [c.starts, c.durations, c.present ?? []];
    case "cumulative":
      return [c.starts, c.durations, c.demands, c.capacity, c.present ?? []];
    case "noOverlap2d":
      return [c.xs, c.ys, c.widths, c.heights, c.present ?? []];
    case "times":
    case "divide":
    case "mod":
    case "power":
    case "abs":
    case "min":
    case "max":
    case "nValues":
    case "realFunction":
      return [c.operands, c.result];
    case "element":
      return [c.index, c.items, c.result];
    case "count":
      return [c.variables, c.value, c.result];
  }
}
