import type { Ranges } from "../../model/flat-model.js";
import { contains } from "../../model/ranges.js";
import { grownTogether, withRoom } from "./arrays.js";
import { type Ref, ROOT_EVENT, signed } from "./encoding.js";
import { Lists } from "./lists.js";

/** Wider variables keep their holes in a hash, and their initial gaps as ranges. */
const WIDEST_TABLE = 4096;
const NO_TABLE = -1;
const HASHED = -2;

/** The integer variables' domains, as they stand. `Store` changes them. */
export class Variables {
  variableCount = 0;
  /** By ref. */
  low = new Float64Array(32);
  rootLow = new Float64Array(32);
  lastEvent = new Int32Array(32);
  refListeners = new Uint8Array(32);
  /** By ref: (literal, its kind, threshold), sorted. The literal is true from that lower bound on. */
  protected readonly triggers = new Lists();
  /** By ref: the triggers before this position have fired. */
  protected cursor = new Int32Array(32);
  /** By variable. With a table, only the holes between the bounds count. */
  protected holeCount = new Int32Array(16);
  protected table = new Int32Array(16);
  protected tableOrigin = new Float64Array(16);
  /** A slot is a value's pair of the event that removed it and its equality literal, or zeros. */
  slots = new Int32Array(64);
  private slotsUsed = 2;
  private readonly hashedSlots = new Map<number, Map<number, number>>();
  /** The root values of wide variables with gaps. Clauses move their bounds over the gaps. */
  readonly wideRanges = new Map<number, Ranges>();

  newVariable(min: number, max: number): Ref {
    const variable = this.variableCount++;
    const ref = 2 * variable;
    if (ref === this.low.length) this.growVariables();
    this.triggers.reserve(ref + 2);
    this.low[ref] = this.rootLow[ref] = min + 0;
    this.low[ref + 1] = this.rootLow[ref + 1] = 0 - max;
    this.lastEvent[ref] = this.lastEvent[ref + 1] = ROOT_EVENT;
    this.table[variable] = NO_TABLE;
    return ref;
  }

  /** Takes these ranges out of a new variable that is not wide, which needs no events. */
  removeAtBirth(variable: number, gaps: Ranges): void {
    for (let i = 0; i < gaps.length; i += 2) {
      for (let value = gaps[i]; value <= gaps[i + 1]; value++) {
        const slot = this.ensureSlot(variable, value);
        this.slots[slot] = ROOT_EVENT;
        this.holeCount[variable]++;
      }
    }
  }

  min(ref: Ref): number {
    return this.low[ref];
  }

  /** Subtracting from 0 avoids -0, which V8 would have to box. */
  max(ref: Ref): number {
    return 0 - this.low[ref ^ 1];
  }

  isFixed(ref: Ref): boolean {
    return this.low[ref] + this.low[ref ^ 1] === 0;
  }

  contains(ref: Ref, value: number): boolean {
    if (value < this.low[ref] || value + this.low[ref ^ 1] > 0) return false;
    const own = signed(ref, value);
    return this.slots[this.slotOf(ref >> 1, own)] === 0 && !this.isInGap(ref >> 1, own);
  }

  isInGap(variable: number, value: number): boolean {
    if (this.table[variable] >= 0 || this.wideRanges.size === 0) return false;
    const ranges = this.wideRanges.get(variable);
    return ranges !== undefined && !contains(ranges, value);
  }

  size(ref: Ref): number {
    const variable = ref >> 1;
    const width = 1 - this.low[ref] - this.low[ref ^ 1];
    if (this.table[variable] >= 0) return width - this.holeCount[variable];
    if (this.holeCount[variable] === 0 && !this.wideRanges.has(variable)) return width;
    const ranges = this.ranges(variable);
    let size = 0;
    for (let i = 0; i < ranges.length; i += 2) size += ranges[i + 1] - ranges[i] + 1;
    return size;
  }

  /** The variable's current values. This allocates, so hot loops avoid it. */
  ranges(variable: number): number[] {
    const min = this.min(2 * variable);
    const max = this.max(2 * variable);
    const holes = this.holes(variable);
    const whole = this.wideRanges.get(variable) ?? [min, max];
    const ranges: number[] = [];
    for (let i = 0, next = 0; i < whole.length; i += 2) {
      let from = Math.max(min, whole[i]);
      const to = Math.min(max, whole[i + 1]);
      for (; next < holes.length && holes[next] <= to; next++) {
        if (holes[next] > from) ranges.push(from, holes[next] - 1);
        from = Math.max(from, holes[next] + 1);
      }
      if (from <= to) ranges.push(from, to);
    }
    return ranges;
  }

  /** The slot of a value within the root bounds, or the empty slot 0. */
  slotOf(variable: number, value: number): number {
    const table = this.table[variable];
    if (table >= 0) return table + 2 * ((value - this.tableOrigin[variable]) | 0);
    return table === NO_TABLE ? 0 : this.hashedSlotOf(variable, value);
  }

  protected ensureSlot(variable: number, value: number): number {
    return this.slotOf(variable, value) || this.newSlot(variable, value);
  }

  private hashedSlotOf(variable: number, value: number): number {
    return this.hashedSlots.get(variable)?.get(value) ?? 0;
  }

  private newSlot(variable: number, value: number): number {
    const first = this.slotsUsed;
    const width = 1 - this.rootLow[2 * variable] - this.rootLow[2 * variable + 1];
    if (this.table[variable] === NO_TABLE) {
      if (width <= WIDEST_TABLE && !this.wideRanges.has(variable)) {
        this.slots = withRoom(this.slots, (this.slotsUsed += 2 * (width | 0)));
        this.table[variable] = first;
        this.tableOrigin[variable] = this.rootLow[2 * variable];
        return this.slotOf(variable, value);
      }
      this.table[variable] = HASHED;
      this.hashedSlots.set(variable, new Map());
    }
    this.slots = withRoom(this.slots, (this.slotsUsed += 2));
    this.hashedSlots.get(variable)?.set(value, first);
    return first;
  }

  /** Whether gaps in this variable are better kept as ranges than as single holes. */
  isWide(variable: number): boolean {
    if (this.table[variable] !== NO_TABLE) return this.table[variable] === HASHED;
    const width = 1 - this.rootLow[2 * variable] - this.rootLow[2 * variable + 1];
    return width > WIDEST_TABLE || this.wideRanges.has(variable);
  }

  /** The removed values between the bounds, in order. */
  holes(variable: number): number[] {
    const min = this.min(2 * variable);
    const max = this.max(2 * variable);
    const holes: number[] = [];
    if (this.holeCount[variable] === 0) return holes;
    if (this.table[variable] >= 0) {
      for (let value = min; value <= max; value++) {
        if (this.slots[this.slotOf(variable, value)] !== 0) holes.push(value);
      }
      return holes;
    }
    for (const [value, slot] of this.hashedSlots.get(variable) ?? []) {
      if (this.slots[slot] !== 0 && value > min && value < max) holes.push(value);
    }
    return holes.sort((a, b) => a - b);
  }

  private growVariables(): void {
    [
      this.low,
      this.rootLow,
      this.lastEvent,
      this.refListeners,
      this.cursor,
      this.holeCount,
      this.table,
      this.tableOrigin,
    ] = grownTogether(
      this.low,
      this.rootLow,
      this.lastEvent,
      this.refListeners,
      this.cursor,
      this.holeCount,
      this.table,
      this.tableOrigin,
    );
  }
}
