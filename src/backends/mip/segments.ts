/**
 * Statements that one variable lies in a set. They cut its domain into segments, each with a binary
 * that says the value lies there. This needs no big-M, and is as tight as a linear form can be.
 */
import { type ModelBuilder, remember } from "../../core/model/builder.js";
import type { Member } from "../../core/model/constraints.js";
import type { Literal, Ranges, VariableId } from "../../core/model/flat-model.js";
import { intersect, rangesOf, subtract } from "../../core/model/ranges.js";
import type { Terms } from "./row.js";
import { type Rows, sumOf, terms } from "./rows.js";

interface Facts {
  /** The first constraint that needed them, to blame if they are refused. */
  readonly source: number;
  domain: Ranges;
  readonly guarded: Member[];
}

export class Segments {
  /** The variable whose rows are being written. */
  current: VariableId | undefined;
  private readonly facts = new Map<VariableId, Facts>();

  constructor(
    private readonly builder: ModelBuilder,
    private readonly rows: Rows,
  ) {}

  add(member: Member): void {
    const facts = remember(this.facts, member.variable, () => ({
      source: this.rows.source,
      domain: rangesOf(this.builder.variables[member.variable]),
      guarded: [],
    }));
    if ((member.when ?? member.iff) !== undefined) facts.guarded.push(member);
    else facts.domain = intersect(facts.domain, member.ranges);
  }

  /** Writes the rows, once every statement is known. */
  finish(): void {
    for (const [variable, facts] of this.facts) {
      this.rows.source = facts.source;
      this.current = variable;
      if (facts.domain.length === 0) this.rows.addTrivial(false);
      else this.encode(variable, facts);
    }
  }

  private encode(variable: VariableId, { domain, guarded }: Facts): void {
    const { builder, rows } = this;
    const statements = guarded.map((member) => positiveForm(member, domain));
    const { firsts, lasts } = cut(domain, statements);
    const indexOf = new Map(firsts.map((first, index) => [first, index]));
    const segmentsOf = (ranges: Ranges): number[] => {
      const inside: number[] = [];
      for (let i = 0; i < ranges.length; i += 2) {
        for (let s = indexOf.get(ranges[i])!; firsts[s] <= ranges[i + 1]; s++) inside.push(s);
      }
      return inside;
    };

    const covered = statements.map(({ ranges }) => segmentsOf(ranges));
    const shared = new Map<number, Literal>();
    statements.forEach(({ literal, link }, i) => {
      if (link === "iff" && covered[i].length === 1) shared.set(covered[i][0], literal);
    });
    const fresh = (): Literal => (firsts.length > 1 ? builder.boolean() : builder.truth(true));
    const binaries = firsts.map((_, index) => shared.get(index) ?? fresh());
    rows.add(sumOf(binaries), "=", 1);

    const offsets = (ends: number[], sign: number): Terms =>
      terms([
        [sign, variable],
        ...ends.map((end, s) => [-sign * (end - ends[0]), binaries[s]] as const),
      ]);
    if (firsts.every((first, s) => first === lasts[s]))
      rows.add(offsets(firsts, 1), "=", firsts[0]);
    else {
      rows.add(offsets(lasts, 1), "<=", lasts[0]);
      rows.add(offsets(firsts, -1), "<=", -firsts[0]);
    }

    statements.forEach(({ literal, link }, i) => {
      const sign = link === "if" ? 1 : -1;
      const inside = covered[i].map((s) => [sign, binaries[s]] as const);
      rows.add(terms([[-sign, literal], ...inside]), link === "iff" ? "=" : "<=", 0);
    });
  }
}

/** `literal` is true if, only if, or just when the value is in `ranges`. */
interface Statement {
  readonly ranges: Ranges;
  readonly literal: Literal;
  readonly link: "if" | "only if" | "iff";
}

/** "Not 5" is turned into a statement on 5, which has one segment and not all the others. */
function positiveForm({ ranges, when, iff }: Member, domain: Ranges): Statement {
  const literal = (when ?? iff)!;
  const outside = subtract(domain, ranges);
  if (outside.length === 2 && outside[0] === outside[1]) {
    return { ranges: outside, literal: ~literal, link: iff === undefined ? "if" : "iff" };
  }
  return {
    ranges: intersect(domain, ranges),
    literal,
    link: iff === undefined ? "only if" : "iff",
  };
}

function cut(
  domain: Ranges,
  statements: readonly Statement[],
): { firsts: number[]; lasts: number[] } {
  const cuts = new Set<number>();
  for (const { ranges } of statements) ranges.forEach((end, i) => cuts.add(end + (i % 2)));
  const sorted = Float64Array.from(cuts).sort();
  const firsts: number[] = [];
  const lasts: number[] = [];
  for (let i = 0, next = 0; i < domain.length; i += 2) {
    firsts.push(domain[i]);
    for (; sorted[next] <= domain[i + 1]; next++) {
      if (sorted[next] <= domain[i]) continue;
      lasts.push(sorted[next] - 1);
      firsts.push(sorted[next]);
    }
    lasts.push(domain[i + 1]);
  }
  return { firsts, lasts };
}
