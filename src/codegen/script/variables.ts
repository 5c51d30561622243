/** What a script does with its variables, which decides where an expression may be moved to. */
import { ts } from "ts-morph";
import { remember } from "../../core/model/builder.js";
import type { Recogniser } from "./recognise.js";
import {
  childrenOf,
  isAssigned,
  isAssignment,
  isConstant,
  isExported,
  unbracketed,
  variablesIn,
} from "./syntax.js";

/**
 * A `stable` expression has one value wherever it is read. A `pure` one reads what may change,
 * and changes nothing.
 */
export type Purity = "stable" | "pure" | "effectful";

const ARITHMETIC = /^[-+*/%]$/;
const READING_MEMBERS =
  /^(length|at|concat|every|filter|find|flat|flatMap|forEach|includes|indexOf|join|map|reduce|slice|some)$/;

export class Variables {
  private readonly byName = new Map<string, ts.Identifier[]>();
  private readonly references = new Map<ts.Symbol, ts.Identifier[]>();
  private readonly stable = new Map<ts.Symbol, boolean>();

  constructor(
    sourceFile: ts.SourceFile,
    private readonly recogniser: Recogniser,
  ) {
    for (const name of variablesIn([sourceFile])) {
      remember(this.byName, name.text, () => []).push(name);
    }
  }

  symbolOf(name: ts.Node): ts.Symbol | undefined {
    const { checker } = this.recogniser;
    const { parent } = name;
    if (ts.isShorthandPropertyAssignment(parent))
      return checker.getShorthandAssignmentValueSymbol(parent);
    if (ts.isExportSpecifier(parent)) return checker.getExportSpecifierLocalTargetSymbol(parent);
    return checker.getSymbolAtLocation(name);
  }

  /** The declaration of a variable of this file. */
  declarationOf(node: ts.Node): ts.Declaration | undefined {
    const declaration = ts.isIdentifier(node) ? this.symbolOf(node)?.valueDeclaration : undefined;
    return declaration?.getSourceFile() === node.getSourceFile() ? declaration : undefined;
  }

  /** Wherever else the file mentions this variable. */
  usesOf(name: ts.Identifier): ts.Identifier[] {
    for (const mention of this.byName.get(name.text) ?? []) {
      const symbol = this.symbolOf(mention);
      if (symbol) remember(this.references, symbol, () => []).push(mention);
    }
    this.byName.delete(name.text);
    const symbol = this.symbolOf(name);
    return ((symbol && this.references.get(symbol)) ?? []).filter((mention) => mention !== name);
  }

  purityOf(given: ts.Expression): Purity {
    const node = unbracketed(given);
    if (ts.isIdentifier(node)) return this.isStable(node) ? "stable" : "pure";
    if (ts.isNonNullExpression(node) || ts.isAsExpression(node) || ts.isSatisfiesExpression(node)) {
      return this.purityOf(node.expression);
    }
    if (ts.isBinaryExpression(node) && ARITHMETIC.test(node.operatorToken.getText())) {
      const sides = [this.purityOf(node.left), this.purityOf(node.right)];
      return sides.includes("effectful") ? "effectful" : sides.includes("pure") ? "pure" : "stable";
    }
    const isNegative = ts.isPrefixUnaryExpression(node) && ts.isNumericLiteral(node.operand);
    const isFlag =
      node.kind === ts.SyntaxKind.TrueKeyword || node.kind === ts.SyntaxKind.FalseKeyword;
    if (isNegative || isFlag || ts.isLiteralExpression(node)) return "stable";
    return this.changesNothing(node) ? "pure" : "effectful";
  }

  /** Whether this is an array or record of the file's own that nothing can change. */
  isUnchanging(node: ts.Expression, isHole: (use: ts.Node) => boolean): boolean {
    const declaration = this.declarationOf(node);
    if (!declaration || !isConstant(declaration) || isExported(declaration)) return false;
    const { name, initializer } = declaration;
    if (!initializer || !ts.isIdentifier(name) || !this.isFresh(initializer)) return false;
    return this.usesOf(name).every((use) => isHole(use) || this.isOnlyRead(use));
  }

