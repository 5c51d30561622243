import { scaled } from "./arrays.js";

const DECAY = 0.92;
const RESCALE_ABOVE = 1e100;
/** Positions of atoms that are not in the heap. An idle one has never been in a conflict. */
const IDLE = 0;
const TAKEN = -1;

/** Atoms ordered by how recently and often they took part in conflicts. */
export class Activity {
  scores = new Float64Array(16);
  private positions = new Int32Array(16);
  /** A binary heap from index 1. */
  private heap = new Int32Array(18);
  private size = 0;
  private increment = 1;
  /** No later atom has a score. */
  private lastAtom = 0;

  /** Takes a multiple of the present room. */
  reserve(atomCount: number): void {
    [this.scores, this.positions, this.heap] = scaled(
      atomCount / this.scores.length,
      this.scores,
      this.positions,
      this.heap,
    );
  }

  bump(atom: number): void {
    this.raise(atom, this.increment);
  }

  raise(atom: number, amount: number): void {
    this.scores[atom] += amount;
    const position = this.positions[atom];
    if (position > 0) this.siftUp(atom, position);
    else if (position === IDLE) {
      this.lastAtom = Math.max(this.lastAtom, atom);
      this.siftUp(atom, ++this.size);
    }
  }

  age(): void {
    this.increment /= DECAY;
    if (this.increment < RESCALE_ABOVE) return;
    for (let atom = 0; atom <= this.lastAtom; atom++) this.scores[atom] /= RESCALE_ABOVE;
    this.increment /= RESCALE_ABOVE;
  }

  /** Called when the atom loses its value. */
  release(atom: number): void {
    if (this.positions[atom] === TAKEN) this.siftUp(atom, ++this.size);
  }

  /** The most active atom without a value, or -1. */
  mostActive(truth: Int8Array): number {
    while (this.size > 0) {
      const atom = this.heap[1];
      if (truth[2 * atom] === 0) return atom;
      this.positions[atom] = TAKEN;
      const last = this.heap[this.size--];
      if (this.size > 0) this.siftDown(last, 1);
    }
    return -1;
  }

  clear(): void {
    this.scores.fill(0, 0, this.lastAtom + 1);
    this.positions.fill(IDLE, 0, this.lastAtom + 1);
    this.size = 0;
  }

  forget(atom: number): void {
    const position = this.positions[atom];
    if (position > 0) {
      const last = this.heap[this.size--];
      if (last !== atom) {
        this.siftUp(last, position);
        this.siftDown(last, this.positions[last]);
      }
    }
    this.positions[atom] = IDLE;
    this.scores[atom] = 0;
  }

  private siftUp(atom: number, from: number): void {
    const { heap, positions, scores } = this;
    const score = scores[atom];
    let at = from;
    while (at > 1) {
      const parent = heap[at >> 1];
      if (scores[parent] >= score) break;
      heap[at] = parent;
      positions[parent] = at;
      at >>= 1;
    }
    heap[at] = atom;
    positions[atom] = at;
  }

  private siftDown(atom: number, from: number): void {
    const { heap, positions, scores, size } = this;
    const score = scores[atom];
    let at = from;
    for (let child = 2 * at; child <= size; child = 2 * at) {
      if (child < size && scores[heap[child + 1]] > scores[heap[child]]) child++;
      const larger = heap[child];
      if (scores[larger] <= score) break;
      heap[at] = larger;
      positions[larger] = at;
      at = child;
    }
    heap[at] = atom;
    positions[atom] = at;
  }
}
