import { expect, test } from "vitest";
import { orderOf } from "../../../src/core/engine/state/arrays.js";
import { firstViolation, firstViolationInSteps } from "../../../src/core/model/evaluate.js";
import { sortedBy, withoutPauses } from "../../../src/core/model/pausable.js";
import { flatModel } from "../../support/flat-models.js";
import { Random } from "../../support/random.js";

test.each([0, 1, 255, 256, 257, 513, 3000])("%i items are sorted with ties in order", (count) => {
  const random = new Random(count);
  const keys = random.list(count, () => random.int(-20, 20));
  const expected = [...keys.keys()].sort((a, b) => keys[a] - keys[b]);
  expect(withoutPauses(sortedBy([...keys.keys()], (i) => keys[i]))).toEqual(expected);
  expect([...orderOf(new Float64Array(keys))]).toEqual(expected);
});

test("a check in steps finds a fault wherever it lies", () => {
  const variables = Array.from({ length: 600 }, () => ({ min: 0, max: 1 }));
  const constraints = variables.map((_, id) => ({ kind: "clause", literals: [id] }));
  const model = flatModel({ variables, constraints });
  const sound = variables.map(() => 1);
  expect(withoutPauses(firstViolationInSteps(model, sound))).toBeUndefined();
  for (const id of [0, 255, 256, 599]) {
    for (const values of [sound.with(id, 0), sound.with(id, 2)]) {
      const found = withoutPauses(firstViolationInSteps(model, values));
      expect(found).toBeDefined();
      expect(found).toBe(firstViolation(model, values));
    }
  }
});
