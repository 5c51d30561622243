/** Restates constraints as sums, over the variables and over indicators of their values. */
import { remember } from "../../model/builder.js";
import type { Count, Element, FlatConstraint, Linear } from "../../model/constraints.js";
import type { VariableId } from "../../model/flat-model.js";
import { operandCount } from "../../model/operands.js";
import { type Encoder, SMALL_DOMAIN } from "../compile/encoder.js";
import { isUnguarded } from "../compile/presolve.js";
import { literalView, type View } from "../compile/views.js";
import type { Machine } from "../machine.js";
import type { Item } from "../propagators/linears.js";
import { FALSE, type Lit, TRUE } from "../state/encoding.js";
import type { Tour } from "./subtours.js";

/** `sum(coefficient * view) <= constant`, or equal to it. */
export interface Sum {
  readonly coefficients: readonly number[];
  readonly views: readonly View[];
  readonly isEquation: boolean;
  readonly constant: number;
  /** It need hold only where this literal does. */
  readonly guard?: Lit;
}

/** A longer tour has too many arcs for the program. */
const LONGEST_TOUR = 150;

export class Sums {
  /** The tours among the constraints restated so far. */
  readonly tours: Tour[] = [];
  /** By the even form of an item, and its value: a view that is 1 just when it has that value. */
  private readonly indicators = new Map<Item, Map<number, View>>();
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

  /** Whether its rows say about as much as it does. A guard makes a short sum all but empty. */
  isFaithful(constraint: FlatConstraint, isLong: boolean): boolean {
    const isBound = constraint.kind === "linear" && constraint.variables.length === 1;
    return isLong || isBound || isUnguarded(constraint);
  }

  canRestate(constraint: FlatConstraint): boolean {
    switch (constraint.kind) {
      case "linear":
        return constraint.relation !== "!=" || this.isNaming(constraint);
      case "clause":
      case "allDifferent":
        return true;
      case "circuit":
      case "subcircuit":
        return isUnguarded(constraint) && constraint.next.length <= LONGEST_TOUR;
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
    const sums = this.unguardedSums(constraint);
    if (isUnguarded(constraint)) return sums;
    const { when, iff } = constraint as Linear;
    const guard = this.machine.compiler.mapping.literal((when ?? iff)!);
    const guarded = sums?.flatMap((sum) => halves(sum).map((half) => ({ ...half, guard })));
    if (iff !== undefined && constraint.kind !== "allDifferent" && guarded?.length === 1) {
      const [sum] = guarded;
      guarded.push({ ...mirrored(sum, sum.constant + 1), guard: guard ^ 1 });
    }
    return guarded;
  }

  private unguardedSums(constraint: FlatConstraint): Sum[] | undefined {
    const { machine } = this;
    switch (constraint.kind) {
      case "linear": {
        const { coefficients, variables, relation, constant } = constraint;
        if (this.isNaming(constraint)) {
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
      case "circuit":
      case "subcircuit":
        return this.tourSums(constraint.next);
      default:
        return undefined;
    }
  }

  /** What ties a variable's indicators to each other, and to the variable. */
  *links(): Generator<Sum> {
    for (const [item, byValue] of this.indicators) {
      const views = [...byValue.values()];
      const whole = { item, scale: 1, offset: 0 };
      const isComplete = byValue.size === this.encoder.size(whole);
      yield { ...atMost(views, 1), isEquation: isComplete };
      if (isComplete) yield equation([...byValue.keys()], views, whole);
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

  /** One arc enters each node. `links` has one leave it, and cuts rule out the subtours. */
  private tourSums(next: readonly VariableId[]): Sum[] {
    const { truth } = this.machine.store;
    const arcOf = (successor: VariableId, to: number): Lit => {
      const lit = this.encoder.atLeast(this.indicator(successor, to), 1);
      return truth[lit] === 0 ? lit : truth[lit] === 1 ? TRUE : FALSE;
    };
    const tour = next.map((successor) => next.map((_, to) => arcOf(successor, to)));
    if (tour.length > 2) this.tours.push(tour);
    return tour.map((_, to) => ({
      ...atMost(
        tour.map((arcs) => literalView(arcs[to])),
        1,
      ),
      isEquation: true,
    }));
  }

  /** Each value is taken at most once. */
  private valueSums(variables: readonly VariableId[]): Sum[] | undefined {
    const takers = new Map<number, View[]>();
    for (const variable of variables) {
      const view = this.machine.view(variable);
      const isNamed =
        view.item >= 0 || this.indicators.has(view.item & ~1) || this.isFixed(variable);
      if (!isNamed) return undefined;
      for (const value of this.encoder.values(view)) {
        remember(takers, value, () => []).push(this.indicator(variable, value));
      }
    }
    return [...takers.values()].map((views) => atMost(views, 1));
  }

  private indicator(variable: VariableId, value: number): View {
    const view = this.machine.view(variable);
    const { item, scale, offset } = view;
    const indicator = literalView(this.encoder.equals(view, value));
    if (item < 0 && this.machine.contains(variable, value)) {
      const own = ((item & 1 ? -1 : 1) * (value - offset)) / scale + 0;
      remember(this.indicators, item & ~1, () => new Map<number, View>()).set(own, indicator);
    }
    return indicator;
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
    const { machine } = this;
    return (
      machine.max(variable) - machine.min(variable) < SMALL_DOMAIN * machine.view(variable).scale
    );
  }
}

function ones(views: readonly View[]): number[] {
  return views.map(() => 1);
}

/** The sum is at least `least`. */
function mirrored({ coefficients, views }: Sum, least: number): Sum {
  return { ...atMost(views, 0 - least), coefficients: coefficients.map((weight) => 0 - weight) };
}

function halves(sum: Sum): Sum[] {
  return sum.isEquation ? [{ ...sum, isEquation: false }, mirrored(sum, sum.constant)] : [sum];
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
