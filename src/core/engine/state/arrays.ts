type TypedArray = Int8Array | Uint8Array | Int32Array | Float64Array;

const LARGEST_QUICK_COPY = 4 << 20;
/** V8 answers each 64 MB of buffers with a full collection, so the leap is no greater. */
const LEAP = 32 << 20;

/**
 * The array itself if it has room for `length` items, or else a copy at least twice as long. A copy
 * cannot pause, whereas pages that are never touched cost nothing, so a large array takes one great
 * leap. Never fill or scan the whole of the result.
 */
export function withRoom<T extends TypedArray>(array: T, length: number): T {
  if (length <= array.length) return array;
  const least = Math.max(length, 2 * array.length);
  // Tables grow by powers of two, so this keeps lone arrays from all growing in the same step.
  const ample = Math.max(length, 3 * array.length);
  if (ample * array.BYTES_PER_ELEMENT <= LARGEST_QUICK_COPY) return resized(array, ample);
  return leap((room) => resized(array, room), LEAP / array.BYTES_PER_ELEMENT, least);
}

/** The same for the columns of a table, which all grow by one factor. */
export function grownTogether<T extends TypedArray[]>(...columns: T): T {
  const bytes = byteLengthOf(columns);
  // Fresh pages can cost milliseconds a megabyte, so the last copy before the leap is kept small.
  if (4 * bytes <= LARGEST_QUICK_COPY) return scaled(4, ...columns);
  if (bytes <= LARGEST_QUICK_COPY) return scaled(2, ...columns);
  return leap((factor) => scaled(factor, ...columns), Math.floor((2 * LEAP) / bytes), 2);
}

/**
 * Copies that are so many times as long. They share one buffer, since V8 answers each large
 * allocation with a round of garbage collection. Sizes must be multiples of 8 bytes.
 */
export function scaled<T extends TypedArray[]>(factor: number, ...columns: T): T {
  const buffer = new ArrayBuffer(factor * byteLengthOf(columns));
  let offset = 0;
  return columns.map((column) => {
    const Kind = column.constructor as new (...place: [ArrayBuffer, number, number]) => TypedArray;
    const larger = new Kind(buffer, offset, factor * column.length);
    larger.set(column);
    offset += larger.byteLength;
    return larger;
  }) as T;
}

function byteLengthOf(arrays: readonly TypedArray[]): number {
  return arrays.reduce((sum, array) => sum + array.byteLength, 0);
}

function leap<T>(make: (size: number) => T, wanted: number, least: number): T {
  try {
    return make(Math.max(wanted, least));
  } catch {
    // Some systems are short even of address space.
    return make(least);
  }
}

export function resized<T extends TypedArray>(array: T, length: number): T {
  const larger = new (array.constructor as new (length: number) => T)(length);
  larger.set(array);
  return larger;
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
