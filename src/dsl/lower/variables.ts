/** `var` statements. */
import { keyOf, leafType } from "../plan/combine.js";
import type { BareStep, Code } from "../plan/plan.js";
import {
  ANY,
  arrayOf,
  BOOL_VAR,
  describeType,
  INT_VAR,
  REAL_VAR,
  SET_VAR,
  STRING_VAR,
} from "../plan/types.js";
import type { Enumeration, Type } from "../plan/types.js";
import type { Expression, Name, VarStatement } from "../syntax/tree.js";
import { array, bind, literal, mapped, problem, property, type Value } from "./code.js";
import { asArray, asCondition, asInteger, asPlainArray, requireConstant, teach } from "./coerce.js";
import { lowerList } from "./collections.js";
import type { Context } from "./context.js";
import {
  boundsOf,
  enumSize,
  isRange,
  lastOf,
  lowerBounds,
  rangeOf,
  type Bounds,
} from "./ranges.js";
import { chosenType } from "./selection.js";

/** A call of `variable…`: its arguments before the size, and those after. */
interface Domain {
  readonly method: string;
  readonly type: Type;
  readonly before: readonly Code[];
  readonly after?: readonly Code[];
}

const BROKEN: Domain = { method: "variable", type: { kind: "any", stage: "variable" }, before: [] };

function enumNamed(context: Context, node: Expression): Enumeration | undefined {
  const entry = node.kind === "name" ? context.find(node.name) : undefined;
  return entry?.kind === "enum" ? entry.enumeration : undefined;
}

function enumDomain(enumeration: Enumeration, after: readonly Code[]): Domain {
  return {
    method: "variableEnum",
    type: { ...INT_VAR, enumeration },
    before: [{ kind: "labels", enumeration }],
    after,
  };
}

function lowerDomain(context: Context, { type, domain: node }: VarStatement): Domain {
  if (type === "bool" || !node) return { method: "variableBool", type: BOOL_VAR, before: [] };
  const named = type === "int" ? enumNamed(context, node) : undefined;
  if (named) return enumDomain(named, []);
  if (isRange(node))
    return rangeDomain(
      context,
      type,
      lowerBounds(context, node, type === "real" ? "number" : "int"),
    );
  const value = node.kind === "set" ? lowerList(context, node) : context.lower(node);
  if (!requireConstant(context, value, "A domain")) return BROKEN;
  const bounds = boundsOf(value);
  const isEnumRange = type === "int" && value.type.kind === "range" && value.type.of.enumeration;
  if (bounds && !isEnumRange) {
    const open = type === "real" && value.type.kind === "range" ? value.type.open : bounds.open;
    return rangeDomain(context, type, { ...bounds, open });
  }
  if (type === "real") {
    if (value.type.kind !== "any" || value.type.slot)
      context.wrongType(value, "a range such as 0..2.5");
    return BROKEN;
  }
  if (value.type.kind === "number") {
    context.wrongType(
      value,
      "a range, a set or an array",
      `Perhaps 0..<${context.source.quote(node)}?`,
    );
    return BROKEN;
  }
  const { code, type: list } = asArray(context, value);
  if (type === "int" && list.of.kind === "string")
    return { method: "variableString", type: STRING_VAR, before: [code] };
  if (type === "int" && list.of.kind === "any") {
    teach(list.of, (slot) => (slot.needed = true));
    return { method: "variable", type: { ...list.of, stage: "variable" }, before: [code] };
  }
  if (list.of.kind !== "number" && list.of.kind !== "any") {
    const hint = list.of.kind === "bool" ? " For a Boolean write var b: bool." : "";
    context.fail(
      "WRONG_TYPE",
      `A domain holds integers or strings, not ${describeType(list.of)}.${hint}`,
      node,
    );
    return BROKEN;
  }
  const { enumeration } = asInteger(context, { code, type: list.of, span: node }).type;
  if (type === "set") return { method: "variableSet", type: SET_VAR, before: [code] };
  return enumeration
    ? enumDomain(enumeration, [code])
    : { method: "variable", type: INT_VAR, before: [code] };
}

