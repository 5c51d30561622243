import { type Clauses, HEADER, SIZE } from "../clauses/clauses.js";
import type { Propagation } from "../propagation.js";
import { withRoom } from "../state/arrays.js";
import {
  AXIOM,
  BOUND,
  BY_CLAUSE,
  DECISION,
  EQUAL,
  EVENT_CAUSE,
  EVENT_KEY,
  EVENT_LEVEL,
  EVENT_SHIFT,
  HOLE,
  type Lit,
  LITERAL,
  NO_LIT,
  type Ref,
} from "../state/encoding.js";
import type { Premises } from "../state/premises.js";
import type { Store } from "../state/store.js";
import type { Explainer } from "./explainer.js";
import type { Marks } from "./marks.js";

const DEEPEST = 24;
const EFFORT_PER_FACT = 8;

/**
 * Drops the facts of a learned clause that the others imply, through their causes or as weaker
 * bounds of the same variable. Facts are judged latest first, and may lean only on earlier events
 * and on facts already kept, so no two facts can excuse each other.
 */
export class Minimiser {
  private readonly store: Store;
  private readonly premises: Premises;
  private readonly clauses: Clauses;
  /** By event: the stamp once it is shown redundant, up to `provenNeeds`, or minus the stamp. */
  private verdicts = new Int32Array(0);
  private provenNeeds = new Float64Array(0);
  /** By ref: the strongest bound kept so far. */
  private keptStamps = new Int32Array(0);
  private keptBounds = new Float64Array(0);
  private effortLimit = Infinity;

  constructor(
    propagation: Propagation,
    private readonly explainer: Explainer,
    private readonly marks: Marks,
  ) {
    this.store = propagation.store;
    this.premises = propagation.premises;
    this.clauses = propagation.clauses;
  }

  minimise(): void {
    const { marks, store } = this;
    const { clause, levels, stamp } = marks;
    this.makeRoom();
    // Explaining a long row again for each of its facts would take quadratic time.
    this.effortLimit = this.premises.effort + EFFORT_PER_FACT * marks.size + 64;
    sortDescending(clause, 1, marks.size);
    for (let i = 1; i < marks.size; i++) levels[store.levelOf(clause[i])] = stamp;
    this.keep(clause[0]);
    let size = 1;
    for (let i = 1; i < marks.size; i++) {
      const event = clause[i];
      if (this.isCovered(event, marks.needs[event])) continue;
      if (this.followsFromCause(event, marks.needs[event], 0)) continue;
      this.keep(event);
      clause[size++] = event;
    }
    marks.size = size;
  }

  private keep(event: number): void {
    const { store, marks } = this;
    const key = store.events[(event << EVENT_SHIFT) + EVENT_KEY];
    const lit = marks.lits[event];
    if ((key & 3) === BOUND) {
      if (lit === NO_LIT || (store.litKey[lit] & 3) === BOUND) {
        this.keepBound(key >> 2, marks.needs[event]);
      }
    } else if ((key & 3) === LITERAL && (store.litKey[lit] & 3) === EQUAL) {
      const ref = 2 * (store.litKey[lit] >> 2);
      this.keepBound(ref, store.litValue[lit]);
      this.keepBound(ref + 1, 0 - store.litValue[lit]);
    }
  }

  private keepBound(ref: Ref, value: number): void {
    if (this.hasKept(ref, value)) return;
    this.keptStamps[ref] = this.marks.stamp;
    this.keptBounds[ref] = value;
  }

  private hasKept(ref: Ref, value: number): boolean {
    return this.keptStamps[ref] === this.marks.stamp && this.keptBounds[ref] >= value;
  }

  private isCovered(event: number, need: number): boolean {
    const { store } = this;
    const key = store.events[(event << EVENT_SHIFT) + EVENT_KEY];
    if ((key & 3) === BOUND) return this.hasKept(key >> 2, need);
    if ((key & 3) !== HOLE) return false;
    const ref = 2 * (key >> 2);
    const value = store.eventValues[2 * event];
    return this.hasKept(ref, value + 1) || this.hasKept(ref + 1, 1 - value);
  }

  private followsFromCause(event: number, need: number, depth: number): boolean {
    const { store, premises } = this;
    const cause = store.events[(event << EVENT_SHIFT) + EVENT_CAUSE];
    if (cause === DECISION || cause === AXIOM) return cause === AXIOM;
    if ((cause & 7) === BY_CLAUSE) {
      const { arena } = this.clauses;
      const first = (cause >> 3) + HEADER;
      for (let at = first + 1, end = first + arena[(cause >> 3) + SIZE]; at < end; at++) {
        const premise = store.atomEvent[arena[at] >> 1];
        if (premise < store.firstSearchEvent) continue;
        if (!this.isImplied(premise, arena[at] ^ 1, 0, depth)) return false;
      }
      return true;
    }
    if (this.premises.effort > this.effortLimit) return false;
    const base = store.premiseCount;
    this.explainer.explainEvent(event, need);
    const end = store.premiseCount;
    let at = base;
    while (
      at < end &&
      this.isImplied(premises.events[at], premises.lits[at], premises.needs[at], depth)
    ) {
      at++;
    }
    store.premiseCount = base;
    return at === end;
  }

  private isImplied(event: number, lit: Lit, given: number, depth: number): boolean {
    const { store, marks } = this;
    const { stamp } = marks;
    const key = store.events[(event << EVENT_SHIFT) + EVENT_KEY];
    const isSeen = marks.seen[event] === stamp;
    let need = 0;
    if ((key & 3) === BOUND) {
      need = lit === NO_LIT ? given : this.explainer.needOf(lit, key);
      if (isSeen && marks.needs[event] >= need) {
        const own = marks.lits[event];
        if (own === lit || own === NO_LIT || (store.litKey[own] & 3) === BOUND) return true;
      }
    } else if (isSeen) return true;
    if (this.isCovered(event, need)) return true;
    const verdict = this.verdicts[event];
    if (verdict === stamp && this.provenNeeds[event] >= need) return true;
    if (verdict === -stamp || depth === DEEPEST) return false;
    if (marks.levels[store.events[(event << EVENT_SHIFT) + EVENT_LEVEL]] !== stamp) return false;
    const follows = this.followsFromCause(event, need, depth + 1);
    this.verdicts[event] = follows ? stamp : -stamp;
    this.provenNeeds[event] = need;
    return follows;
  }

  private makeRoom(): void {
    const { marks, store } = this;
    if (marks.stamp === 1) {
      this.verdicts.fill(0);
      this.keptStamps.fill(0);
    }
    if (this.verdicts.length < marks.seen.length) {
      this.verdicts = new Int32Array(marks.seen.length);
      this.provenNeeds = new Float64Array(marks.seen.length);
    }
    if (this.keptStamps.length < 2 * store.variableCount) {
      this.keptStamps = withRoom(this.keptStamps, 2 * store.variableCount);
      this.keptBounds = withRoom(this.keptBounds, 2 * store.variableCount);
    }
  }
}

function sortDescending(items: Int32Array, from: number, to: number): void {
  if (to - from > 40) {
    items.subarray(from, to).sort().reverse();
    return;
  }
  for (let i = from + 1; i < to; i++) {
    const item = items[i];
    let j = i;
    for (; j > from && items[j - 1] < item; j--) items[j] = items[j - 1];
    items[j] = item;
  }
}
