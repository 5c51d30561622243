/** noOverlap, noOverlap2d and cumulative. A task occupies `start..<start + duration`. */
import { type Bounds, hull, magnitude } from "../bounds.js";
import type { ModelBuilder } from "../builder.js";
import type { Conditions } from "../conditions.js";
import type { Cumulative, Linear, NoOverlap, NoOverlap2d } from "../constraints.js";
import type { Assignment, Literal, VariableId } from "../flat-model.js";
import { isTrue } from "../literals.js";
import { forEach, map, type Pausable } from "../pausable.js";

type Variables = readonly VariableId[];

interface Axis {
  readonly starts: Variables;
  readonly durations: Variables;
}

function axesOf(constraint: NoOverlap | NoOverlap2d): Axis[] {
  if (constraint.kind === "noOverlap") return [constraint];
  return [
    { starts: constraint.xs, durations: constraint.widths },
    { starts: constraint.ys, durations: constraint.heights },
  ];
}

/** The present tasks with no size of 0, earliest first; undefined if one has a negative size. */
function activeTasks(
  starts: Variables,
  sizes: readonly Variables[],
  present: readonly Literal[] | undefined,
  values: Assignment,
): number[] | undefined {
  const active: number[] = [];
  for (let task = 0; task < starts.length; task++) {
    if (present && !isTrue(present[task], values)) continue;
    let smallest = Infinity;
    for (const size of sizes) smallest = Math.min(smallest, values[size[task]]);
    if (smallest < 0) return undefined;
    if (smallest > 0) active.push(task);
  }
  return active.sort((a, b) => values[starts[a]] - values[starts[b]]);
}

export function noOverlapHolds(constraint: NoOverlap | NoOverlap2d, values: Assignment): boolean {
  const axes = axesOf(constraint);
  const sizes = axes.map(({ durations }) => durations);
  const tasks = activeTasks(axes[0].starts, sizes, constraint.present, values);
  if (!tasks) return false;
  const precedes = ({ starts, durations }: Axis, a: number, b: number): boolean =>
    values[starts[a]] + values[durations[a]] <= values[starts[b]];
  const [first, second] = axes;
  for (let i = 0; i < tasks.length; i++) {
    for (let j = i + 1; j < tasks.length && !precedes(first, tasks[i], tasks[j]); j++) {
      if (!second) return false;
      if (!precedes(second, tasks[i], tasks[j]) && !precedes(second, tasks[j], tasks[i])) {
        return false;
      }
    }
  }
  return true;
}

export function cumulativeHolds(constraint: Cumulative, values: Assignment): boolean {
  const { starts, durations, demands, capacity, present } = constraint;
  const tasks = activeTasks(starts, [durations, demands], present, values);
  if (!tasks || values[capacity] < 0) return false;
  const end = (task: number): number => values[starts[task]] + values[durations[task]];
  const byEnd = tasks.slice().sort((a, b) => end(a) - end(b));
  let free = values[capacity];
  let ended = 0;
  for (const task of tasks) {
    while (end(byEnd[ended]) <= values[starts[task]]) free += values[demands[byEnd[ended++]]];
    free -= values[demands[task]];
    if (free < 0) return false;
  }
  return true;
}

/** Requires present tasks to have no negative size, and gives each task's presence. */
function* requireSizes(
  sizes: readonly Variables[],
  present: readonly Literal[] | undefined,
  conditions: Conditions,
): Pausable<readonly Literal[]> {
  const { builder } = conditions;
  const presence = present ?? sizes[0].map(() => builder.truth(true));
  for (const size of sizes) {
    yield* forEach(presence, (isPresent, task) => {
      conditions.requireIf(isPresent, builder.sum().add(size[task]).compare(">="));
    });
  }
  return presence;
}

function endsBefore(axis: Axis, task: number, other: number, builder: ModelBuilder): Linear {
  const { starts, durations } = axis;
  return builder.sum().add(starts[task]).add(durations[task]).add(starts[other], -1).compare("<=");
}

/** For each pair: one is absent or empty, or one ends before the other starts on some axis. */
export function* decomposeNoOverlap(
  constraint: NoOverlap | NoOverlap2d,
  conditions: Conditions,
): Pausable {
  const { builder } = conditions;
  const axes = axesOf(constraint);
  const sizes = axes.map(({ durations }) => durations);
  const presence = yield* requireSizes(sizes, constraint.present, conditions);
  const idle = yield* map(presence, (isPresent, task) =>
    builder.or([~isPresent, ...sizes.map((size) => builder.atMost(size[task], 0))]),
  );
  const tasks = [...idle.keys()].filter((task) => !builder.truthOf(idle[task]));
  for (const [i, a] of tasks.entries()) {
    yield* forEach(tasks.slice(0, i), (b) => {
      const ways = axes.flatMap((axis) => [
        endsBefore(axis, b, a, builder),
        endsBefore(axis, a, b, builder),
      ]);
      if (ways.some((way) => builder.simplify(way) === true)) return;
      conditions.requireAny([idle[a], idle[b], ...ways.map((way) => conditions.option(way))]);
    });
  }
}

/** Seen along one axis, rectangles are tasks that share the room on the other. */
export function implyCumulatives(constraint: NoOverlap2d, conditions: Conditions): void {
  const { builder } = conditions;
  const { present } = constraint;
  const domains = (variables: Variables): Bounds[] => variables.map((id) => builder.variables[id]);
  const [x, y] = axesOf(constraint);
  if (conditions.reified || x.starts.length < 3) return;
  for (const [along, across] of [
    [x, y],
    [y, x],
  ]) {
    const sizes = domains(across.durations);
    const extents = domains(across.starts).map(({ min, max }, task) => ({
      min,
      max: max + Math.max(0, sizes[task].max),
    }));
    const { min, max } = hull(extents)!;
    const reach = sizes.reduce((sum, size) => sum + magnitude(size), max - min);
    if (reach > Number.MAX_SAFE_INTEGER / 2) continue;
    conditions.imply({
      kind: "cumulative",
      ...along,
      demands: across.durations,
      capacity: builder.constant(max - min),
      ...(present && { present }),
    });
  }
}

/** The load only rises when a task starts, so those are the times to check. */
export function* decomposeCumulative(constraint: Cumulative, conditions: Conditions): Pausable {
  const { builder } = conditions;
  const { starts, durations, demands, capacity } = constraint;
  const presence = yield* requireSizes([durations, demands], constraint.present, conditions);
  conditions.require(builder.sum().add(capacity).compare(">="));
  const tasks = [...starts.keys()].filter(
    (task) =>
      builder.truthOf(presence[task]) !== false &&
      builder.variables[durations[task]].max > 0 &&
      builder.variables[demands[task]].max > 0,
  );
  for (const starting of tasks) {
    const excess = builder.sum().add(capacity, -1);
    yield* forEach(tasks, (task) => {
      const begun = builder.compare(starts[task], "<=", starts[starting]);
      const over = endsBefore(constraint, task, starting, builder);
      if (builder.simplify(begun) === false || builder.simplify(over) === true) return;
      const running = builder.and([presence[task], builder.reify(begun), ~builder.reify(over)]);
      builder.addIf(excess, running, demands[task]);
    });
    conditions.require(excess.compare("<="));
  }
}
