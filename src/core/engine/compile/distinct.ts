/** allDifferent, and the constraints on permutations that build on it. */
import type { AllDifferent } from "../../model/constraints.js";
import { forEach, isPausePoint, type Pausable } from "../../model/pausable.js";
import { AllDifferentBounds } from "../propagators/all-different-bounds.js";
import { AllDifferentDomain, type Choice } from "../propagators/all-different-domain.js";
import { AllDifferentValues } from "../propagators/all-different-values.js";
import { CircuitConnectivity } from "../propagators/circuit-connectivity.js";
import { Circuit } from "../propagators/circuit.js";
import { type Lit, negated } from "../state/encoding.js";
import type { Encoder } from "./encoder.js";
import { valuesOfAll, type View, viewValuesWithin } from "./views.js";

/** Up to this many values in all get literals before the search; more are made on demand. */
const MOST_NAMED_VALUES = 70_000;
const MOST_MATCHED_VALUES = 2_000_000;

export function* postAllDifferent(
  encoder: Encoder,
  views: readonly View[],
  level: NonNullable<AllDifferent["level"]>,
  guard: Lit,
  { counts = false } = {},
): Pausable {
  const { propagation, store } = encoder;
  if (views.length < 2) return;
  const terms = yield* encoder.termsOf(views);
  const total = totalSize(encoder, views);
  if (total <= MOST_NAMED_VALUES) {
    for (const view of views) yield encoder.nameValues(view);
  }
  encoder.propagator(new AllDifferentValues(propagation, terms), guard);
  if (level === "DOMAIN" && total <= MOST_MATCHED_VALUES) {
    const values = yield* valuesOfAll(store, views);
    const numbers = new Map<number, number>();
    yield* forEach(values, (value, number) => numbers.set(value, number));
    const choices: Choice[][] = [];
    for (const view of views) {
      const own = encoder.values(view);
      const lits = yield* encoder.equalities(view, own);
      choices.push(lits.map((lit, i) => [numbers.get(own[i])!, lit]));
    }
    const matcher = yield* AllDifferentDomain.of(propagation, choices, values.length);
    return yield* encoder.largePropagator(matcher, guard);
  }
  if (level !== "VALUE") {
    encoder.propagator(new AllDifferentBounds(propagation, terms), guard);
    encoder.propagator(new AllDifferentBounds(propagation, terms.map(negated)), guard);
  }
  if (counts) yield* countValues(encoder, views, guard);
}

function totalSize(encoder: Encoder, views: readonly View[]): number {
  return views.reduce((sum, view) => sum + encoder.size(view), 0);
}

function span(encoder: Encoder, views: readonly View[]): number {
  const min = views.reduce((least, view) => Math.min(least, encoder.min(view)), Infinity);
  return views.reduce((most, view) => Math.max(most, encoder.max(view)), min) - min + 1;
}

/** Views that all differ need enough values, and with none to spare each must be taken. */
export function* countValues(encoder: Encoder, views: readonly View[], guard: Lit): Pausable {
  if (span(encoder, views) < views.length) return encoder.clause([guard ^ 1]);
  if (totalSize(encoder, views) > MOST_NAMED_VALUES) return;
  if (views.some((view) => encoder.size(view) > views.length)) return;
  const values = yield* valuesOfAll(encoder.store, views);
  if (values.length < views.length) encoder.clause([guard ^ 1]);
  if (values.length !== views.length) return;
  const takers = new Map(values.map((value) => [value, [guard ^ 1]]));
  for (const view of views) {
    for (const value of encoder.values(view)) takers.get(value)?.push(encoder.equals(view, value));
    yield;
  }
  for (const lits of takers.values()) yield encoder.clause(lits);
}

export function* postInverse(
  encoder: Encoder,
  forward: readonly View[],
  backward: readonly View[],
  guard: Lit,
): Pausable {
  for (const [from, to] of [
    [forward, backward],
    [backward, forward],
  ]) {
    for (const [i, view] of from.entries()) {
      for (const [j, lit] of yield* positionsOf(encoder, view, to.length, guard)) {
        encoder.clause([guard ^ 1, lit ^ 1, encoder.equals(to[j], i)]);
        if (isPausePoint(j)) yield;
      }
    }
    // Otherwise the clauses miss that a position must be taken.
    yield* postAllDifferent(encoder, from, "VALUE", guard, { counts: true });
  }
}

export function* postCircuit(
  encoder: Encoder,
  next: readonly View[],
  visitsAll: boolean,
  guard: Lit,
): Pausable {
  const { propagation } = encoder;
  const arcs: Map<number, Lit>[] = [];
  for (const view of next) arcs.push(yield* positionsOf(encoder, view, next.length, guard));
  if (next.length < 2) return;
  if (visitsAll) {
    yield* forEach(next, (view, node) =>
      encoder.clause([guard ^ 1, encoder.equals(view, node) ^ 1]),
    );
  }
  yield* postAllDifferent(encoder, next, "VALUE", guard, { counts: true });
  const terms = yield* encoder.termsOf(next);
  encoder.propagator(new Circuit(propagation, terms, arcs), guard);
  const connectivity = yield* CircuitConnectivity.of(propagation, arcs);
  yield* encoder.largePropagator(connectivity, guard);
}

/** Keeps the view within `0..<count` under the guard, and gives the literal of each such value. */
function* positionsOf(
  encoder: Encoder,
  view: View,
  count: number,
  guard: Lit,
): Pausable<Map<number, Lit>> {
  encoder.restrict(view, count > 0 ? [0, count - 1] : [], guard);
  const values = viewValuesWithin(encoder.store, view, 0, count - 1);
  const lits = yield* encoder.equalities(view, values);
  return new Map(lits.map((lit, i) => [values[i], lit]));
}
