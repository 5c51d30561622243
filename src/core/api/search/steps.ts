/** A solver's execution list, in the engine's terms. */
import type {
  ActionStep,
  BranchingStep,
  Domains,
  SearchNode,
  SearchStep,
} from "../../engine/contract.js";
import { CspError } from "../../errors.js";
import type { ValueSelection, VariableId, VariableSelection } from "../../model/flat-model.js";
import { callBack, describeValue } from "../checks.js";
import type { Context } from "../state/context.js";
import type { Var } from "../variables/var.js";
import { BuiltInSelector, type ValueSelector } from "./selectors.js";
import { running, SearchStrategy } from "./strategy.js";

/** Runs the user's code while the problem's variables show these domains. */
export type Viewer = <T>(what: string, at: SearchNode | Domains, call: () => T) => T;

export interface Plan {
  readonly steps: readonly SearchStep[];
  /** The variables that tell solutions apart; absent for all. */
  readonly distinct?: readonly VariableId[];
  readonly failureLimit?: number;
}

export function planOf(
  context: Context,
  strategies: readonly SearchStrategy[],
  view: Viewer,
): Plan {
  const [first] = strategies;
  const leadsAsModelDoes = !first.adjusted && !isAction(first);
  const steps: SearchStep[] = leadsAsModelDoes ? [...context.goals.strategies] : [];
  if (leadsAsModelDoes && strategies.length === 1) return { steps };

  const searching = strategies.filter((strategy) => !isAction(strategy));
  for (const strategy of strategies) {
    if (!isAction(strategy)) steps.push(...branchingSteps(context, strategy, view));
    else {
      // Lowered now, its terms show their domains when they are logged.
      if (strategy.hasOwnVariables) context.goals.decisionVariables(strategy.getVars());
      steps.push(actionStep(strategy, view));
    }
  }
  const limit = searching.reduce((n, s) => Math.min(n, s.failureLimit ?? Infinity), Infinity);
  const own = searching.length > 0 && searching.every((strategy) => strategy.hasOwnVariables);
  const variables = steps.flatMap((step) => ("variables" in step ? step.variables : []));
  return {
    steps,
    distinct: own
      ? [...new Set(variables)].filter((id) => !context.store.variables[id].real)
      : undefined,
    failureLimit: limit < Infinity ? limit : undefined,
  };
}

/** One that searches from within its own `run` does so as a plain strategy. */
function isAction(strategy: SearchStrategy): boolean {
  return strategy.run !== SearchStrategy.prototype.run && !running.has(strategy);
}

function actionStep(strategy: SearchStrategy, view: Viewer): ActionStep {
  const what = `The strategy ${strategy.getName()}`;
  return {
    run(node) {
      running.add(strategy);
      try {
        return view(what, node, () => strategy.run()) !== false;
      } finally {
        running.delete(strategy);
      }
    },
  };
}

/** Integers come first, then sets and reals, for which the user's selectors of integers are not meant. */
function branchingSteps(context: Context, strategy: SearchStrategy, view: Viewer): BranchingStep[] {
  const { goals } = context;
  const varSelector = strategy.getVarSelector();
  const realSelector = strategy.getVarRealSelector();
  const valueSelector = strategy.getValueSelector();
  const order = builtIn<VariableSelection>(varSelector);
  const realOrder = builtIn<VariableSelection>(realSelector);
  const value = builtIn<ValueSelection>(valueSelector);
  const [vars, reals] = callBack("A variable selector", () => [
    (!order && varSelector.getVars?.()) || strategy.getVars(),
    (!realOrder && realSelector.getVarReals?.()) || strategy.getVarReals(),
  ]);
  const steps: BranchingStep[] = [
    {
      variables: goals.decisionVariables(vars),
      variableSelection: order ?? variableCallback(varSelector, vars, view),
      valueSelection: value ?? valueCallback(valueSelector, vars, view),
    },
    {
      variables: goals.decisionVariables(strategy.getVarSets()),
      variableSelection: order ?? "INPUT_ORDER",
      valueSelection: value ?? "MIN",
    },
    {
      variables: strategy.steersReals ? goals.decisionVariables(reals) : [],
      variableSelection: realOrder ?? variableCallback(realSelector, reals, view),
      valueSelection: value ?? "MIN",
    },
  ];
  return steps.filter((step, i) => i === 0 || step.variables.length > 0);
}

function builtIn<Type>(selector: object): Type | undefined {
  return selector instanceof BuiltInSelector ? selector.getType() : undefined;
}

function variableCallback(
  selector: { select(): number },
  vars: readonly Var[],
  view: Viewer,
): (node: SearchNode) => number {
  return (node) =>
    view("A variable selector", node, () => {
      const index = selector.select();
      if (index === -1) return index;
      const chosen = Number.isInteger(index) ? vars[index] : undefined;
      if (chosen && !chosen.isBound()) return index;
      throw badSelection(
        chosen
          ? `A variable selector chose ${chosen}, which is bound already.`
          : `A variable selector gave ${describeValue(index)}, which is no index of its ` +
              `${vars.length} variables.`,
        "It must give the index of an unbound variable, or -1 when there is none.",
      );
    });
}

function valueCallback(
  selector: ValueSelector,
  vars: readonly Var[],
  view: Viewer,
): (position: number, node: SearchNode) => number {
  return (position, node) =>
    view("A value selector", node, () => {
      const variable = vars[position];
      const value = selector.select(variable);
      if (variable.contains(value)) return Math.round(value * variable.term.scale) + 0;
      throw badSelection(
        `A value selector chose ${describeValue(value)} for ${variable}.`,
        "It must give a value that is still in the domain.",
      );
    });
}

function badSelection(what: string, rule: string): CspError {
  return new CspError("INVALID_SELECTION", `${what} ${rule}`);
}
