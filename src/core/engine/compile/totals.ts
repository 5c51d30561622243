import { gcd } from "../../model/bounds.js";
import type { Item } from "../propagators/linears.js";
import type { Encoder } from "./encoder.js";
import type { View } from "./views.js";

/** `sum(weights * items)` against `constant`, with distinct open items and coprime positive weights. */
export interface Sum {
  readonly items: Item[];
  readonly weights: number[];
  /** May be a fraction, after dividing by the weights' common factor. */
  readonly constant: number;
}

/** A `Sum` in the making. */
export class Totals {
  /** Keyed by the even form of each item. */
  private readonly totals = new Map<Item, number>();

  constructor(
    private readonly encoder: Encoder,
    private rest: number,
  ) {}

  add(coefficient: number, view: View): void {
    const { encoder, totals } = this;
    if (encoder.isFixed(view)) {
      this.rest -= coefficient * encoder.min(view);
      return;
    }
    const { item, scale, offset } = view;
    const weight = coefficient * scale;
    const isOdd = (item & 1) === 1;
    this.rest -= coefficient * offset + (isOdd && item > 0 ? weight : 0);
    totals.set(item & ~1, (totals.get(item & ~1) ?? 0) + (isOdd ? -weight : weight));
  }

  sum(): Sum {
    const items: Item[] = [];
    const weights: number[] = [];
    let { rest } = this;
    let divisor = 0;
    this.totals.forEach((weight, item) => {
      if (weight === 0) return;
      items.push(weight > 0 ? item : item ^ 1);
      weights.push(Math.abs(weight));
      if (weight < 0 && item >= 0) rest -= weight;
      if (divisor !== 1) divisor = gcd(divisor, weight);
    });
    if (divisor <= 1) return { items, weights, constant: rest + 0 };
    const whole = Math.floor(rest / divisor);
    const fraction = rest % divisor === 0 ? 0 : 0.5;
    return {
      items,
      weights: weights.map((weight) => weight / divisor),
      constant: whole + fraction,
    };
  }
}
