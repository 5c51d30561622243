// Integer models that use nothing optional. Each takes the API's module, and gives its problem.

export function queens({ ProblemFactory }) {
  const size = 11;
  const p = ProblemFactory.newProblem("Queens");
  const x = p.variableArray("x", 0, size - 1, size);
  for (const slope of [0, 1, -1]) p.postAllDifferent(x.map((v, i) => v.plus(slope * i)));
  p.search(x, "MIN_DOMAIN", "MIN");
  return p;
}

export function golomb({ ProblemFactory }) {
  const marks = 8;
  const p = ProblemFactory.newProblem("Golomb");
  const x = p.variableArray("x", 0, marks * marks, marks);
  p.post(x[0], "=", 0);
  p.postStrictlyIncreasing(x);
  p.postAllDifferent(x.flatMap((a, i) => x.slice(i + 1).map((b) => b.minus(a))));
  p.search(x);
  p.minimize(x.at(-1));
  return p;
}
