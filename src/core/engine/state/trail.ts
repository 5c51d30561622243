import { CspError } from "../../errors.js";
import { Activity } from "./activity.js";
import { grownTogether, withRoom } from "./arrays.js";
import { Cells } from "./cells.js";
import {
  BOUND,
  type Cause,
  EVENT_CAUSE,
  EVENT_HINT,
  EVENT_KEY,
  EVENT_LEVEL,
  EVENT_OLD_CURSOR,
  EVENT_OLD_HOLES,
  EVENT_PREVIOUS,
  EVENT_SHIFT,
  HOLE,
  type Key,
  type Lit,
  type Ref,
  ROOT_EVENT,
} from "./encoding.js";
import { Variables } from "./variables.js";

const MOST_EVENTS = 1 << 25;

/** Columns of `levels`: what had been recorded when the level was opened. */
const LEVEL_WIDTH = 5;
const FIRST_EVENT = 0;
const FIRST_LITERAL = 1;
const SAVED_CELLS = 2;
const SAVED_PREMISES = 3;
/** Heads a list of the atoms that were created after an event of this level entailed them. */
const LATE_ATOMS = 4;

/** The history of every change since the root, and the way back. */
export class Trail extends Variables {
  /** By literal: 1, -1, or 0 while open. */
  truth = new Int8Array(32);
  /** By atom: the earliest event that entails its value. */
  atomEvent = new Int32Array(16);
  /** By atom: the sign of the literal that was last true. */
  phase = new Uint8Array(16);
  protected nextLateAtom = new Int32Array(16);
  /** The true literals, in order. */
  literals = new Int32Array(16);
  literalCount = 0;

  events = new Int32Array(64 << EVENT_SHIFT);
  /** For each event, the new value and then the old. */
  eventValues = new Float64Array(128).fill(-Infinity);
  eventCount = ROOT_EVENT + 1;
  /** Events before this one belong to the root. */
  firstSearchEvent = MOST_EVENTS;
  level = 0;
  private levels = new Int32Array(16 * LEVEL_WIDTH);

  /** How much of the `Premises` buffer is in use. */
  premiseCount = 0;
  readonly cells = new Cells();
  readonly activity = new Activity();

  openLevel(): void {
    const at = ++this.level * LEVEL_WIDTH;
    if (at + LEVEL_WIDTH > this.levels.length)
      this.levels = withRoom(this.levels, at + LEVEL_WIDTH);
    const { levels } = this;
    if (this.level === 1) this.firstSearchEvent = this.eventCount;
    levels[at + FIRST_EVENT] = this.eventCount;
    levels[at + FIRST_LITERAL] = this.literalCount;
    levels[at + SAVED_CELLS] = this.cells.savedCount;
    levels[at + SAVED_PREMISES] = this.premiseCount;
    levels[at + LATE_ATOMS] = 0;
    this.cells.enterLevel(this.level);
  }

  firstEventOf(level: number): number {
    return this.levels[level * LEVEL_WIDTH + FIRST_EVENT];
  }

  levelOf(event: number): number {
    return this.events[(event << EVENT_SHIFT) + EVENT_LEVEL];
  }

  /** The earliest event after which `ref >= value`, which must hold now. */
  eventOfBound(ref: Ref, value: number): number {
    const { events, eventValues } = this;
    let event = this.lastEvent[ref];
    while (eventValues[2 * event + 1] >= value) {
      event = events[(event << EVENT_SHIFT) + EVENT_PREVIOUS];
    }
    return event;
  }

  minBefore(ref: Ref, before: number): number {
    let event = this.lastEvent[ref];
    if (event < before) return this.low[ref];
    for (;;) {
      const previous = this.events[(event << EVENT_SHIFT) + EVENT_PREVIOUS];
      if (previous < before) return this.eventValues[2 * event + 1];
      event = previous;
    }
  }

