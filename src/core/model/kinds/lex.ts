/** lexLess and lexLessEq. A prefix comes first. */
import type { Conditions } from "../conditions.js";
import type { Lex } from "../constraints.js";
import type { Assignment } from "../flat-model.js";
import { isPausePoint, type Pausable } from "../pausable.js";

/** The answer when the sides agree as far as both go. */
export function holdsWhenTied({ kind, left, right }: Lex): boolean {
  return kind === "lexLess" ? left.length < right.length : left.length <= right.length;
}

export function lexHolds(lex: Lex, values: Assignment): boolean {
  const { left, right } = lex;
  for (let i = 0; i < left.length && i < right.length; i++) {
    if (values[left[i]] !== values[right[i]]) return values[left[i]] < values[right[i]];
  }
  return holdsWhenTied(lex);
}

export function* decomposeLex(lex: Lex, conditions: Conditions): Pausable {
  const { builder } = conditions;
  const { left, right } = lex;
  // Says that the positions from here on are in order, as they must be while all before are tied.
  let rest = builder.truth(holdsWhenTied(lex));
  for (let i = Math.min(left.length, right.length) - 1; i >= 0; i--) {
    if (isPausePoint(i)) yield;
    if (left[i] === right[i]) continue;
    const less = conditions.option(builder.compare(left[i], "<", right[i]));
    rest = conditions.option(builder.compare(left[i], "<=", right[i]), {
      kind: "clause",
      literals: [less, rest],
    });
  }
  conditions.requireAny([rest]);
}
