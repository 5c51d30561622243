/** circuit, subcircuit and inverse: permutations. */
import type { Conditions } from "../conditions.js";
import type { Circuit, Inverse } from "../constraints.js";
import type { Assignment, Literal, VariableId } from "../flat-model.js";
import { forEach, isPausePoint, map, type Pausable } from "../pausable.js";

export function circuitHolds({ kind, next }: Circuit, values: Assignment): boolean {
  let first = 0;
  let length = 0;
  for (let node = next.length - 1; node >= 0; node--) {
    const successor = values[next[node]];
    if (successor < 0 || successor >= next.length) return false;
    if (kind === "circuit" || successor !== node) {
      first = node;
      length++;
    }
  }
  let node = first;
  for (let steps = 1; steps <= length; steps++) {
    node = values[next[node]];
    if (node === first) return steps === length;
  }
  return length === 0;
}

export function* decomposeCircuit({ kind, next }: Circuit, conditions: Conditions): Pausable {
  const { builder } = conditions;
  yield* conditions.requireIndices(next, next.length);
  if (next.length < 2) return;
  conditions.require({ kind: "allDifferent", variables: next });
  const loops = yield* map(next, (successor, node) => builder.equals(successor, node));
  if (kind === "circuit") yield* forEach(loops, (loop) => conditions.requireAny([~loop]));
  const skipped = kind === "circuit" ? loops.map(() => builder.truth(false)) : loops;
  // The tour starts at the first node that it visits.
  const noneBefore = [builder.truth(true)];
  for (let node = 1; node < next.length; node++) {
    noneBefore.push(builder.and([noneBefore[node - 1], skipped[node - 1]]));
    if (isPausePoint(node)) yield;
  }
  if (conditions.reified) yield* walkFromStart(next, skipped, noneBefore, conditions);
  else yield* rankNodes(next, noneBefore, conditions);
}

/** Miller, Tucker and Zemlin: ranks rise along every arc but the one back to the start. */
function* rankNodes(
  next: readonly VariableId[],
  noneBefore: Literal[],
  conditions: Conditions,
): Pausable {
  const { builder } = conditions;
  const ranks = next.map(() => builder.integer(0, next.length - 1));
  for (const [from, successor] of next.entries()) {
    const { min, max } = builder.variables[successor];
    for (let to = Math.max(min, 1); to <= Math.min(max, next.length - 1); to++) {
      if (to === from) continue;
      const rises = builder.and([builder.equals(successor, to), ~noneBefore[to]]);
      conditions.requireIf(rises, builder.compare(ranks[from], "<", ranks[to]));
      if (isPausePoint(to)) yield;
    }
    yield;
  }
}

/** The walk from the start does not come back before it has met every node that is not skipped. */
function* walkFromStart(
  next: readonly VariableId[],
  skipped: Literal[],
  noneBefore: Literal[],
  conditions: Conditions,
): Pausable {
  const { builder } = conditions;
  const successors = yield* map(next, (successor) => builder.clamp(successor, 0, next.length - 1));
  const start = builder.total(builder.sum().addLiterals(noneBefore.slice(1)));
  const length = builder.total(builder.sum().addLiterals(skipped.map((literal) => ~literal)));
  let node = start;
  for (let steps = 1; steps < next.length; steps++) {
    node = builder.element(node, successors);
    conditions.requireIf(builder.atLeast(length, steps + 1), builder.compare(node, "!=", start));
    yield;
  }
}

export function inverseHolds({ forward, backward }: Inverse, values: Assignment): boolean {
  return (
    forward.length === backward.length &&
    forward.every((variable, i) => {
      const j = values[variable];
      return j >= 0 && j < backward.length && values[backward[j]] === i;
    })
  );
}

export function* decomposeInverse(
  { forward, backward }: Inverse,
  conditions: Conditions,
): Pausable {
  const { builder } = conditions;
  yield* conditions.requireIndices(forward, backward.length);
  yield* conditions.requireIndices(backward, forward.length);
  for (const [i, there] of forward.entries()) {
    yield* forEach(backward, (back, j) => {
      const goes = builder.equals(there, j);
      const returns = builder.equals(back, i);
      conditions.requireAny([~goes, returns]);
      conditions.requireAny([goes, ~returns]);
    });
  }
}
