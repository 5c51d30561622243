import { inSteps, type Pausable } from "../../model/pausable.js";
import { grownTogether } from "./arrays.js";
import {
  BOUND,
  EQUAL,
  FALSE,
  HOLE,
  type Key,
  type Lit,
  LITERAL,
  NO_LIT,
  oppositeKey,
  oppositeValue,
  type Ref,
  ROOT_EVENT,
  signed,
  TRUE,
} from "./encoding.js";
import { Trail } from "./trail.js";

/** Gives facts their literals, on demand, and takes back those that search no longer uses. */
export class Atoms extends Trail {
  atomCount = 0;
  /** No later atom is a plain Boolean. */
  lastBoolean = 0;
  /** By literal: the fact it stands for. A plain Boolean stands for itself. */
  litKey = new Int32Array(32);
  litValue = new Float64Array(32);
  litListeners = new Uint8Array(32);
  /** By atom: whether the search made it, so that no constraint holds on to it. */
  private temporary = new Uint8Array(16);
  temporaryCount = 0;
  /** While set, new atoms for facts are temporary. */
  searching = false;
  private readonly freeAtoms: number[] = [];

  constructor() {
    super();
    this.makeTrueSince(this.newBoolean(), ROOT_EVENT);
  }

  newBoolean(): Lit {
    const atom = (this.lastBoolean = this.newAtom(this.atomCount++));
    const lit = 2 * atom;
    this.litKey[lit] = (lit << 2) | LITERAL;
    this.litKey[lit + 1] = ((lit + 1) << 2) | LITERAL;
    return lit;
  }

  literalOf(key: Key, value: number): Lit {
    const subject = key >> 2;
    if ((key & 3) === LITERAL) return subject;
    if ((key & 3) === BOUND) return this.atLeast(subject, value);
    return this.equals(2 * subject, value) ^ ((key & 3) === HOLE ? 1 : 0);
  }

  /** The variable that a fact is about, or `~atom` for a plain Boolean. */
  ownerOf(factKey: Key): number {
    const key = (factKey & 3) === LITERAL ? this.litKey[factKey >> 2] : factKey;
    if ((key & 3) === LITERAL) return ~(key >> 3);
    return (key & 3) === BOUND ? key >> 3 : key >> 2;
  }

  /** The same for a literal or a `~ref`. */
  ownerOfItem(item: number): number {
    return item < 0 ? ~item >> 1 : this.ownerOf(this.litKey[item]);
  }

  /** The literal for `ref >= value`. */
  atLeast(ref: Ref, value: number): Lit {
    if (value <= this.rootLow[ref]) return TRUE;
    if (value + this.rootLow[ref ^ 1] > 0) return FALSE;
    const known = this.knownAtLeast(ref, value);
    if (known !== NO_LIT) return this.kept(known);
    const lit = this.newFact((ref << 2) | BOUND, value);
    this.addTrigger(ref, value, lit);
    this.addTrigger(ref ^ 1, 1 - value, lit ^ 1);
    if (this.low[ref] >= value) this.makeTrueSince(lit, this.eventOfBound(ref, value));
    else if (this.max(ref) < value) {
      this.makeTrueSince(lit ^ 1, this.eventOfBound(ref ^ 1, 1 - value));
    }
    return lit;
  }

  knownAtLeast(ref: Ref, value: number): Lit {
    const { ints, numbers } = this.triggers;
    const end = this.triggers.end(ref);
    for (let i = this.firstTrigger(ref, value); i < end && numbers[2 * i + 1] === value; i++) {
      if (ints[4 * i + 1] === BOUND) return ints[4 * i];
    }
    return NO_LIT;
  }

  /** The literal for `ref = value`. Above the root, a new one must not be true yet. */
  equals(ref: Ref, refValue: number): Lit {
    const variable = ref >> 1;
    const value = signed(ref, refValue) + 0;
    const up = 2 * variable;
    const down = up + 1;
    if (value < this.rootLow[up] || value + this.rootLow[down] > 0) return FALSE;
    if (this.rootLow[up] + this.rootLow[down] === 0) return TRUE;
    if (this.isInGap(variable, value)) return FALSE;
    const slot = this.ensureSlot(variable, value);
    if (this.slots[slot + 1] !== 0) return this.kept(this.slots[slot + 1]);
    const removal = this.slots[slot];
    if (removal !== 0 && removal < this.firstSearchEvent) return FALSE;
    const lit = this.newFact((variable << 2) | EQUAL, value);
    this.slots[slot + 1] = lit;
    this.addTrigger(up, value + 1, lit ^ 1);
    this.addTrigger(down, 1 - value, lit ^ 1);
    if (removal !== 0) this.makeTrueSince(lit ^ 1, removal);
    else if (this.low[up] > value) this.makeTrueSince(lit ^ 1, this.eventOfBound(up, value + 1));
    else if (this.max(up) < value) this.makeTrueSince(lit ^ 1, this.eventOfBound(down, 1 - value));
    return lit;
  }

