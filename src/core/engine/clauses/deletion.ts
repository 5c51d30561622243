import { BY_CLAUSE, EVENT_CAUSE, EVENT_SHIFT, type Lit } from "../state/encoding.js";
import type { Store } from "../state/store.js";
import { ACTIVITY, type Clauses, GLUE, HEADER, RESUME, SIZE } from "./clauses.js";

/** Clauses that span this few levels are deleted last. */
const CORE_GLUE = 3;

/**
 * Keeps about `keep` learned clauses: the tight ones, within half of that, and then the most
 * active. Also drops whatever the root has settled. Call it only at a fixpoint of the clauses.
 */
export function deleteClauses(store: Store, clauses: Clauses, keep: number): void {
  const { arena, activities } = clauses;
  const [coreCutoff, restCutoff] = activityCutoffs(clauses, keep);
  const users = eventsByClause(store);
  const isSettled = (lit: Lit): boolean =>
    store.truth[lit] === 1 && store.atomEvent[lit >> 1] < store.firstSearchEvent;

  clauses.watches.keepBinaries((lit, other) => !isSettled(lit) && !isSettled(other));
  clauses.learnedCount = clauses.learnedLiterals = 0;
  let to = 0;
  for (let from = 0, end: number; from < clauses.used; from = end) {
    end = from + HEADER + arena[from + SIZE];
    const glue = arena[from + GLUE];
    const user = users.get(from);
    if (user === undefined) {
      const cutoff = glue <= CORE_GLUE ? coreCutoff : restCutoff;
      if (glue > 0 && activities[from + ACTIVITY] < cutoff) continue;
      let at = from + HEADER;
      while (at < end && !isSettled(arena[at])) at++;
      if (at < end) continue;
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
  }
  clauses.used = to;
}

/** Marks the atoms that some clause holds. */
export function atomsInClauses(store: Store, { arena, used, watches }: Clauses): Uint8Array {
  const marks = new Uint8Array(store.atomCount);
  for (let clause = 0; clause < used; clause += HEADER + arena[clause + SIZE]) {
    for (let i = 0; i < arena[clause + SIZE]; i++) marks[arena[clause + HEADER + i] >> 1] = 1;
  }
  const { heads } = watches;
  for (let at = 0; at < 4 * watches.literalCount; at += 4)
    if (heads[at + 1] > heads[at]) marks[at >> 3] = 1;
  return marks;
}

function activityCutoffs({ arena, activities, used }: Clauses, keep: number): [number, number] {
  const core: number[] = [];
  const rest: number[] = [];
  for (let clause = 0; clause < used; clause += HEADER + arena[clause + SIZE]) {
    const glue = arena[clause + GLUE];
    if (glue > 0) (glue <= CORE_GLUE ? core : rest).push(activities[clause + ACTIVITY]);
  }
  const keptCore = Math.min(core.length, keep >> 1);
  return [cutoffKeeping(core, keptCore), cutoffKeeping(rest, keep - keptCore)];
}

function cutoffKeeping(activities: number[], count: number): number {
  if (count >= activities.length) return 0;
  return count === 0 ? Infinity : Float32Array.from(activities).sort()[activities.length - count];
}

/** The clauses that are the cause of an event, and so must stay. */
function eventsByClause(store: Store): Map<number, number> {
  const users = new Map<number, number>();
  for (let event = store.firstSearchEvent; event < store.eventCount; event++) {
    const cause = store.events[(event << EVENT_SHIFT) + EVENT_CAUSE];
    if ((cause & 7) === BY_CLAUSE) users.set(cause >> 3, event);
  }
  return users;
}
