/** Work that grows with the model is written as a generator, so that its caller can pause it. */

/** Yields wherever it may be paused, and ends with its result. */
export type Pausable<Result = void> = Generator<void, Result>;

const ITEMS_PER_PAUSE = 256;

export function withoutPauses<Result>(work: Pausable<Result>): Result {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}

/** Whether a loop of small steps should yield at this index. */
export function isPausePoint(index: number): boolean {
  return index % ITEMS_PER_PAUSE === ITEMS_PER_PAUSE - 1;
}

/** It pauses at least once, so that a loop of such loops needs no pauses of its own. */
export function* forEach<Item>(
  items: ArrayLike<Item>,
  visit: (item: Item, index: number) => unknown,
): Pausable {
  let from = 0;
  do {
    visitSome(items, from, visit);
    yield;
  } while ((from += ITEMS_PER_PAUSE) < items.length);
}

/** A function of its own, since V8 optimises a loop late if it is in a generator. */
function visitSome<Item>(
  items: ArrayLike<Item>,
  from: number,
  visit: (item: Item, index: number) => unknown,
): void {
  const end = Math.min(items.length, from + ITEMS_PER_PAUSE);
  for (let i = from; i < end; i++) visit(items[i], i);
}

export function* map<Item, Image>(
  items: ArrayLike<Item>,
  convert: (item: Item, index: number) => Image,
): Pausable<Image[]> {
  const images: Image[] = [];
  yield* forEach(items, (item, index) => images.push(convert(item, index)));
  return images;
}

export function* filter<Item>(
  items: ArrayLike<Item>,
  keep: (item: Item, index: number) => unknown,
): Pausable<Item[]> {
  const kept: Item[] = [];
  yield* forEach(items, (item, index) => keep(item, index) && kept.push(item));
  return kept;
}
