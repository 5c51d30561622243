import type { VariableId } from "../../model/flat-model.js";
import { filter, forEach, type Pausable } from "../../model/pausable.js";
import { isItemFixed } from "../compile/views.js";
import type { SearchRequest, SearchStep } from "../contract.js";
import type { Machine } from "../machine.js";
import type { Item } from "../propagators/linears.js";

/** The integer variables that a search decides on. */
export interface Scope {
  readonly enumerates: boolean;
  /** All the user's. */
  readonly visible: readonly VariableId[];
  /** Those that tell solutions apart. */
  readonly distinct: readonly VariableId[];
  /** The request's or the model's steps, over the variables that may vary. */
  readonly own: readonly SearchStep[];
  /** The open items that the steps branch on, or else all the user's. */
  readonly decisionItems: readonly Item[];
}

export function* scopeOf(machine: Machine, request: SearchRequest): Pausable<Scope> {
  const { variables, search } = machine.model;
  const isInteger = (id: VariableId): boolean => !variables[id].real;
  const visible: VariableId[] = [];
  yield* forEach(variables, ({ hidden, real }, id) => hidden || real || visible.push(id));
  const enumerates = request.goal === "all";
  const distinct =
    enumerates && request.distinct ? yield* filter(request.distinct, isInteger) : visible;
  const varied = enumerates ? new Uint8Array(variables.length) : undefined;
  if (varied) yield* forEach(distinct, (id) => (varied[id] = 1));
  const own: SearchStep[] = [];
  for (const step of request.steps ?? search) {
    own.push(yield* keepVariables(step, (id) => (varied ? varied[id] === 1 : isInteger(id))));
  }
  const goesFree = request.freeSearch ?? machine.model.freeSearch;
  if ((enumerates && goesFree) || own.some(readsDegrees)) yield* machine.countDegrees();
  const chosen = own.flatMap((step) =>
    "run" in step || step.variables.length === 0 ? [] : [step.variables],
  );
  const decisionItems = yield* openItems(machine, chosen.length > 0 ? chosen : [visible]);
  return { enumerates, visible, distinct, own, decisionItems };
}

function readsDegrees(step: SearchStep): boolean {
  if ("run" in step) return false;
  return typeof step.variableSelection === "string" && step.variableSelection.includes("DEGREE");
}

/** A step with callbacks stays whole, since they speak of positions. */
function* keepVariables(step: SearchStep, keep: (id: VariableId) => boolean): Pausable<SearchStep> {
  if ("run" in step) return step;
  if (typeof step.variableSelection === "function" || typeof step.valueSelection === "function") {
    return step;
  }
  return { ...step, variables: yield* filter(step.variables, keep) };
}

function* openItems(
  machine: Machine,
  groups: readonly (readonly VariableId[])[],
): Pausable<Item[]> {
  const { store } = machine;
  // Refs are negative, so they come before the literals.
  const origin = 2 * store.variableCount;
  const isListed = new Uint8Array(origin + 2 * store.atomCount);
  const items: Item[] = [];
  for (const group of groups) {
    yield* forEach(group, (id) => {
      const { item } = machine.view(id);
      if (!isListed[origin + item] && !isItemFixed(store, item)) items.push(item);
      isListed[origin + item] = 1;
    });
  }
  return items;
}
