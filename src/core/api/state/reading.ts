import type { Domains, SearchNode } from "../../engine/contract.js";
import { CspError } from "../../errors.js";
import type { Bounds } from "../../model/bounds.js";
import type { VariableId } from "../../model/flat-model.js";
import { rangesFromValues, rangesOf } from "../../model/ranges.js";
import { indicator } from "../expression/logic.js";
import type { SumTerm, Term } from "../expression/nodes.js";
import { print, printRanges } from "../expression/print.js";
import type { Context } from "./context.js";

/** Gaps are printed for domains no wider than this. */
const LISTED_SPAN = 200;

/** Some of the problem's variables: those that were there when a search began. */
interface View {
  readonly domains: Domains;
  readonly variableCount: number;
  readonly node?: SearchNode;
}

/** The current domains of terms: at the root, or where a search that calls the user back stands. */
export class Reading {
  private search: View | undefined;
  /** The solution that the variables are bound to. It spares propagating, and pins reals. */
  private solution: View | undefined;

  constructor(private readonly context: Context) {}

  get searching(): boolean {
    return this.search !== undefined;
  }

  during<T>(at: SearchNode | Domains, variableCount: number, call: () => T): T {
    const outer = this.search;
    const node = "domains" in at ? at : undefined;
    this.search = { domains: node?.domains ?? (at as Domains), variableCount, node };
    try {
      return call();
    } finally {
      this.search = outer;
    }
  }

  /** For the rest of this callback, domains are the problem's own again. */
  leaveSearch(): void {
    this.search = undefined;
  }

  /** Asks the built-in selectors about these terms' flat variables. */
  ask<T>(
    terms: readonly Term[],
    seed: number | undefined,
    question: (node: SearchNode, variables: VariableId[]) => T,
  ): T {
    const variables = terms.map((term) => this.variableOf(term));
    const { root } = this.context;
    if (!this.search && !root.domains()) throw noValuesLeft();
    const node = this.search ? this.search.node : root.node(seed);
    if (!node) throw new CspError("BUSY", "A log sink cannot run a selector.");
    return question(node, variables);
  }

  bindTo(values: readonly number[]): void {
    const earlier = this.solution;
    const at = (variable: VariableId): number => values[variable];
    const contains = (variable: VariableId, value: number): boolean => values[variable] === value;
    const domains = { min: at, max: at, size: () => 1, contains };
    this.solution = { domains, variableCount: values.length };
    this.context.store.onRollBack(() => (this.solution = earlier));
  }

  /** Of the raw value. */
  bounds(term: Term): Bounds {
    return boundsThroughSums(term, (part) => {
      if (part.kind === "sum" && !this.isReadable(part)) return undefined;
      const variable = this.variableOf(part);
      const domains = this.domainsOf(variable);
      return { min: domains.min(variable), max: domains.max(variable) };
    });
  }

  size(term: Term): number {
    if (term.kind === "constant") return 1;
    const variable = this.variableOf(term);
    return this.domainsOf(variable).size(variable);
  }

  contains(term: Term, raw: number): boolean {
    if (term.real || term.kind === "constant") {
      const { min, max } = this.bounds(term);
      return min <= raw && raw <= max;
    }
    const variable = this.variableOf(term);
    return Number.isInteger(raw) && this.domainsOf(variable).contains(variable, raw);
  }

  isDefined({ defined }: Term): boolean {
    return !defined || this.bounds(indicator(defined)).min === 1;
  }

  /** As in `3`, `0..9` or `1..3,7`. Printing never fails, and adds nothing to the model. */
  describe(term: Term): string {
    const shown = (part: Term): Domains | undefined =>
      this.isReadable(part) ? this.domainsIfAny(part.variable) : undefined;
    const { min, max } = boundsThroughSums(term, (part) => {
      if (shown(part)) return this.bounds(part);
      return part.kind === "sum" ? undefined : part;
    });
    const domains = shown(term);
    if (!domains || term.real || term.scale > 1 || max - min > LISTED_SPAN) {
      return printRanges([min / term.scale, max / term.scale]);
    }
    const span = Array.from({ length: max - min + 1 }, (_, i) => min + i);
    return printRanges(rangesFromValues(span.filter((v) => domains.contains(term.variable, v))));
  }

  describeDeclared(term: Term): string {
    const declared = term.kind === "variable" && this.context.store.variables[term.variable];
    const ranges = declared ? rangesOf(declared) : [term.min, term.max];
    return printRanges(ranges.map((raw) => raw / term.scale));
  }

  private isReadable({ variable }: Term): boolean {
    return variable >= 0 && variable < (this.search?.variableCount ?? Infinity);
  }

  private variableOf(term: Term): VariableId {
    if (this.isReadable(term)) return term.variable;
    this.context.enterBranch?.();
    if (!this.search) return this.context.variableOf(term);
    throw new CspError(
      "NOT_BOUND",
      `${print(term)} is no part of this search. Add it to the problem before the search begins.`,
    );
  }

  private domainsIfAny(variable: VariableId): Domains | undefined {
    if (this.search) return this.search.domains;
    if (this.solution && variable < this.solution.variableCount) return this.solution.domains;
    return this.context.root.domains();
  }

  private domainsOf(variable: VariableId): Domains {
    const domains = this.domainsIfAny(variable);
    if (domains) return domains;
    throw noValuesLeft();
  }
}

function noValuesLeft(): CspError {
  return new CspError("CONTRADICTION", "The problem has no solution, so no values are left.");
}

/** `known` gives the bounds of any part that is no sum, and may give those of a sum. */
export function boundsThroughSums(term: Term, known: (part: Term) => Bounds | undefined): Bounds {
  const direct = term.kind === "constant" ? term : known(term);
  if (direct) return direct;
  const found = new Map<Term, Bounds>();
  const pending = [term as SumTerm];
  while (pending.length > 0) {
    const { items, coefficients, offset } = pending[pending.length - 1];
    const waiting = pending.length;
    let [min, max] = [offset, offset];
    for (const [i, item] of items.entries()) {
      const bounds = found.get(item) ?? (item.kind === "constant" ? item : known(item));
      if (!bounds) pending.push(item as SumTerm);
      else {
        min += coefficients[i] * (coefficients[i] > 0 ? bounds.min : bounds.max);
        max += coefficients[i] * (coefficients[i] > 0 ? bounds.max : bounds.min);
      }
    }
    if (pending.length === waiting) found.set(pending.pop()!, { min: min + 0, max: max + 0 });
  }
  return found.get(term)!;
}
