import type { FlatConstraint } from "../model/constraints.js";
import type { FlatModel, VariableId } from "../model/flat-model.js";
import { variableOf } from "../model/literals.js";
import { isFunction, variablesOf } from "../model/operands.js";
import { filter, forEach, isPausePoint, map, type Pausable } from "../model/pausable.js";
import { hardId } from "./relaxation.js";

/**
 * A model that has a solution just when these posted constraints can hold together. Definitions
 * that nothing reads are left out and unused variables are fixed, so that searches cost little.
 */
export function* submodel(model: FlatModel, ids: readonly number[]): Pausable<FlatModel> {
  const wanted = new Uint8Array(model.posted.length);
  yield* forEach(ids, (id) => (wanted[id] = 1));
  const definitions = new Map<VariableId, number>();
  const included = new Uint8Array(model.constraints.length);
  const pending: number[] = [];
  for (const [index, constraint] of model.constraints.entries()) {
    const id = hardId(model, constraint);
    const defined = id === undefined ? definedBy(model, constraint) : undefined;
    if (defined !== undefined && !definitions.has(defined)) definitions.set(defined, index);
    else if (id === undefined || wanted[id]) pending.push(index);
    if (isPausePoint(index)) yield;
  }

  const used = new Uint8Array(model.variables.length);
  for (let count = 0; pending.length > 0; count++) {
    const index = pending.pop()!;
    if (included[index]) continue;
    included[index] = 1;
    for (const variable of variablesOf(model.constraints[index])) {
      if (!used[variable] && definitions.has(variable)) pending.push(definitions.get(variable)!);
      used[variable] = 1;
    }
    if (isPausePoint(count)) yield;
  }

  return {
    ...model,
    variables: yield* map(model.variables, (variable, id) => (used[id] ? variable : UNUSED)),
    constraints: yield* filter(model.constraints, (_, index) => included[index]),
    search: model.search.map((step) => ({
      ...step,
      variables: step.variables.filter((variable) => used[variable]),
    })),
  };
}

const UNUSED = { min: 0, max: 0, hidden: true } as const;

function definedBy(model: FlatModel, constraint: FlatConstraint): VariableId | undefined {
  const target = isFunction(constraint) ? constraint.result : constraint.iff;
  if (target === undefined) return undefined;
  const { min, max } = model.variables[variableOf(target)];
  return min < max ? variableOf(target) : undefined;
}