  /** At the root: makes the literals for `ref = value`, for values in order, in one pass. */
  nameValues(ref: Ref, values: readonly number[]): void {
    const variable = ref >> 1;
    const lits: Lit[] = [];
    const thresholds: number[] = [];
    for (const refValue of values) {
      if (this.isFixed(ref) || !Number.isInteger(refValue) || !this.contains(ref, refValue))
        continue;
      const value = signed(ref, refValue) + 0;
      const slot = this.ensureSlot(variable, value);
      if (this.slots[slot + 1] !== 0) this.kept(this.slots[slot + 1]);
      else {
        const lit = this.newFact((variable << 2) | EQUAL, value);
        this.slots[slot + 1] = lit;
        lits.push(lit ^ 1);
        thresholds.push(refValue + 1);
      }
    }
    this.addTriggers(ref, lits, thresholds, HOLE);
  }

  /** The same for `ref >= value`. */
  nameBounds(ref: Ref, values: readonly number[]): void {
    const thresholds = values.filter(
      (value) =>
        value > this.low[ref] && value <= this.max(ref) && this.knownAtLeast(ref, value) === NO_LIT,
    );
    const lits = thresholds.map((value) => this.newFact((ref << 2) | BOUND, value));
    this.addTriggers(ref, lits, thresholds, BOUND);
  }

  /** Frees the open temporary atoms that `inUse` does not mark. */
  *recycleAtoms(inUse: Uint8Array): Pausable {
    const isKept = (lit: Lit): boolean =>
      !this.temporary[lit >> 1] || inUse[lit >> 1] === 1 || this.truth[lit] !== 0;
    // Open literals lie beyond every cursor, past and present, so cursors stay right.
    yield* inSteps(2 * this.variableCount, (from, to) => {
      for (let ref = from; ref < to; ref++) this.triggers.filter(ref, isKept);
    });
    yield* inSteps(this.atomCount, (from, to) => {
      for (let atom = from; atom < to; atom++) if (!isKept(2 * atom)) this.free(atom);
    });
  }

  private free(atom: number): void {
    const key = this.litKey[2 * atom];
    if ((key & 3) === EQUAL) this.slots[this.slotOf(key >> 2, this.litValue[2 * atom]) + 1] = 0;
    this.temporary[atom] = 0;
    this.temporaryCount--;
    this.activity.forget(atom);
    this.freeAtoms.push(atom);
  }

  private kept(lit: Lit): Lit {
    if (!this.searching && this.temporary[lit >> 1]) {
      this.temporary[lit >> 1] = 0;
      this.temporaryCount--;
    }
    return lit;
  }

  private newAtom(atom: number): number {
    if (atom === this.atomEvent.length) this.growAtoms();
    this.phase[atom] = 1;
    return atom;
  }

  private newFact(key: Key, value: number): Lit {
    const lit = 2 * this.newAtom(this.freeAtoms.pop() ?? this.atomCount++);
    this.litKey[lit] = key;
    this.litValue[lit] = value;
    this.litKey[lit + 1] = oppositeKey(key);
    this.litValue[lit + 1] = oppositeValue(key, value);
    if (this.searching) {
      this.temporary[lit >> 1] = 1;
      this.temporaryCount++;
    }
    return lit;
  }

  /** Inserting leaves cursors too low at worst, and a trigger that fires twice does nothing. */
  private addTrigger(ref: Ref, threshold: number, lit: Lit): void {
    const position = this.firstTrigger(ref, threshold) - this.triggers.start(ref);
    this.triggers.insert(ref, position, lit, this.litKey[lit] & 3, threshold);
  }

  /** From the other side a hole is passed too, whereas a bound's literal is denied. */
  private addTriggers(ref: Ref, lits: Lit[], thresholds: number[], kind: number): void {
    if (lits.length === 0) return;
    this.triggers.merge(ref, lits, kind, thresholds);
    const opposites = kind === HOLE ? lits : lits.map((lit) => lit ^ 1);
    const mirrored = thresholds.map((threshold) => (kind === HOLE ? 2 : 1) - threshold);
    this.triggers.merge(ref ^ 1, opposites.reverse(), kind, mirrored.reverse());
  }

  private firstTrigger(ref: Ref, threshold: number): number {
    const { numbers } = this.triggers;
    let from = this.triggers.start(ref);
    let to = this.triggers.end(ref);
    while (from < to) {
      const middle = (from + to) >> 1;
      if (numbers[2 * middle + 1] < threshold) from = middle + 1;
      else to = middle;
    }
    return from;
  }

  private growAtoms(): void {
    [
      this.atomEvent,
      this.phase,
      this.nextLateAtom,
      this.literals,
      this.temporary,
      this.truth,
      this.litKey,
      this.litValue,
      this.litListeners,
    ] = grownTogether(
      this.atomEvent,
      this.phase,
      this.nextLateAtom,
      this.literals,
      this.temporary,
      this.truth,
      this.litKey,
      this.litValue,
      this.litListeners,
    );
    this.activity.reserve(this.atomEvent.length);
  }
}
