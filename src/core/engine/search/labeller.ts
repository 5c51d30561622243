import { isItemFixed, itemMax, itemMin } from "../compile/views.js";
import type { BranchingStep } from "../contract.js";
import type { Choice } from "./facts.js";
import type { Inspector } from "./inspector.js";
import { VariableOrder } from "./variable-order.js";

/** Makes the decisions of one branching step, by its two selectors. */
export class Labeller {
  readonly order: VariableOrder;
  /** Cells: the positions before the first are fixed; the second is being tried value by value. */
  private readonly firstOpen: number;
  private readonly underWay: number;
  private takesMax = true;

  constructor(
    private readonly node: Inspector,
    private readonly step: BranchingStep,
  ) {
    const { machine, random } = node;
    const { variables, variableSelection } = step;
    const selection = typeof variableSelection === "function" ? "INPUT_ORDER" : variableSelection;
    node.readsConflicts ||= selection.includes("WEIGHTED");
    this.order = new VariableOrder(machine, variables, selection, random);
    this.firstOpen = machine.store.cells.add(0);
    this.underWay = machine.store.cells.add(-1);
  }

  /** False once the step is done. */
  choose(choice: Choice): boolean {
    const position = this.selectVariable();
    if (position < 0) return false;
    choice.variable = this.step.variables[position];
    this.selectValue(position, choice);
    return true;
  }

  private selectVariable(): number {
    const { node, order } = this;
    const { store } = node.machine;
    const { cells } = store;
    const first = order.nextOpen(cells.values[this.firstOpen] | 0);
    cells.set(this.firstOpen, first);
    if (first === order.items.length) return -1;
    const current = cells.values[this.underWay] | 0;
    if (current >= 0 && !isItemFixed(store, order.items[current])) return current;
    const { variableSelection } = this.step;
    return typeof variableSelection === "function" ? variableSelection(node) : order.best(first);
  }

  private selectValue(position: number, choice: Choice): Choice {
    const { node } = this;
    const { store } = node.machine;
    const selection = this.step.valueSelection;
    const item = this.order.items[position];
    if (typeof selection === "function") {
      const { scale, offset } = node.machine.view(choice.variable);
      return choice.assign(item, (selection(position, node) - offset) / scale);
    }
    const min = itemMin(store, item);
    const max = itemMax(store, item);
    switch (selection) {
      case "MIN":
        return choice.assign(item, min);
      case "IN_DOMAIN":
        store.cells.set(this.underWay, position);
        return choice.assign(item, min);
      case "MIN_MAX_ALTERNATE":
        this.takesMax = !this.takesMax;
        return choice.assign(item, this.takesMax ? max : min);
      case "SPLIT":
        return choice.itemAtMost(item, min + Math.floor((max - min) / 2));
      case "REVERSE_SPLIT":
        return choice.itemAtMost(item, min + Math.floor((max - min) / 2)).negate();
      case "EXCLUDE_MIN":
        return choice.assign(item, min).negate();
      case "EXCLUDE_MAX":
        return choice.assign(item, max).negate();
      default:
        return choice.assign(item, node.firstValue(selection, item));
    }
  }
}
