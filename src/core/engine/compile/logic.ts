import type { Ranges } from "../../model/flat-model.js";
import { isPausePoint, type Pausable } from "../../model/pausable.js";
import { complement } from "../../model/ranges.js";
import { FALSE, type Lit } from "../state/encoding.js";
import type { Encoder } from "./encoder.js";
import type { View } from "./views.js";

/** Under the guard, an odd number of the literals is true. */
export function* postOdd(encoder: Encoder, lits: readonly Lit[], guard: Lit): Pausable {
  let carry = lits[0] ?? FALSE;
  for (let i = 1; i < lits.length - 1; i++) {
    const next = encoder.store.newBoolean();
    postDiffer(encoder, carry, lits[i], next);
    postDiffer(encoder, carry, lits[i] ^ 1, next ^ 1);
    carry = next;
    if (isPausePoint(i)) yield;
  }
  postDiffer(encoder, carry, lits.length > 1 ? lits[lits.length - 1] : FALSE, guard);
}

function postDiffer(encoder: Encoder, a: Lit, b: Lit, guard: Lit): void {
  encoder.clause([guard ^ 1, a, b]);
  encoder.clause([guard ^ 1, a ^ 1, b ^ 1]);
}

export function postOutside(encoder: Encoder, view: View, ranges: Ranges, guard: Lit): void {
  encoder.restrict(view, complement(ranges, encoder.min(view), encoder.max(view)), guard);
}
