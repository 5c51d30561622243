const BRAND = Symbol.for("csp331.error");

/** A stretch of source text. Lines and columns count from 1. */
export interface SourcePlace {
  readonly file?: string;
  readonly line: number;
  readonly column: number;
  /** The whole line that holds the place, for the caret. */
  readonly lineText: string;
  readonly length: number;
}

/** Every error the package throws on purpose. `code` is stable; the message may be reworded. */
export class CspError extends Error {
  override readonly name: string = "CspError";
  readonly code: string;
  /** The message without its place. */
  readonly reason: string;
  readonly place: SourcePlace | undefined;

  constructor(code: string, reason: string, place?: SourcePlace, options?: ErrorOptions) {
    super(place ? describeAt(place, reason) : reason, options);
    this.code = code;
    this.reason = reason;
    this.place = place;
    Object.defineProperty(this, BRAND, { value: true });
  }

  /** A program may load both the ESM and the CommonJS copy of this class. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    // If the class named itself here, the bundler would rename it, and Node would print "_CspError".
    if (Object.getPrototypeOf(this) !== Error) return super[Symbol.hasInstance](value);
    return typeof value === "object" && value !== null && BRAND in value;
  }
}

const SHOWN_WIDTH = 120;

function describeAt(place: SourcePlace, reason: string): string {
  const { file, line, column, lineText, length } = place;
  const where = file ? `${file}:${line}:${column}` : `line ${line}, column ${column}`;
  const from = lineText.length > SHOWN_WIDTH ? Math.max(0, column - 1 - SHOWN_WIDTH / 2) : 0;
  const shown = lineText.slice(from, from + SHOWN_WIDTH);
  const indent = shown.slice(0, column - 1 - from).replace(/[^\t]/g, " ");
  const carets = "^".repeat(Math.max(1, Math.min(length, shown.length - indent.length)));
  return `${where}: ${reason}\n  ${shown}\n  ${indent}${carets}`;
}
