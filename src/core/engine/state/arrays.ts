type TypedArray = Int8Array | Uint8Array | Int32Array | Float64Array;

const LARGEST_QUICK_COPY = 1 << 20;
const LEAP = 64 << 20;

/**
 * The array itself if it has room for `length` items, or else a copy at least twice as long. A copy
 * cannot pause, whereas pages that are never touched cost nothing, so a large array takes one great
 * leap. Never fill or scan the whole of the result.
 */
export function withRoom<T extends TypedArray>(array: T, length: number): T {
  if (length <= array.length) return array;
  const bytes = array.byteLength;
  const room = bytes < LARGEST_QUICK_COPY ? 4 * bytes : Math.max(LEAP, 2 * bytes);
  const larger = blank(array, Math.max(length, room / array.BYTES_PER_ELEMENT));
  larger.set(array);
  return larger;
}

/** For an array that is kept as long as another, which has grown. */
export function resized<T extends TypedArray>(array: T, length: number): T {
  const larger = blank(array, length);
  larger.set(array);
  return larger;
}

function blank<T extends TypedArray>(like: T, length: number): T {
  return new (like.constructor as new (length: number) => T)(length);
}

/** The positions by ascending key, ties in order. The native sort of plain numbers is far the quickest. */
export function orderOf(keys: Float64Array): Int32Array {
  const sorted = keys.slice().sort();
  const order = new Int32Array(keys.length);
  const taken = new Int32Array(keys.length);
  for (let position = 0; position < keys.length; position++) {
    let first = 0;
    for (let end = keys.length; first < end;) {
      const middle = (first + end) >> 1;
      if (sorted[middle] < keys[position]) first = middle + 1;
      else end = middle;
    }
    order[first + taken[first]++] = position;
  }
  return order;
}

/** Sorts `order` by ascending key. Insertion sort suits orders that change little between calls. */
export function sortByKey(order: Int32Array, keys: Float64Array): void {
  let movesLeft = 16 * order.length + 1024;
  for (let i = 1; i < order.length; i++) {
    const item = order[i];
    const key = keys[item];
    let j = i;
    for (; j > 0 && keys[order[j - 1]] > key; j--) order[j] = order[j - 1];
    order[j] = item;
    if ((movesLeft -= i - j) < 0) return sortFully(order, keys);
  }
}

function sortFully(order: Int32Array, keys: Float64Array): void {
  order.sort((a, b) => keys[a] - keys[b]);
}

export function identityOrder(length: number): Int32Array {
  return Int32Array.from({ length }, (_, i) => i);
}