function rangeDomain(context: Context, type: "int" | "real" | "set", bounds: Bounds): Domain {
  const { min, max, open } = bounds;
  if (![min, max].every((end) => requireConstant(context, end, "A domain"))) return BROKEN;
  if (type === "real") {
    if (open)
      context.fail(
        "WRONG_TYPE",
        "A real's domain includes its ends: write .. and add a constraint with <.",
        max.span,
      );
    return { method: "variableReal", type: REAL_VAR, before: [min.code, max.code] };
  }
  for (const { code, span } of [min, max]) {
    if (code.kind !== "literal" || Number.isInteger(code.value)) continue;
    context.fail(
      "NOT_AN_INTEGER",
      `${code.value} is no integer. For a real write var r: real in ….`,
      span,
    );
  }
  const before = [min.code, lastOf(context, bounds).code];
  if (type === "set") return { method: "variableSet", type: SET_VAR, before };
  const { enumeration } = min.type;
  if (!enumeration || enumeration !== max.type.enumeration)
    return { method: "variable", type: INT_VAR, before };
  return enumDomain(enumeration, [asArray(context, rangeOf(context, bounds, min.span)).code]);
}

interface Size {
  readonly code: Code;
  readonly key: string;
  readonly enumeration?: Enumeration;
}

function lowerSize(context: Context, node: Expression): Size {
  const enumeration = enumNamed(context, node);
  if (enumeration) {
    return { code: enumSize(enumeration), key: String(enumeration.labels.length), enumeration };
  }
  const value = context.lower(node);
  requireConstant(context, value, "The size of an array");
  if (value.type.kind === "range") {
    const { length } = value.type;
    if (length !== undefined) return { code: property(value.code, "length"), key: length };
    context.fail(
      "WRONG_TYPE",
      "Arrays are indexed from 0, so a size is a number, an enum or a range from 0.",
      node,
    );
    return { code: literal(0), key: "" };
  }
  if (value.type.kind === "array") {
    context.wrongType(value, "a size", `Write len(${context.source.quote(node)}).`);
    return { code: literal(0), key: "" };
  }
  const { code } = asInteger(context, value, "size");
  return { code, key: context.keyOf(code) };
}

export function lowerVar(context: Context, node: VarStatement): BareStep[] {
  const declarators = node.declarators.map(({ name, sizes }) => ({
    name,
    sizes: sizes.map((size) => lowerSize(context, size)),
  }));
  const { method, type: itemType, before, after = [] } = lowerDomain(context, node);
  return declarators.map(({ name, sizes }) => {
    const codes = sizes.map(({ code }) => code);
    const size = codes.length > 1 ? [array(codes, node)] : codes;
    const args = [literal(name.name), ...before, ...size, ...after];
    const value = problem(sizes.length > 0 ? `${method}Array` : method, args, node);
    const type = sizes.reduceRight(
      (of: Type, { key, enumeration }): Type => ({
        kind: "array",
        of,
        length: key,
        indexedBy: enumeration,
      }),
      itemType,
    );
    const binding = bind(name.name, context.attempt(node, () => keyOf(type)) ? type : ANY);
    context.declare(name, {
      kind: "var",
      binding,
      indexLabels: sizes.map(({ enumeration }) => enumeration?.labels),
    });
    return { kind: "const", role: "var", binding, value };
  });
}

/** The type that `p.define` gives for a value of this one. */
function definedType(type: Type): Type | undefined {
  if (type.kind === "bool") return BOOL_VAR;
  if (type.kind !== "array") return chosenType(type);
  const of = definedType(type.of);
  return of && { ...arrayOf(of), length: type.length };
}

/** Booleans that a variable index picked are 0 or 1 until they are compared. */
function withConditions(context: Context, value: Value): Value {
  if (value.type.kind !== "array") return asCondition(context, value);
  return mapped(value, value.type.of, (item) => withConditions(context, item));
}

export function lowerDefine(context: Context, name: Name, node: Expression): BareStep {
  let value = context.lower(node);
  if (leafType(value.type).kind === "range") value = asPlainArray(context, value);
  const leaf = teach(leafType(value.type), (slot) => (slot.needed = true));
  if (leaf.kind === "number" && leaf.truth) value = withConditions(context, value);
  const type = definedType(value.type);
  if (!type)
    context.wrongType(
      value,
      "a number, Boolean, string, set, or an array of one of these",
      "Use let instead.",
    );
  const args: Code[] = [literal(name.name), value.code];
  if (leaf.kind === "number" && leaf.enumeration)
    args.push({ kind: "labels", enumeration: leaf.enumeration });
  const binding = bind(name.name, type ?? ANY);
  context.declare(name, { kind: "var", binding, indexLabels: [] });
  return { kind: "const", role: "var", binding, value: problem("define", args, node), term: node };
}
