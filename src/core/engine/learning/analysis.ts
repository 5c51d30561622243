import { isPausePoint, type Pausable } from "../../model/pausable.js";
import { GLUE, HEADER, SIZE } from "../clauses/clauses.js";
import type { Propagation } from "../propagation.js";
import { withRoom } from "../state/arrays.js";
import {
  BOUND,
  BY_CLAUSE,
  DECISION,
  EVENT_CAUSE,
  EVENT_HINT,
  EVENT_KEY,
  EVENT_LEVEL,
  EVENT_SHIFT,
  type Key,
  type Lit,
  NO_LIT,
} from "../state/encoding.js";
import type { Premises } from "../state/premises.js";
import type { Store } from "../state/store.js";
import { Explainer } from "./explainer.js";
import { Marks } from "./marks.js";
import { Minimiser } from "./minimiser.js";

const EFFORT_PER_PAUSE = 5000;

/**
 * Turns a conflict into facts that cannot hold together, of which only the first is from the
 * conflict's level (the first unique implication point). Facts get their atoms only after that.
 */
export class Analysis {
  readonly explainer: Explainer;
  /** The result. The second fact, if any, is from the highest of the other levels. */
  keys = new Int32Array(16);
  values = new Float64Array(16);
  /** A fact's literal where it is known already. */
  lits = new Int32Array(16);
  size = 0;
  backjumpLevel = 0;
  glue = 0;
  /** By variable and by atom: how many conflicts it had a part in. */
  private variableConflicts = new Float64Array(0);
  private atomConflicts = new Float64Array(0);

  private readonly store: Store;
  private readonly premises: Premises;
  private readonly marks = new Marks();
  private readonly minimiser: Minimiser;
  private base = 0;
  private firstOfLevel = 0;
  private open = 0;
  private lastResolved = 0;

  constructor(private readonly propagation: Propagation) {
    this.store = propagation.store;
    this.premises = propagation.premises;
    this.explainer = new Explainer(propagation);
    this.minimiser = new Minimiser(propagation, this.explainer, this.marks);
  }

  /** Gathers the store's conflict, and gives its level, which lifting may have lowered. */
  openConflict(): number {
    const { store, premises } = this;
    this.base = store.premiseCount;
    this.explainer.explainConflict();
    if ((store.conflictCause & 7) === BY_CLAUSE) {
      this.propagation.clauses.bump(store.conflictCause >> 3);
    }
    let latest = 0;
    for (let i = this.base; i < store.premiseCount; i++) {
      if (premises.events[i] > latest) latest = premises.events[i];
    }
    return store.levelOf(latest);
  }

  /** Credits the variables of the conflict just opened, for the weighted-degree selectors. */
  countConflict(): void {
    const { store, premises } = this;
    this.variableConflicts = withRoom(this.variableConflicts, store.variableCount);
    this.atomConflicts = withRoom(this.atomConflicts, store.atomCount);
    const credited = new Set<number>();
    for (let i = this.base; i < store.premiseCount; i++) {
      credited.add(store.ownerOf(store.events[(premises.events[i] << EVENT_SHIFT) + EVENT_KEY]));
    }
    for (const owner of credited) {
      if (owner >= 0) this.variableConflicts[owner]++;
      else this.atomConflicts[~owner]++;
    }
  }

  /** Takes a literal or a `~ref`. */
  conflictsOf(item: number): number {
    const owner = this.store.ownerOfItem(item);
    const counts = owner >= 0 ? this.variableConflicts : this.atomConflicts;
    const at = owner >= 0 ? owner : ~owner;
    return at < counts.length ? counts[at] : 0;
  }

  /** False if it has stopped, since long sums can make it take very long. Then call `learnOn`. */
  learn(level: number): boolean {
    const { store, marks } = this;
    marks.begin(store);
    this.firstOfLevel = store.firstEventOf(level);
    this.open = 0;
    this.markPremises();
    this.lastResolved = level < store.level ? store.firstEventOf(level + 1) : store.eventCount;
    return this.learnOn();
  }

  learnOn(): boolean {
    const { marks, premises } = this;
    const { seen, stamp } = marks;
    const mostEffort = premises.effort + EFFORT_PER_PAUSE;
    let event = this.lastResolved;
    for (;;) {
      while (seen[--event] !== stamp);
      if (--this.open === 0) break;
      this.resolve(event);
      if (premises.effort > mostEffort) {
        this.lastResolved = event;
        return false;
      }
    }
    marks.clause[0] = event;
    this.minimiser.minimise();
    this.collect();
    return true;
  }

  /** Takes a true fact in place of a conflict, for `decisionsBehind`. */
  openFact(key: Key, value: number): void {
    this.base = this.store.premiseCount;
    this.explainer.pushFact(key, value);
  }

