import { withRoom } from "../state/arrays.js";
import type { Lit } from "../state/encoding.js";

/** In place of a clause: the blocker is the other literal of a binary clause. */
export const BINARY = -1;

/** For each literal, the (blocker, clause) pairs to visit when it becomes false. */
export class Watches {
  /** For each literal: start, end, end of the reserved room, and padding. */
  heads = new Int32Array(128);
  pool = new Int32Array(256);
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
  keepBinaries(keep: (lit: Lit, other: Lit) => boolean): void {
    const { heads, pool } = this;
    let needed = 0;
    for (let at = 0; at < 4 * this.literalCount; at += 4)
      needed += roomFor(heads[at + 1] - heads[at]);
    const packed = new Int32Array(needed + (needed >> 1) + 256);
    let used = 0;
    for (let at = 0; at < 4 * this.literalCount; at += 4) {
      let end = used;
      for (let i = heads[at]; i < heads[at + 1]; i += 2) {
        if (pool[i + 1] !== BINARY || !keep(at >> 2, pool[i])) continue;
        packed[end++] = pool[i];
        packed[end++] = BINARY;
      }
      const room = roomFor(heads[at + 1] - heads[at]);
      heads[at] = used;
      heads[at + 1] = end;
      heads[at + 2] = used += room;
    }
    this.pool = packed;
    this.used = used;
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
