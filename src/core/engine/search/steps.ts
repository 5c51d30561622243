import type { ActionStep, SearchStep } from "../contract.js";
import type { Machine } from "../machine.js";
import type { Choice } from "./facts.js";
import { Inspector } from "./inspector.js";
import { Labeller } from "./labeller.js";
import type { Random } from "./random.js";

/** What a brancher did. */
export const CHOSE = 0;
export const FINISHED = 1;
export const REJECTED = 2;

/** Runs a list of search steps, each to its end before the next. */
export class Steps {
  visits = 0;
  readonly hasActions: boolean;
  /** Runs the user's code, whose cost cannot be counted. */
  readonly isSlow: boolean;
  private readonly steps: (Labeller | ActionStep)[];
  private readonly node: Inspector;
  /** A cell: the steps before this one are done. */
  private readonly current: number;

  constructor(
    private readonly machine: Machine,
    steps: readonly SearchStep[],
    random: Random,
  ) {
    this.node = new Inspector(machine, random);
    this.steps = steps.map((step) => ("run" in step ? step : new Labeller(this.node, step)));
    this.hasActions = steps.some((step) => "run" in step);
    this.isSlow = steps.some((step) =>
      Object.values(step).some((part) => typeof part === "function"),
    );
    this.current = machine.store.cells.add(0);
  }

  get readsConflicts(): boolean {
    return this.node.readsConflicts;
  }

  choose(choice: Choice): number {
    const { cells } = this.machine.store;
    for (let at = cells.values[this.current] | 0; at < this.steps.length;) {
      const step = this.steps[at];
      if (step instanceof Labeller) {
        step.order.visits = 0;
        const chose = step.choose(choice);
        this.visits += step.order.visits;
        if (chose) return CHOSE;
      } else if (!step.run(this.node)) return REJECTED;
      cells.set(this.current, ++at);
    }
    return FINISHED;
  }
}
