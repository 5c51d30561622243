/** Restates constraints as sums, over the variables and over indicators of their values. */
import type { Count, Element, FlatConstraint, Linear } from "../../model/constraints.js";
import type { VariableId } from "../../model/flat-model.js";
import { operandCount } from "../../model/operands.js";
import { type Encoder, SMALL_DOMAIN } from "../compile/encoder.js";
import { isUnguarded } from "../compile/presolve.js";
import { literalView, type View } from "../compile/views.js";
import type { Machine } from "../machine.js";

/** `sum(coefficient * view) <= constant`, or equal to it. */
export interface Sum {
  readonly coefficients: readonly number[];
  readonly views: readonly View[];
  readonly isEquation: boolean;
  readonly constant: number;
}

export class Sums {
  /** By variable and value: a view that is 1 just when the variable has that value. */
  private readonly indicators = new Map<VariableId, Map<number, View>>();
  private readonly encoder: Encoder;

  constructor(private readonly machine: Machine) {
    this.encoder = machine.compiler.encoder;
  }

  /** How much of the model the constraint is. A table of constants counts for little. */
  sizeOf(constraint: FlatConstraint): number {
    return constraint.kind === "element" && this.isLookup(constraint)
      ? 2
      : operandCount(constraint) + (isUnguarded(constraint) ? 0 : 1);
  }

  canRestate(constraint: FlatConstraint): boolean {
    switch (constraint.kind) {
      case "linear":
        return isUnguarded(constraint) ? constraint.relation !== "!=" : this.isNaming(constraint);
      case "clause":
      case "allDifferent":
        return isUnguarded(constraint);
      case "count":
        return this.isFixed(constraint.value) && constraint.variables.every((x) => this.isSmall(x));
      case "element":
        return (
          this.isSmall(constraint.index) && (this.isLookup(constraint) || this.isDemand(constraint))
        );
      default:
        return false;
    }
  }

  /** For a constraint that it can restate. Undefined if that needs indicators that nothing else does. */
  restate(constraint: FlatConstraint): Sum[] | undefined {
    const { machine } = this;
    switch (constraint.kind) {
      case "linear": {
        const { coefficients, variables, relation, constant } = constraint;
        if (!isUnguarded(constraint)) {
          this.indicator(variables[0], constant / coefficients[0] + 0);
          return [];
        }
        const views = variables.map((variable) => machine.view(variable));
        return [{ coefficients, views, isEquation: relation === "=", constant }];
      }
      case "clause": {
        const lits = constraint.literals.map((literal) =>
          machine.compiler.mapping.literal(~literal),
        );
        return [atMost(lits.map(literalView), lits.length - 1)];
      }
      case "count":
        return [this.countSum(constraint)];
      case "element":
        return this.elementSums(constraint);
      case "allDifferent":
        return this.valueSums(constraint.variables);
      default:
        return undefined;
    }
  }

  /** What ties a variable's indicators to each other, and to the variable. */
  *links(): Generator<Sum> {
    for (const [variable, byValue] of this.indicators) {
      const views = [...byValue.values()];
      const isComplete = byValue.size === this.machine.size(variable);
      yield { ...atMost(views, 1), isEquation: isComplete };
      if (isComplete) yield equation([...byValue.keys()], views, this.machine.view(variable));
    }
  }

  private countSum({ variables, value, result }: Count): Sum {
    const views = variables.map((variable) => this.indicator(variable, this.machine.min(value)));
    return equation(ones(views), views, this.machine.view(result));
  }

  private elementSums(element: Element): Sum[] {
    const { machine } = this;
    const { index, items, result } = element;
    const positions = this.encoder.values(machine.view(index));
    const views = positions.map((position) => this.indicator(index, position));
    if (this.isLookup(element)) {
      const entries = positions.map((position) => machine.min(items[position]));
      return [equation(entries, views, machine.view(result))];
    }
    return positions.map((position, i) => ({
      ...atMost([views[i], machine.view(items[position])], 0),
      coefficients: [1, -1],
    }));
  }

  /** Each value is taken at most once. */
  private valueSums(variables: readonly VariableId[]): Sum[] | undefined {
    const takers = new Map<number, View[]>();
    for (const variable of variables) {
      const byValue = this.indicators.get(variable);
      if (!byValue && !this.isFixed(variable)) return undefined;
      for (const [value, view] of byValue ?? []) {
        if (!takers.get(value)?.push(view)) takers.set(value, [view]);
      }
    }
    return [...takers.values()].map((views) => atMost(views, 1));
  }

  private indicator(variable: VariableId, value: number): View {
    const view = literalView(this.encoder.equals(this.machine.view(variable), value));
    if (!this.machine.contains(variable, value)) return view;
    if (!this.indicators.get(variable)?.set(value, view)) {
      this.indicators.set(variable, new Map([[value, view]]));
    }
    return view;
  }

  /** Whether it only gives a name to an indicator. */
  private isNaming({ coefficients, variables, relation, iff }: Linear): boolean {
    const isOfValue =
      variables.length === 1 && Math.abs(coefficients[0]) === 1 && relation !== "<=";
    return iff !== undefined && isOfValue && this.isSmall(variables[0]);
  }

  private isLookup({ items }: Element): boolean {
    return items.every((item) => this.isFixed(item));
  }

  /** Whether it needs the chosen item to be at least 1, as in `open[supplier]`. */
  private isDemand({ items, result }: Element): boolean {
    const { machine } = this;
    return machine.min(result) >= 1 && items.every((item) => machine.min(item) >= 0);
  }

  private isFixed(variable: VariableId): boolean {
    return this.encoder.isFixed(this.machine.view(variable));
  }

  private isSmall(variable: VariableId): boolean {
    return this.machine.max(variable) - this.machine.min(variable) < SMALL_DOMAIN;
  }
}

function ones(views: readonly View[]): number[] {
  return views.map(() => 1);
}

function atMost(views: readonly View[], constant: number): Sum {
  return { coefficients: ones(views), views, isEquation: false, constant };
}

function equation(coefficients: readonly number[], views: readonly View[], total: View): Sum {
  return {
    coefficients: [...coefficients, -1],
    views: [...views, total],
    isEquation: true,
    constant: 0,
  };
}
