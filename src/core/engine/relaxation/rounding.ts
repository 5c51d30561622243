import { itemMax, itemMin } from "../compile/views.js";
import type { Choice } from "../search/facts.js";
import type { Simplex } from "../simplex/simplex.js";
import type { Store } from "../state/store.js";

/** A value this near to an integer counts as one. */
export const WHOLE = 1e-6;

/**
 * Chooses to round the most fractional column but the goal, or else to fix one at its value. False
 * if none is open, or the values no longer fit the domains.
 */
export function roundColumn(
  store: Store,
  simplex: Simplex,
  items: Int32Array,
  goal: number,
  choice: Choice,
): boolean {
  let best = -1;
  let bestScore = -1;
  for (let column = 0; column < items.length; column++) {
    const low = itemMin(store, items[column]);
    const high = itemMax(store, items[column]);
    if (low === high || column === goal) continue;
    const value = simplex.value(column);
    if (value < low - WHOLE || value > high + WHOLE) return false;
    const fraction = Math.abs(value - Math.round(value));
    const score = fraction > WHOLE ? (1 + fraction) / (high - low) + 1 : value > low ? 0.5 : 0;
    if (score > bestScore) [best, bestScore] = [column, score];
  }
  if (best < 0) return false;
  const item = items[best];
  const value = simplex.value(best);
  const whole = Math.round(value);
  const isUp = Math.abs(value - whole) > WHOLE ? whole > value : whole > itemMin(store, item);
  (isUp ? choice.itemAtLeast(item, whole) : choice.itemAtMost(item, whole)).variable = -1;
  return true;
}
