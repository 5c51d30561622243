import { inSteps, type Pausable } from "../../model/pausable.js";
import { BY_CLAUSE, EVENT_CAUSE, EVENT_SHIFT, type Lit } from "../state/encoding.js";
import type { Store } from "../state/store.js";
import { ACTIVITY, type Clauses, GLUE, HEADER, RESUME, SIZE } from "./clauses.js";

/** Clauses that span this few levels are deleted last. */
const CORE_GLUE = 3;
const CELLS_PER_PAUSE = 8192;

/**
 * Keeps about `keep` learned clauses: the tight ones, within half of that, and then the most
 * active. Also drops whatever the root has settled. Call it only at a fixpoint of the clauses,
 * and leave the engine alone until it is done.
 */
export function* deleteClauses(store: Store, clauses: Clauses, keep: number): Pausable {
  const { arena, activities } = clauses;
  const [coreCutoff, restCutoff] = yield* activityCutoffs(clauses, keep);
  const users = yield* eventsByClause(store);
  const isSettled = (lit: Lit): boolean =>
    store.truth[lit] === 1 && store.atomEvent[lit >> 1] < store.firstSearchEvent;

  yield* clauses.watches.keepBinaries((lit, other) => !isSettled(lit) && !isSettled(other));
  clauses.learnedCount = clauses.learnedLiterals = 0;
  let to = 0;
  yield* forEachClause(clauses, (from, end) => {
    const glue = arena[from + GLUE];
    const user = users.get(from);
    if (user === undefined) {
      const cutoff = glue <= CORE_GLUE ? coreCutoff : restCutoff;
      if (glue > 0 && activities[from + ACTIVITY] < cutoff) return;
      let at = from + HEADER;
      while (at < end && !isSettled(arena[at])) at++;
      if (at < end) return;
    }
    let write = to;
    for (let at = from; at < end; at++) {
      if (at < from + HEADER + 2 || !isSettled(arena[at] ^ 1)) arena[write++] = arena[at];
    }
    arena[to + SIZE] = write - to - HEADER;
    arena[to + RESUME] = 2;
    clauses.watch(arena[to + HEADER], arena[to + HEADER + 1], to);
    if (user !== undefined)
      store.events[(user << EVENT_SHIFT) + EVENT_CAUSE] = (to << 3) | BY_CLAUSE;
    if (glue > 0) {
      clauses.learnedCount++;
      clauses.learnedLiterals += arena[to + SIZE];
    }
    to = write;
  });
  clauses.used = to;
}

/** Marks the atoms that some clause holds. */
export function* atomsInClauses(store: Store, clauses: Clauses): Pausable<Uint8Array> {
  const { arena, watches } = clauses;
  const marks = new Uint8Array(store.atomCount);
  yield* forEachClause(clauses, (clause, end) => {
    for (let at = clause + HEADER; at < end; at++) marks[arena[at] >> 1] = 1;
  });
  const { heads } = watches;
  yield* inSteps(watches.literalCount, (from, to) => {
    for (let lit = from; lit < to; lit++)
      if (heads[4 * lit + 1] > heads[4 * lit]) marks[lit >> 1] = 1;
  });
  return marks;
}

/** `visit` may overwrite the clause and those before it. */
function* forEachClause(
  { arena, used }: Clauses,
  visit: (clause: number, end: number) => void,
): Pausable {
  let clause = 0;
  const visitUpTo = (limit: number): void => {
    while (clause < limit) {
      const start = clause;
      visit(start, (clause += HEADER + arena[start + SIZE]));
    }
  };
  while (clause < used) yield visitUpTo(Math.min(used, clause + CELLS_PER_PAUSE));
}

function* activityCutoffs(clauses: Clauses, keep: number): Pausable<[number, number]> {
  const { arena, activities } = clauses;
  const core: number[] = [];
  const rest: number[] = [];
  yield* forEachClause(clauses, (clause) => {
    const glue = arena[clause + GLUE];
    if (glue > 0) (glue <= CORE_GLUE ? core : rest).push(activities[clause + ACTIVITY]);
  });
  const keptCore = Math.min(core.length, keep >> 1);
  return [cutoffKeeping(core, keptCore), cutoffKeeping(rest, keep - keptCore)];
}

function cutoffKeeping(activities: number[], count: number): number {
  if (count >= activities.length) return 0;
  return count === 0 ? Infinity : Float32Array.from(activities).sort()[activities.length - count];
}

/** The clauses that are the cause of an event, and so must stay. */
function* eventsByClause({
  events,
  eventCount,
  firstSearchEvent,
}: Store): Pausable<Map<number, number>> {
  const users = new Map<number, number>();
  yield* inSteps(eventCount - firstSearchEvent, (from, to) => {
    for (let event = firstSearchEvent + from; event < firstSearchEvent + to; event++) {
      const cause = events[(event << EVENT_SHIFT) + EVENT_CAUSE];
      if ((cause & 7) === BY_CLAUSE) users.set(cause >> 3, event);
    }
  });
  return users;
}
