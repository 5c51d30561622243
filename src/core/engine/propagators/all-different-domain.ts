/**
 * All variables differ, with every unsupported value removed. Wakes when a value goes.
 * Rule:        match variables to values. A value matched to a variable from which no free value
 *              can be reached belongs to a Hall set, and leaves the variables outside that set.
 * Explanation: the Hall set's variables lack every value outside it.
 */
import { forEach, type Pausable } from "../../model/pausable.js";
import type { Lit } from "../state/encoding.js";
import { Components } from "./components.js";
import { COSTLY, Propagator, type PropagatorContext, type Subscriptions } from "./propagator.js";

/** A value, numbered from 0, and the literal that says the variable takes it. */
export type Choice = readonly [value: number, lit: Lit];

export class AllDifferentDomain extends Propagator {
  private readonly starts: Int32Array;
  private readonly values: Int32Array;
  private readonly lits: Int32Array;
  /** By variable, its choice in the matching; by value, its variable. Both -1 for none. */
  private readonly matched: Int32Array;
  private readonly holder: Int32Array;
  private readonly graph: Components;
  private readonly reached: Int32Array;
  private readonly isReached: Uint8Array;
  /** By variable: the variable, and its choice, that want its value. */
  private readonly wantedBy: Int32Array;
  private readonly wantedAs: Int32Array;

  private constructor(
    context: PropagatorContext,
    n: number,
    choiceCount: number,
    valueCount: number,
  ) {
    super(context, COSTLY, choiceCount);
    this.starts = new Int32Array(n + 1);
    this.values = new Int32Array(choiceCount);
    this.lits = new Int32Array(choiceCount);
    this.matched = new Int32Array(n).fill(-1);
    this.holder = new Int32Array(valueCount).fill(-1);
    this.graph = new Components(n + 1, choiceCount + n);
    this.reached = new Int32Array(n);
    this.isReached = new Uint8Array(n);
    this.wantedBy = new Int32Array(n);
    this.wantedAs = new Int32Array(n);
  }

  static *of(
    context: PropagatorContext,
    choices: readonly Choice[][],
    valueCount: number,
  ): Pausable<AllDifferentDomain> {
    const choiceCount = choices.reduce((count, own) => count + own.length, 0);
    const made = new AllDifferentDomain(context, choices.length, choiceCount, valueCount);
    const { starts, values, lits } = made;
    for (const [i, own] of choices.entries()) {
      starts[i + 1] = starts[i] + own.length;
      yield* forEach(own, ([value, lit], place) => {
        values[starts[i] + place] = value;
        lits[starts[i] + place] = lit;
      });
    }
    return made;
  }

  subscribe(): void {}

  override subscribeInSteps(to: Subscriptions): Pausable {
    return forEach(this.lits, (lit) => to.whenTrue(lit ^ 1));
  }

  propagate(): boolean {
    const { matched, holder, values, lits, starts, graph } = this;
    const { truth } = this.store;
    const n = matched.length;
    for (let i = 0; i < n; i++) {
      if (matched[i] < 0 || truth[lits[matched[i]]] !== -1) continue;
      holder[values[matched[i]]] = -1;
      matched[i] = -1;
    }
    for (let i = 0; i < n; i++) {
      if (matched[i] < 0 && !this.reachFrom(i, true)) return this.failWith(this.explainReached());
    }
    this.findComponents();
    for (let inside = 0; inside < n; inside++) {
      if (graph.component[inside] === graph.component[n]) continue;
      let cause = -1;
      let hint = 0;
      const value = values[matched[inside]];
      for (let other = 0; other < n; other++) {
        if (graph.component[other] === graph.component[inside]) continue;
        const choice = this.choiceOf(starts[other], starts[other + 1], value);
        if (choice < 0 || truth[lits[choice]] === -1) continue;
        if (cause < 0) {
          this.reachFrom(inside, false);
          cause = this.explainReached();
          hint = this.premises.end();
        }
        if (!this.store.setTrue(lits[choice] ^ 1, cause, hint)) return false;
      }
    }
    return true;
  }

  /** Node `n` stands for the free values, and leads everywhere. */
  private findComponents(): void {
    const { graph, starts, lits, values, holder } = this;
    const { truth } = this.store;
    const n = this.matched.length;
    let edges = 0;
    for (let i = 0; i < n; i++) {
      graph.starts[i] = edges;
      for (let choice = starts[i]; choice < starts[i + 1]; choice++) {
        const next = holder[values[choice]];
        if (truth[lits[choice]] !== -1) graph.targets[edges++] = next < 0 ? n : next;
      }
    }
    graph.starts[n] = edges;
    for (let i = 0; i < n; i++) graph.targets[edges++] = i;
    graph.starts[n + 1] = edges;
    graph.find();
  }

  private choiceOf(start: number, end: number, value: number): number {
    let from = start;
    let to = end;
    while (from < to) {
      const middle = (from + to) >> 1;
      if (this.values[middle] < value) from = middle + 1;
      else to = middle;
    }
    return from < end && this.values[from] === value ? from : -1;
  }

  /** Marks the variables whose values `source` could come to need. True if it found a free one. */
  private reachFrom(source: number, augment: boolean): boolean {
    const { reached, isReached, starts, lits, values, holder } = this;
    isReached.fill(0);
    isReached[source] = 1;
    reached[0] = source;
    for (let head = 0, count = 1; head < count; head++) {
      const variable = reached[head];
      for (let choice = starts[variable]; choice < starts[variable + 1]; choice++) {
        if (this.store.truth[lits[choice]] === -1) continue;
        const next = holder[values[choice]];
        if (next < 0) {
          if (augment) this.augment(source, variable, choice);
          return true;
        }
        if (isReached[next]) continue;
        isReached[next] = 1;
        this.wantedBy[next] = variable;
        this.wantedAs[next] = choice;
        reached[count++] = next;
      }
    }
    return false;
  }

  private augment(source: number, last: number, free: number): void {
    for (let variable = last, choice = free; ; variable = this.wantedBy[variable]) {
      this.matched[variable] = choice;
      this.holder[this.values[choice]] = variable;
      if (variable === source) return;
      choice = this.wantedAs[variable];
    }
  }

  private explainReached(): number {
    const { isReached, starts, lits, values, holder, matched } = this;
    const cause = this.because();
    for (let variable = 0; variable < isReached.length; variable++) {
      if (!isReached[variable]) continue;
      if (matched[variable] >= 0 && this.store.truth[lits[matched[variable]]] === 1) {
        this.premises.literal(lits[matched[variable]]);
        continue;
      }
      for (let choice = starts[variable]; choice < starts[variable + 1]; choice++) {
        const owner = holder[values[choice]];
        if (owner < 0 || !isReached[owner]) this.premises.literal(lits[choice] ^ 1);
      }
    }
    return cause;
  }
}
