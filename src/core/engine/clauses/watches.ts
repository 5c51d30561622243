import { inSteps, type Pausable } from "../../model/pausable.js";
import { withRoom } from "../state/arrays.js";
import type { Lit } from "../state/encoding.js";

/** In place of a clause: the blocker is the other literal of a binary clause. */
export const BINARY = -1;

/** For each literal, the (blocker, clause) pairs to visit when it becomes false. */
export class Watches {
  /** For each literal: start, end, end of the reserved room, and padding. */
  heads = new Int32Array(128);
  pool = new Int32Array(256);
  /** Packing goes back and forth between two pools, so that a long search leaves no garbage. */
  private spare = new Int32Array(0);
  literalCount = 0;
  private used = 0;

  reserve(literalCount: number): void {
    this.literalCount = literalCount;
    if (this.heads.length < 4 * literalCount) this.heads = withRoom(this.heads, 4 * literalCount);
  }

  add(lit: Lit, blocker: Lit, clause: number): void {
    const { heads } = this;
    if (heads[4 * lit + 1] === heads[4 * lit + 2]) this.relocate(lit);
    const end = heads[4 * lit + 1];
    this.pool[end] = blocker;
    this.pool[end + 1] = clause;
    heads[4 * lit + 1] = end + 2;
  }

  /** Drops the long clauses, and the binary ones that fail the test, and closes the gaps. */
  *keepBinaries(keep: (lit: Lit, other: Lit) => boolean): Pausable {
    const { pool } = this;
    // No list is given more than a quarter above its size.
    if (this.spare.length < 2 * this.used) this.spare = new Int32Array(4 * this.used);
    [this.pool, this.spare, this.used] = [this.spare, pool, 0];
    yield* inSteps(this.literalCount, (from, to) => this.pack(from, to, keep));
  }

  private pack(from: Lit, to: Lit, keep: (lit: Lit, other: Lit) => boolean): void {
    const { heads, pool, spare } = this;
    for (let at = 4 * from; at < 4 * to; at += 4) {
      let end = this.used;
      for (let i = heads[at]; i < heads[at + 1]; i += 2) {
        if (spare[i + 1] !== BINARY || !keep(at >> 2, spare[i])) continue;
        pool[end++] = spare[i];
        pool[end++] = BINARY;
      }
      const room = roomFor(heads[at + 1] - heads[at]);
      heads[at] = this.used;
      heads[at + 1] = end;
      heads[at + 2] = this.used += room;
    }
  }

  private relocate(lit: Lit): void {
    const { heads } = this;
    const start = heads[4 * lit];
    const size = heads[4 * lit + 1] - start;
    const room = Math.max(4, 2 * size);
    if (this.pool.length < this.used + room) this.pool = withRoom(this.pool, this.used + room);
    const { pool } = this;
    for (let i = 0; i < size; i++) pool[this.used + i] = pool[start + i];
    heads[4 * lit] = this.used;
    heads[4 * lit + 1] = this.used + size;
    heads[4 * lit + 2] = this.used += room;
  }
}

function roomFor(size: number): number {
  return size + 2 * (size >> 3);
}
