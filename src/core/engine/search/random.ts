/** A small seeded generator (xorshift on 32 bits), so that runs repeat. */
export class Random {
  private state: number;

  constructor(seed: number) {
    const mixed = Math.imul(Math.trunc(seed) ^ Math.trunc(seed / 2 ** 32) ^ 0x2545f491, 0x9e3779b1);
    this.state = mixed ^ (mixed >>> 15) || 1;
  }

  /** From 0 up to, but not including, 1. */
  fraction(): number {
    let x = this.state;
    x ^= x << 13;
    x ^= x >>> 17;
    x ^= x << 5;
    this.state = x;
    return (x >>> 0) / 2 ** 32;
  }

  below(count: number): number {
    return Math.floor(this.fraction() * count);
  }

  shuffle<T>(items: T[]): T[] {
    for (let i = items.length - 1; i > 0; i--) {
      const j = this.below(i + 1);
      const item = items[i];
      items[i] = items[j];
      items[j] = item;
    }
    return items;
  }
}