  backtrack(level: number): void {
    if (level >= this.level) return;
    const { levels } = this;
    for (let undone = this.level; undone > level; undone--) {
      let atom = levels[undone * LEVEL_WIDTH + LATE_ATOMS];
      for (; atom !== 0; atom = this.nextLateAtom[atom]) {
        this.unassign(2 * atom + (this.truth[2 * atom] === 1 ? 0 : 1));
      }
    }
    const at = (level + 1) * LEVEL_WIDTH;
    const { literals } = this;
    const firstLiteral = levels[at + FIRST_LITERAL];
    for (let i = this.literalCount - 1; i >= firstLiteral; i--) this.unassign(literals[i]);
    this.literalCount = firstLiteral;
    this.undoEvents(levels[at + FIRST_EVENT]);
    this.cells.restore(levels[at + SAVED_CELLS]);
    this.cells.enterLevel(level);
    this.premiseCount = levels[at + SAVED_PREMISES];
    this.level = level;
    if (level === 0) this.firstSearchEvent = MOST_EVENTS;
  }

  /** Drops the root's history, which nothing will undo or explain. Everyone must have heard it. */
  forgetRootEvents(): void {
    for (let event = ROOT_EVENT + 1; event < this.eventCount; event++) {
      const key = this.events[(event << EVENT_SHIFT) + EVENT_KEY];
      if ((key & 3) === BOUND) this.lastEvent[key >> 2] = ROOT_EVENT;
      else if ((key & 3) === HOLE) {
        this.slots[this.slotOf(key >> 2, this.eventValues[2 * event])] = ROOT_EVENT;
      }
    }
    for (let i = 0; i < this.literalCount; i++) this.atomEvent[this.literals[i] >> 1] = ROOT_EVENT;
    this.eventCount = ROOT_EVENT + 1;
    this.literalCount = this.premiseCount = 0;
  }

  protected record(key: Key, cause: Cause, hint: number): number {
    const event = this.eventCount++;
    const at = event << EVENT_SHIFT;
    if (at === this.events.length) this.growEvents();
    const { events } = this;
    events[at + EVENT_KEY] = key;
    events[at + EVENT_CAUSE] = cause;
    events[at + EVENT_HINT] = hint;
    events[at + EVENT_LEVEL] = this.level;
    return event;
  }

  protected makeTrue(lit: Lit, event: number): void {
    const { truth } = this;
    truth[lit] = 1;
    truth[lit ^ 1] = -1;
    this.atomEvent[lit >> 1] = event;
    this.literals[this.literalCount++] = lit;
  }

  /** Gives a new atom the value that an earlier event entails. */
  protected makeTrueSince(lit: Lit, event: number): void {
    this.truth[lit] = 1;
    this.truth[lit ^ 1] = -1;
    const level = this.levelOf(event);
    this.atomEvent[lit >> 1] = level === 0 ? ROOT_EVENT : event;
    if (level === 0) return;
    this.nextLateAtom[lit >> 1] = this.levels[level * LEVEL_WIDTH + LATE_ATOMS];
    this.levels[level * LEVEL_WIDTH + LATE_ATOMS] = lit >> 1;
  }

  private unassign(lit: Lit): void {
    const { truth } = this;
    truth[lit] = truth[lit ^ 1] = 0;
    this.phase[lit >> 1] = lit & 1;
    this.activity.release(lit >> 1);
  }

  private undoEvents(first: number): void {
    const { events, eventValues, low, lastEvent, cursor, holeCount } = this;
    for (let event = this.eventCount - 1; event >= first; event--) {
      const at = event << EVENT_SHIFT;
      const key = events[at + EVENT_KEY];
      const subject = key >> 2;
      if ((key & 3) === BOUND) {
        low[subject] = eventValues[2 * event + 1];
        lastEvent[subject] = events[at + EVENT_PREVIOUS];
        cursor[subject] = events[at + EVENT_OLD_CURSOR];
        holeCount[subject >> 1] = events[at + EVENT_OLD_HOLES];
      } else if ((key & 3) === HOLE) {
        this.slots[events[at + EVENT_PREVIOUS]] = 0;
        holeCount[subject]--;
      }
    }
    this.eventCount = first;
  }

  private growEvents(): void {
    if (this.eventCount > MOST_EVENTS) {
      throw new CspError(
        "SEARCH_TOO_LARGE",
        `One branch of the search needs more than ${MOST_EVENTS} domain changes. ` +
          "Narrow the widest domains, or make the model smaller.",
      );
    }
    [this.events, this.eventValues] = grownTogether(this.events, this.eventValues);
  }
}