  /** Whether nothing else can hold the array or record that this expression gives. */
  isFresh(node: ts.Expression): boolean {
    if (ts.isArrayLiteralExpression(node) || ts.isObjectLiteralExpression(node)) return true;
    if (!ts.isCallExpression(node) || !ts.isPropertyAccessExpression(node.expression)) return false;
    const owners = this.recogniser.typeNames(node.expression.expression);
    if (owners.includes("Problem")) return true;
    const receiver = this.recogniser.checker.getTypeAtLocation(node.expression.expression);
    const isCopying = /^(concat|filter|flat|flatMap|map|slice)$/.test(node.expression.name.text);
    return isCopying && this.recogniser.checker.isArrayLikeType(receiver);
  }

  private isOnlyRead(use: ts.Node): boolean {
    const { parent } = use;
    if (ts.isElementAccessExpression(parent)) return !isAssigned(parent);
    if (ts.isPropertyAccessExpression(parent)) {
      return READING_MEMBERS.test(parent.name.text) && !isAssigned(parent);
    }
    const isWalked = ts.isForOfStatement(parent) || ts.isSpreadElement(parent);
    return isWalked || this.recogniser.problemCallAround(use) !== undefined;
  }

  private isStable(name: ts.Identifier): boolean {
    const symbol = this.symbolOf(name);
    if (!symbol) return false;
    if (!this.stable.has(symbol)) this.stable.set(symbol, this.neverChanges(name, symbol));
    return this.stable.get(symbol) === true;
  }

  private neverChanges(name: ts.Identifier, symbol: ts.Symbol): boolean {
    const isImport = symbol.flags & ts.SymbolFlags.Alias;
    const declaration = (isImport ? this.recogniser.checker.getAliasedSymbol(symbol) : symbol)
      .valueDeclaration;
    if (!declaration) return name.text === "undefined";
    const flags = ts.getCombinedNodeFlags(declaration);
    if (flags & ts.NodeFlags.Const || ts.isFunctionDeclaration(declaration)) return true;
    const root = ts.isBindingElement(declaration)
      ? ts.walkUpBindingElementsAndPatterns(declaration)
      : declaration;
    if (isImport || !(flags & ts.NodeFlags.Let || ts.isParameter(root))) return false;
    // Each round of a `for` has its own copy of the counter, which the step does not touch.
    const loop = root.parent.parent;
    const step =
      loop && ts.isForStatement(loop) && flags & ts.NodeFlags.Let ? loop.incrementor : undefined;
    const isInStep = (use: ts.Node): boolean =>
      step !== undefined && step.pos <= use.pos && use.end <= step.end;
    return this.usesOf(name).every((use) => !isAssigned(use) || isInStep(use));
  }

  private changesNothing(node: ts.Node): boolean {
    if (ts.isToken(node) || ts.isTypeNode(node) || ts.isArrowFunction(node)) return true;
    if (ts.isPropertyAccessExpression(node)) {
      const flags =
        this.recogniser.checker.getSymbolAtLocation(node.name)?.flags ?? ts.SymbolFlags.Accessor;
      return (flags & ts.SymbolFlags.Accessor) === 0 && this.changesNothing(node.expression);
    }
    const isHarmless =
      ts.isElementAccessExpression(node) ||
      ts.isParenthesizedExpression(node) ||
      ts.isNonNullExpression(node) ||
      ts.isAsExpression(node) ||
      ts.isConditionalExpression(node) ||
      ts.isArrayLiteralExpression(node) ||
      ts.isTemplateExpression(node) ||
      ts.isTemplateSpan(node) ||
      (ts.isPrefixUnaryExpression(node) && !isAssigned(node.operand)) ||
      (ts.isBinaryExpression(node) && !isAssignment(node));
    return isHarmless && childrenOf(node).every((child) => this.changesNothing(child));
  }
}
