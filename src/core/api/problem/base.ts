import { CspError } from "../../errors.js";
import { checkAtLeast, checkFunction, checkOneOf, checkString, isArray } from "../checks.js";
import { DomainType } from "../enums.js";
import { FINEST_PRECISION } from "../expression/reals.js";
import { Context } from "../state/context.js";
import type { AnyProblem, ConstraintSource, Nested, Variable } from "../types.js";

const API_VERSION = "2.3.3";
const PACKAGE_VERSION = "0.1.0";

export interface ProblemOptions {
  /** No post throws for being impossible; solving answers `UNSATISFIABLE` instead. */
  readonly deferFailure?: boolean;
}

export type LogSink = (line: string) => void;

/** The first layer of `Problem`: its settings and its log. */
export abstract class ProblemBase {
  /** @internal */
  readonly context: Context;
  private logSink: LogSink = (line) => console.log(line);

  constructor(name = "Problem", options: ProblemOptions = {}) {
    checkString(name, "A problem's name");
    this.context = new Context(this as unknown as AnyProblem, name, !!options.deferFailure);
  }

  getAPIVersion(): string {
    return `JSR-331 ${API_VERSION}`;
  }

  getImplVersion(): string {
    return `csp331 ${PACKAGE_VERSION}`;
  }

  getName(): string {
    return this.context.name;
  }

  setName(name: string): void {
    this.context.name = checkString(name, "A problem's name");
  }

  /** The type of the variables that are made from now on. */
  setDomainType(type: DomainType): void {
    this.context.domainType = checkOneOf(type, Object.values(DomainType), "domain type");
  }

  getRealPrecision(): number {
    return this.context.realPrecision;
  }

  setRealPrecision(precision: number): void {
    if (checkAtLeast(precision, FINEST_PRECISION, "The precision") === Infinity) {
      throw new CspError("INVALID_ARGUMENT", "The precision must be finite.");
    }
    this.context.realPrecision = precision;
    this.context.root.discard();
  }

  log(text: string, vars?: readonly Nested<Variable>[]): void;
  log(vars: readonly Nested<Variable>[]): void;
  log(...parts: unknown[]): void {
    for (const part of parts) {
      if (part === undefined && parts.length > 1) continue;
      this.logSink(isArray(part) ? this.context.read.items(part).join(" ") : String(part));
    }
  }

  /** Sends the lines of `log`, traces and statistics elsewhere than to the console. */
  setLogSink(sink: LogSink): void {
    this.logSink = checkFunction(sink, "A log sink");
  }

  /** Runs `change`, and if that throws, undoes all it did to the problem. */
  atomically<T>(change: () => T): T {
    return this.context.atomically(checkFunction(change, "A change"));
  }

  /** Says where the constraints posted from now on were written, for reports. */
  setSource(source: ConstraintSource | undefined, loopValues?: readonly unknown[]): void {
    this.context.postings.source = source;
    this.context.postings.loopValues = loopValues;
  }
}
