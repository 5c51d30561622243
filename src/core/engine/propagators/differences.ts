/**
 * All constraints `guard -> from + gap <= to`, as edges between refs.
 * Wakes on the lower bound of `from` (each edge has a mirror, from `-to` to `-from`) and the guard.
 * Rule:        a true guard gives to >= min(from) + gap; min(from) + gap > max(to) clears the guard.
 * Explanation: the guard and [from >= v - gap] imply [to >= v]; the two bounds deny the guard.
 */
import { isPausePoint, type Pausable } from "../../model/pausable.js";
import { BY_DIFFERENCE, HEARD_BY_DIFFERENCES, type Lit, type Ref } from "../state/encoding.js";
import { Lists } from "../state/lists.js";
import type { Premises } from "../state/premises.js";
import type { Store } from "../state/store.js";
import type { Inequality } from "./inequality.js";

export class Differences {
  /** By `from`: (to, guard, gap). The hint is an entry's place in its list. */
  private readonly edges = new Lists();
  /** By guard: (from, place of the edge). */
  private readonly guarded = new Lists();
  visits = 0;
  edgeCount = 0;

  constructor(private readonly store: Store) {}

  add(from: Ref, gap: number, to: Ref, guard: Lit): boolean {
    return this.addEdge(from, gap, to, guard) && this.addEdge(to ^ 1, gap, from ^ 1, guard);
  }

  onRaised(from: Ref): boolean {
    const { store } = this;
    const { low, truth } = store;
    const { heads, ints, numbers } = this.edges;
    const start = heads[3 * from];
    const end = heads[3 * from + 1];
    const min = low[from];
    const cause = (from << 3) | BY_DIFFERENCE;
    this.visits += end - start;
    for (let i = start; i < end; i++) {
      const guard = ints[4 * i + 1];
      const state = truth[guard];
      if (state === -1) continue;
      const to = ints[4 * i];
      const reach = min + numbers[2 * i + 1];
      if (state === 1) {
        if (!store.setMin(to, reach, cause, i - start)) return false;
      } else if (reach + low[to ^ 1] > 0) store.assign(guard ^ 1, cause, ~(i - start));
    }
    return true;
  }

  onGuard(guard: Lit): boolean {
    const { heads, ints } = this.guarded;
    for (let i = heads[3 * guard], end = heads[3 * guard + 1]; i < end; i++) {
      if (!this.push(ints[4 * i], ints[4 * i + 1])) return false;
    }
    return true;
  }

  /** The guards of the edges that join two of these variables. */
  orderingsAmong(variables: ReadonlySet<number>): Lit[] {
    const { edges } = this;
    const guards: Lit[] = [];
    edges.reserve(2 * this.store.variableCount);
    for (const variable of variables) {
      for (let i = edges.start(2 * variable); i < edges.end(2 * variable); i++) {
        const guard = edges.ints[4 * i + 1];
        if (this.store.truth[guard] === 0 && variables.has(edges.ints[4 * i] >> 1))
          guards.push(guard);
      }
    }
    return guards;
  }

  /** One pass in topological order, where first-in first-out would take a pass per link. */
  *sweep(): Pausable<boolean> {
    const { store, edges } = this;
    const refCount = 2 * store.variableCount;
    edges.reserve(refCount);
    const next = new Int32Array(refCount).fill(-1);
    const finished: Ref[] = [];
    for (let root = 0, steps = 0; root < refCount; root++) {
      const path = next[root] < 0 ? [root] : [];
      while (path.length > 0) {
        if (isPausePoint(steps++)) yield;
        const from = path[path.length - 1];
        if (next[from] < 0) next[from] = edges.start(from);
        if (next[from] === edges.end(from)) {
          finished.push(from);
          path.pop();
          continue;
        }
        const edge = next[from]++;
        const to = edges.ints[4 * edge];
        if (next[to] < 0 && store.truth[edges.ints[4 * edge + 1]] === 1) path.push(to);
      }
    }
    for (let i = finished.length - 1; i >= 0; i--) {
      if (!this.onRaised(finished[i])) return false;
      if (isPausePoint(i)) yield;
    }
    return true;
  }

  /** A hint of `~place` marks a denied guard. */
  explain(from: Ref, hint: number, need: number, out: Premises): void {
    const { ints, numbers } = this.edges;
    const edge = this.edges.start(from) + (hint < 0 ? ~hint : hint);
    const gap = numbers[2 * edge + 1];
    if (hint >= 0) {
      out.literal(ints[4 * edge + 1]);
      out.atLeast(from, need - gap);
    } else {
      const limit = out.maxThen(ints[4 * edge]);
      out.atMost(ints[4 * edge], limit);
      out.atLeast(from, limit - gap + 1);
    }
  }

  inequality(from: Ref, hint: number): Inequality {
    const { ints, numbers } = this.edges;
    const edge = this.edges.start(from) + hint;
    return {
      refs: [from, ints[4 * edge] ^ 1],
      coefficients: [1, 1],
      limit: 0 - numbers[2 * edge + 1],
      conditions: [ints[4 * edge + 1]],
    };
  }

  private addEdge(from: Ref, gap: number, to: Ref, guard: Lit): boolean {
    const { store, edges } = this;
    edges.push(from, to, guard, gap);
    this.edgeCount++;
    store.refListeners[from] |= HEARD_BY_DIFFERENCES;
    const place = edges.end(from) - edges.start(from) - 1;
    if (store.truth[guard] === 1) return this.push(from, place);
    this.guarded.push(guard, from, place, 0);
    store.litListeners[guard] |= HEARD_BY_DIFFERENCES;
    const fits = store.min(from) + gap <= store.max(to);
    return fits || store.setTrue(guard ^ 1, (from << 3) | BY_DIFFERENCE, ~place);
  }

  private push(from: Ref, place: number): boolean {
    const { heads, ints, numbers } = this.edges;
    const edge = heads[3 * from] + place;
    const reach = this.store.low[from] + numbers[2 * edge + 1];
    return this.store.setMin(ints[4 * edge], reach, (from << 3) | BY_DIFFERENCE, place);
  }
}
