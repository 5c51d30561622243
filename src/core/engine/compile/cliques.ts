import { remember } from "../../model/builder.js";

const MOST_EFFORT = 2_000_000;

/** For each node, its neighbours. Edges go both ways, and no node is its own neighbour. */
export type Graph = ReadonlyMap<number, { keys(): Iterable<number>; has(node: number): boolean }>;

/** Covers the edges greedily with cliques, as far as a fixed effort allows. */
export function* coveringCliques(graph: Graph): Generator<number[]> {
  const covered = new Map<number, Set<number>>();
  let effort = 0;
  for (const [node, neighbours] of graph) {
    for (const partner of neighbours.keys()) {
      if (effort > MOST_EFFORT) return;
      if (covered.get(node)?.has(partner)) continue;
      const clique = [node, partner];
      for (const candidate of neighbours.keys()) {
        const adjacent = graph.get(candidate)!;
        effort += clique.length;
        if (clique.every((member) => adjacent.has(member))) clique.push(candidate);
      }
      for (const member of clique) {
        const partners = remember(covered, member, () => new Set());
        for (const other of clique) partners.add(other);
      }
      yield clique;
    }
  }
}
