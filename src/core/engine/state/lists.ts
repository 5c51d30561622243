import { withRoom } from "./arrays.js";

/**
 * Many growable lists in one buffer. Entry `i` is two integers, `ints[4 * i]` and
 * `ints[4 * i + 1]`, and one double, `numbers[2 * i + 1]`. Adding an entry may move its list.
 */
export class Lists {
  /** For each key: first entry, end, end of the reserved room. */
  heads = new Int32Array(48);
  ints = new Int32Array(256);
  numbers = new Float64Array(this.ints.buffer);
  private used = 0;

  reserve(keyCount: number): void {
    if (this.heads.length < 3 * keyCount) this.heads = withRoom(this.heads, 3 * keyCount);
  }

  start(key: number): number {
    return this.heads[3 * key];
  }

  end(key: number): number {
    return this.heads[3 * key + 1];
  }

  push(key: number, first: number, second: number, number: number): void {
    this.reserve(key + 1);
    this.insert(key, this.end(key) - this.start(key), first, second, number);
  }

  insert(key: number, position: number, first: number, second: number, number: number): void {
    const heads = this.heads;
    if (heads[3 * key + 1] === heads[3 * key + 2]) this.relocate(key, 1);
    const at = heads[3 * key] + position;
    const end = heads[3 * key + 1]++;
    if (at < end) this.ints.copyWithin(4 * at + 4, 4 * at, 4 * end);
    this.ints[4 * at] = first;
    this.ints[4 * at + 1] = second;
    this.numbers[2 * at + 1] = number;
  }

  /** Adds entries to a list that is sorted by number, as they are, each before its equals. */
  merge(key: number, firsts: readonly number[], second: number, added: readonly number[]): void {
    const { heads } = this;
    if (this.end(key) + added.length > heads[3 * key + 2]) this.relocate(key, added.length);
    const { ints, numbers } = this;
    const start = this.start(key);
    let from = this.end(key);
    heads[3 * key + 1] += added.length;
    for (let i = added.length - 1; i >= 0; i--) {
      const end = from;
      while (from > start && numbers[2 * from - 1] >= added[i]) from--;
      if (from < end) ints.copyWithin(4 * (from + i + 1), 4 * from, 4 * end);
      ints[4 * (from + i)] = firsts[i];
      ints[4 * (from + i) + 1] = second;
      numbers[2 * (from + i) + 1] = added[i];
    }
  }

  /** Keeps the entries whose first integer passes the test. */
  filter(key: number, keep: (first: number) => boolean): void {
    let to = this.start(key);
    for (let i = to, end = this.end(key); i < end; i++) {
      if (!keep(this.ints[4 * i])) continue;
      if (to++ < i) this.ints.copyWithin(4 * to - 4, 4 * i, 4 * i + 4);
    }
    this.heads[3 * key + 1] = to;
  }

  private relocate(key: number, extra: number): void {
    const start = this.start(key);
    const size = this.end(key) - start;
    const room = Math.max(size + extra, 2 * size);
    if (4 * (this.used + room) > this.ints.length) {
      this.ints = withRoom(this.ints, 4 * (this.used + room));
      this.numbers = new Float64Array(this.ints.buffer);
    }
    if (size > 0) this.ints.copyWithin(4 * this.used, 4 * start, 4 * (start + size));
    this.heads[3 * key] = this.used;
    this.heads[3 * key + 1] = this.used + size;
    this.heads[3 * key + 2] = this.used += room;
  }
}
