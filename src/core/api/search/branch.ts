import type { SearchNode } from "../../engine/contract.js";
import { CspError } from "../../errors.js";
import type { FlatConstraint } from "../../model/constraints.js";
import type { FlatModel } from "../../model/flat-model.js";
import { rangesOf } from "../../model/ranges.js";
import type { Context } from "../state/context.js";

/** What lies below a node of a search, once a strategy has posted there. */
export class Branch {
  readonly model: FlatModel;
  /** How much of the outer model it has. */
  private variableCount: number;
  private constraintCount: number;

  /** `constraints` are the node's domains and the posts, with those of the branches around it. */
  private constructor(
    { store }: Context,
    private readonly outer: FlatModel,
    private readonly within: Branch | undefined,
    private readonly constraints: readonly FlatConstraint[],
  ) {
    this.variableCount = outer.variables.length;
    this.constraintCount = outer.constraints.length;
    this.model = {
      ...outer,
      variables: store.variables.slice(),
      constraints: outer.constraints.concat(constraints.slice(within?.constraints.length)),
      posted: store.posted.slice(),
    };
  }

  /** Calls `run`, for which the problem stands at the node. Gives its verdict, unless it posts. */
  static of(
    context: Context,
    model: FlatModel,
    within: Branch | undefined,
    node: SearchNode,
    run: (node: SearchNode) => boolean,
  ): Branch | boolean {
    const { store, goals, postings } = context;
    const aims = (): number => goals.objectives.length + postings.softIds.length;
    const [first, postCount, aimCount] = [store.constraints.length, store.posted.length, aims()];
    const enter = (): void => {
      const last = store.variables.length - 1;
      if (store.variables[last] !== model.variables[last]) {
        throw new CspError(
          "BUSY",
          "A strategy cannot post once the problem has got new variables.",
        );
      }
      for (const constraint of within?.constraints ?? []) store.constraints.push(constraint);
      model.variables.forEach((entry, variable) => {
        if (variable > last) store.variables.push(entry);
        if (entry.real) return;
        const ranges = node.ranges(variable);
        if (String(ranges) === String(rangesOf(entry))) return;
        store.constraints.push({ kind: "member", variable, ranges });
      });
    };
    return context.branching(enter, () => {
      try {
        if (!run(node)) return false;
      } catch (error) {
        if (error instanceof CspError && error.code === "CONTRADICTION") return false;
        throw error;
      }
      if (aims() > aimCount) {
        throw new CspError("UNSUPPORTED", "A strategy cannot add objectives or soft constraints.");
      }
      if (store.posted.length === postCount) return true;
      return new Branch(context, model, within, store.constraints.slice(first));
    });
  }

  /** Takes in what was posted between two solutions of an iteration. */
  catchUp(): void {
    const { outer, model } = this;
    this.within?.catchUp();
    const isAligned = model.variables.length === this.variableCount;
    if (outer.variables.length > this.variableCount && !isAligned) {
      throw new CspError(
        "UNSUPPORTED",
        "Both a strategy and the iteration posted constraints that need helper variables. " +
          "Name the terms that one of them uses before the search.",
      );
    }
    while (this.variableCount < outer.variables.length) {
      (model.variables as unknown[]).push(outer.variables[this.variableCount++]);
    }
    while (this.constraintCount < outer.constraints.length) {
      (model.constraints as unknown[]).push(outer.constraints[this.constraintCount++]);
    }
  }
}
