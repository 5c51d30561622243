import { forEach, map, type Pausable } from "../../model/pausable.js";
import { ElementHull } from "../propagators/element-hull.js";
import { negated, TRUE } from "../state/encoding.js";
import { postFunction } from "./arithmetic.js";
import type { Encoder } from "./encoder.js";
import { postSame } from "./linear.js";
import type { View } from "./views.js";

export function* postElement(
  encoder: Encoder,
  index: View,
  itemAt: (position: number) => View,
  length: number,
  result: View,
): Pausable {
  encoder.restrict(index, length > 0 ? [0, length - 1] : [], TRUE);
  if (encoder.propagation.refuted) return;
  const positions = encoder.values(index);
  const items = yield* map(positions, itemAt);
  if (items.every((item) => encoder.isFixed(item))) {
    return yield* postFunction(encoder, index, result, (position) => encoder.min(itemAt(position)));
  }
  const picks = yield* encoder.equalities(index, positions);
  yield* forEach(items, (item, i) => postSame(encoder, item, result, picks[i]));
  if (encoder.isFixed(result) || items.length === 1) return;
  const target = encoder.termOf(result);
  const terms = yield* encoder.termsOf(items);
  const { propagation } = encoder;
  yield encoder.propagator(new ElementHull(propagation, target, terms, picks), TRUE);
  encoder.propagator(
    new ElementHull(propagation, negated(target), terms.map(negated), picks),
    TRUE,
  );
}
