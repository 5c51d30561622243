import type { Cause, Term } from "../state/encoding.js";
import { Propagator, type PropagatorContext } from "./propagator.js";

/** A propagator over a row of terms, which it names by position. */
export abstract class TermsPropagator extends Propagator {
  protected readonly refs: Int32Array;
  protected readonly offsets: Float64Array;

  constructor(context: PropagatorContext, priority: number, size: number, terms: readonly Term[]) {
    super(context, priority, size);
    this.refs = new Int32Array(terms.map((term) => term.ref));
    this.offsets = new Float64Array(terms.map((term) => term.offset));
  }

  protected min(position: number): number {
    return this.store.low[this.refs[position]] + this.offsets[position];
  }

  protected max(position: number): number {
    return this.offsets[position] - this.store.low[this.refs[position] ^ 1];
  }

  protected setMin(position: number, value: number, cause: Cause, hint: number): boolean {
    return this.store.setMin(this.refs[position], value - this.offsets[position], cause, hint);
  }

  protected setMax(position: number, value: number, cause: Cause, hint: number): boolean {
    return this.store.setMin(this.refs[position] ^ 1, this.offsets[position] - value, cause, hint);
  }

  protected sinceAtLeast(position: number, value: number): void {
    this.premises.atLeast(this.refs[position], value - this.offsets[position]);
  }

  protected sinceAtMost(position: number, value: number): void {
    this.premises.atLeast(this.refs[position] ^ 1, this.offsets[position] - value);
  }
}