  /** The hints of the decisions that led to what was just opened. */
  *decisionsBehind(): Pausable<number[]> {
    const { store, marks, premises } = this;
    marks.begin(store);
    this.firstOfLevel = 0;
    this.markPremises();
    const hints: number[] = [];
    let pauseAt = premises.effort + EFFORT_PER_PAUSE;
    let resolved = 0;
    for (let event = store.eventCount - 1; event >= store.firstSearchEvent; event--) {
      if (marks.seen[event] !== marks.stamp) continue;
      const at = event << EVENT_SHIFT;
      if (store.events[at + EVENT_CAUSE] === DECISION) hints.push(store.events[at + EVENT_HINT]);
      else this.resolve(event);
      if (!isPausePoint(resolved++) && premises.effort < pauseAt) continue;
      pauseAt = premises.effort + EFFORT_PER_PAUSE;
      yield;
    }
    return hints;
  }

  private resolve(event: number): void {
    const { store } = this;
    const cause = store.events[(event << EVENT_SHIFT) + EVENT_CAUSE];
    if ((cause & 7) !== BY_CLAUSE) {
      this.explainer.explainEvent(event, this.marks.needs[event]);
      return this.markPremises();
    }
    const { clauses } = this.propagation;
    const { arena } = clauses;
    const { atomEvent, firstSearchEvent } = store;
    const clause = cause >> 3;
    if (arena[clause + GLUE] > 0) clauses.bump(clause);
    for (let at = clause + HEADER + 1, end = at - 1 + arena[clause + SIZE]; at < end; at++) {
      const premise = atomEvent[arena[at] >> 1];
      if (premise >= firstSearchEvent) this.markLiteral(premise, arena[at] ^ 1);
    }
  }

  private markPremises(): void {
    const { events, lits } = this.premises;
    for (let i = this.base, end = this.store.premiseCount; i < end; i++) {
      if (lits[i] === NO_LIT) this.markUnnamed(events[i], i);
      else this.markLiteral(events[i], lits[i]);
    }
    this.store.premiseCount = this.base;
  }

  private markLiteral(event: number, lit: Lit): void {
    const { marks, store } = this;
    const isNew = marks.seen[event] !== marks.stamp;
    if (!isNew && marks.lits[event] === lit) return;
    const key = store.events[(event << EVENT_SHIFT) + EVENT_KEY];
    if (isNew) {
      this.see(event);
      store.activity.bump(lit >> 1);
      marks.lits[event] = lit;
      if ((key & 3) === BOUND) marks.needs[event] = this.explainer.needOf(lit, key);
    } else if ((key & 3) === BOUND) {
      const named = (store.litKey[lit] & 3) === BOUND ? lit : NO_LIT;
      this.strengthen(event, this.explainer.needOf(lit, key), named);
    }
  }

  private markUnnamed(event: number, premise: number): void {
    const { marks } = this;
    const need = this.premises.needs[premise];
    if (marks.seen[event] !== marks.stamp) {
      this.see(event);
      marks.lits[event] = NO_LIT;
      marks.needs[event] = need;
      if (event >= this.firstOfLevel) this.bumpIfNamed(event, need);
    } else if ((this.store.events[(event << EVENT_SHIFT) + EVENT_KEY] & 3) === BOUND) {
      this.strengthen(event, need, NO_LIT);
    }
  }

  /** Facts from lower levels are bumped later, if they stay in the clause. */
  private bumpIfNamed(event: number, need: number): void {
    const { store } = this;
    const key = store.events[(event << EVENT_SHIFT) + EVENT_KEY];
    const lit = (key & 3) === BOUND ? store.knownAtLeast(key >> 2, need) : NO_LIT;
    if (lit !== NO_LIT) store.activity.bump(lit >> 1);
  }

  /** Two different facts asked of one bound event merge into the stronger bound. */
  private strengthen(event: number, need: number, lit: Lit): void {
    const { needs, lits } = this.marks;
    if (need > needs[event]) {
      needs[event] = need;
      lits[event] = lit;
    } else if (lits[event] !== NO_LIT && (this.store.litKey[lits[event]] & 3) !== BOUND) {
      lits[event] = NO_LIT;
    }
  }

  private see(event: number): void {
    const { marks } = this;
    marks.seen[event] = marks.stamp;
    if (event >= this.firstOfLevel) this.open++;
    else marks.clause[marks.size++] = event;
  }

  /** The minimiser leaves the events latest first, so their levels never rise. */
  private collect(): void {
    const { marks, store } = this;
    const { events } = store;
    this.size = marks.size;
    if (this.keys.length < this.size) {
      this.keys = withRoom(this.keys, this.size);
      this.values = withRoom(this.values, this.keys.length);
      this.lits = withRoom(this.lits, this.keys.length);
    }
    this.glue = this.backjumpLevel = 0;
    for (let i = 0, lastLevel = -1; i < this.size; i++) {
      const event = marks.clause[i];
      const key = events[(event << EVENT_SHIFT) + EVENT_KEY];
      const level = events[(event << EVENT_SHIFT) + EVENT_LEVEL];
      this.keys[i] = key;
      this.values[i] = (key & 3) === BOUND ? marks.needs[event] : store.eventValues[2 * event];
      this.lits[i] = marks.lits[event];
      if (i === 1) this.backjumpLevel = level;
      if (level !== lastLevel) this.glue++;
      lastLevel = level;
    }
  }
}
