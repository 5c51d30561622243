import type { SearchObserver } from "../../engine/contract.js";
import type { VariableId } from "../../model/flat-model.js";
import type { Context } from "../state/context.js";
import type { Variable } from "../types.js";
import type { Viewer } from "./steps.js";
import type { SearchStrategy } from "./strategy.js";

/** What a solver has been asked to log. */
export class Traces {
  readonly variables: Variable[] = [];
  failures = false;
  execution = false;
  solutions = false;

  /** Absent when nothing needs watching. */
  observer(
    context: Context,
    strategies: readonly SearchStrategy[],
    view: Viewer,
  ): SearchObserver | undefined {
    const { goals, problem, store } = context;
    const watched = [...new Set([...context.traced, ...this.variables])];
    const traced = strategies.filter((strategy) => strategy.traced);
    const { execution, failures } = this;
    if (watched.length === 0 && traced.length === 0 && !execution && !failures) return undefined;

    // Lowered now, they can be read during the search.
    goals.decisionVariables(watched);
    const followed = new Set<VariableId>(
      goals.decisionVariables(traced.map((s) => [s.getVars(), s.getVarSets(), s.getVarReals()])),
    );
    const shown = new Map<Variable, string>();
    let failureCount = 0;
    return {
      onDecision({ variable, relation, value }) {
        if (!execution && !followed.has(variable)) return;
        const name = store.variables[variable]?.name ?? `_${variable}`;
        problem.log(`Choice: ${name} ${relation} ${value}`);
      },
      onFailure() {
        if (failures) problem.log(`Failure #${++failureCount}`);
      },
      onFixpoint(domains) {
        view("The log sink", domains, () => {
          for (const variable of watched) {
            const text = variable.toString();
            if (shown.get(variable) !== text) problem.log(`Trace: ${text}`);
            shown.set(variable, text);
          }
        });
      },
    };
  }
}
