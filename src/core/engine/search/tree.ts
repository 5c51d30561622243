import type { Pausable } from "../../model/pausable.js";
import type { Learner } from "../learning/learner.js";
import type { Propagation } from "../propagation.js";
import { grownTogether } from "../state/arrays.js";
import { BOUND, DECISION, oppositeKey, oppositeValue } from "../state/encoding.js";
import type { Store } from "../state/store.js";
import { Choice } from "./facts.js";

/** What kind of decision opened a level. */
export const OPEN = 0;
/** Its other branch is done with, or is none of this search's business. */
export const FLIPPED = 1;
const ASSUMED = 2;
/** It only completes a solution, so its other branch holds no new one. */
export const COMPLETING = 4;

export interface Decision {
  readonly choice: Choice;
  readonly kind: number;
}

/**
 * The decisions, one a level, above the levels of the assumptions. A finished branch is left by flipping a decision, not by a blocking
 * clause. The deepest flip is the floor, which backjumps do not go below.
 */
export class Tree {
  floor = 0;
  /** The store holds a conflict that propagation has not reported. */
  hasConflict = false;
  private keys = new Int32Array(64);
  private values = new Float64Array(64);
  private variables = new Int32Array(64);
  private kinds = new Uint8Array(64);
  private readonly store: Store;
  private readonly scratch: Choice;

  constructor(
    private readonly propagation: Propagation,
    private readonly learner: Learner,
  ) {
    this.store = propagation.store;
    this.scratch = new Choice(this.store);
  }

  /** The choice must not be false. If it is true already, the level stays empty. */
  decide(choice: Choice, kind: number): void {
    const level = this.open(kind);
    this.keys[level] = choice.key;
    this.values[level] = choice.value;
    this.variables[level] = choice.variable;
    if (kind & FLIPPED) this.floor = level;
    this.store.setFact(choice.key, choice.value, DECISION);
  }

  /**
   * Makes all the assumptions in one level, so that they are propagated together. Each has its
   * position as its hint. Gives the position of one that was false already, or -1.
   */
  assume(assumptions: readonly Choice[], from: number, to: number): number {
    const { store } = this;
    this.open(ASSUMED);
    for (let position = from; position < to; position++) {
      const { key, value } = assumptions[position];
      if (store.truthOf(key, value) < 0) return position;
      store.setFact(key, value, DECISION, position);
    }
    return -1;
  }

  /** Learns from a conflict above the floor, and jumps back. Gives what is left to do, if anything. */
  learn(conflictLevel: number): Pausable | undefined {
    if (!this.learner.analysis.learn(conflictLevel)) return this.learnOn(conflictLevel);
    this.jumpBack(conflictLevel);
    return undefined;
  }

  private *learnOn(conflictLevel: number): Pausable {
    do yield;
    while (!this.learner.analysis.learnOn());
    this.jumpBack(conflictLevel);
  }

  private jumpBack(conflictLevel: number): void {
    const { analysis } = this.learner;
    this.propagation.backtrack(Math.max(analysis.backjumpLevel, this.floor));
    this.learner.assertLearned(conflictLevel);
  }

  /**
   * Takes the other branch of the deepest decision, at or below `from`, that has none of the
   * `closed` kinds. False if there is none above the assumptions.
   */
  flip(from: number, closed = FLIPPED): boolean {
    const { kinds, keys } = this;
    let level = from;
    while (level > 0 && kinds[level] & closed) level--;
    if (level === 0 || kinds[level] === ASSUMED) return false;
    const choice = this.read(level, this.scratch).negate();
    const kind = kinds[level] | FLIPPED;
    // Stepping through a domain would otherwise leave a level behind for each value.
    const supersedes = kinds[level - 1] === kind && keys[level - 1] === choice.key;
    this.propagation.backtrack(level - (supersedes && (choice.key & 3) === BOUND ? 2 : 1));
    this.decide(choice, kind);
    this.hasConflict = !this.learner.assertUnits();
    return true;
  }

  /** Has the learner remember the branches that flips have refuted. */
  keepRefutations(assumptions: readonly Choice[], forGood: boolean): void {
    if (this.floor === 0) return;
    const path = assumptions.flatMap(({ key, value }) => [key, value]);
    for (let level = 1; level <= this.floor && path.length < 200; level++) {
      if (this.kinds[level] === ASSUMED) continue;
      const key = this.keys[level];
      const value = this.values[level];
      if (this.kinds[level] & FLIPPED) {
        this.learner.addLater([...path, oppositeKey(key), oppositeValue(key, value)], forGood);
      } else path.push(key, value);
    }
  }

  restart(): void {
    this.floor = 0;
    this.hasConflict = false;
    this.learner.returnToRoot();
  }

  /** The decisions from the first that is no assumption up to a level. */
  path(to: number): Decision[] {
    const path: Decision[] = [];
    for (let level = 1; level <= to; level++) {
      const kind = this.kinds[level];
      if (kind !== ASSUMED) path.push({ choice: this.read(level, new Choice(this.store)), kind });
    }
    return path;
  }

  /** Closes the shallowest open decision, and gives the path into its other branch. */
  detachBranch(): Choice[] | undefined {
    let level = 1;
    while (level <= this.store.level && this.kinds[level] !== OPEN) level++;
    if (level > this.store.level) return undefined;
    const choices = this.path(level).map(({ choice }) => choice);
    choices[choices.length - 1].negate();
    this.kinds[level] = FLIPPED;
    this.floor = Math.max(this.floor, level);
    return choices;
  }

  private open(kind: number): number {
    this.propagation.openLevel();
    const { level } = this.store;
    if (level === this.keys.length) this.grow();
    this.kinds[level] = kind;
    return level;
  }

  private read(level: number, into: Choice): Choice {
    into.key = this.keys[level];
    into.value = this.values[level];
    into.variable = this.variables[level];
    return into;
  }

  private grow(): void {
    [this.keys, this.values, this.variables, this.kinds] = grownTogether(
      this.keys,
      this.values,
      this.variables,
      this.kinds,
    );
  }
}
