import { defineJob, int, min } from 'millrace';

export default defineJob({
  name: 'connected-components',
  description: 'Labels each node of an undirected graph with the lowest node that it is connected to',
  inputs: { edges: { columns: { source: int(), target: int() } } },
  stages({ edges }) {
    const links = edges.flatMap(({ source, target }) => [
      { node: source, neighbour: target },
      { node: target, neighbour: source },
    ]);
    return links
      .distinct('node')
      .derive({ component: (row) => row.node, improved: () => 1 })
      .iterate({
        // A label moves one link a round, so `changed` ends the loop long before this.
        rounds: 1_000_000_000,
        step(labels) {
          // Only a node whose label has just improved has news for its neighbours.
          const offers = labels
            .filter((row) => row.improved === 1)
            .join(links, ['node'])
            .reduceByKey(['neighbour'], { offer: min('component') });
          return labels.join(offers, { node: 'neighbour' }, { how: 'left' }).map((row) => {
            const component = Math.min(row.component, row.offer ?? Infinity);
            return { node: row.node, component, improved: Number(component < row.component) };
          });
        },
        changed: (next) => next.filter((row) => row.improved === 1),
      })
      .select('node', 'component')
      .sortBy('node');
  },
});
