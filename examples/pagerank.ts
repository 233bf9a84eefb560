import { count, defineJob, int, param, sum } from 'millrace';

export default defineJob({
  name: 'pagerank',
  description: 'Ranks the nodes of a directed graph. The ranks add up to 1',
  inputs: { edges: { columns: { source: int(), target: int() } } },
  params: {
    rounds: param.int({ default: 100, min: 0, help: 'the most rounds' }),
    damping: param.float({ default: 0.85, min: 0, max: 1, help: 'the chance of following a link' }),
    tolerance: param.float({ default: 1e-9, min: 0, help: 'the rounds end once no rank moves by more than this' }),
  },
  stages({ edges }, { rounds, damping, tolerance }) {
    const nodes = edges
      .reduceByKey(['source'], { degree: count() })
      .rename({ source: 'node' })
      .join(edges.distinct('target'), { node: 'target' }, { how: 'full' });
    const size = nodes
      .reduceByKey([], { nodes: count() })
      .broadcast()
      .map(([row]) => row.nodes);

    return nodes
      .using(size)
      .derive({ rank: () => 1 / size.value })
      .iterate({
        rounds,
        step(ranks) {
          // A node with no links shares its rank among all nodes.
          const dangling = ranks
            .filter((row) => row.degree === null)
            .reduceByKey([], { rank: sum('rank') })
            .broadcast()
            .map(([row]) => row.rank ?? 0);
          const received = ranks
            .dropNulls('degree')
            .derive({ share: (row) => row.rank / row.degree })
            .join(edges, { node: 'source' })
            .reduceByKey(['target'], { received: sum('share') });
          return nodes
            .join(received, { node: 'target' }, { how: 'left' })
            .using(size, dangling)
            .map((row) => ({
              node: row.node,
              degree: row.degree,
              rank: (1 - damping) / size.value + damping * ((row.received ?? 0) + dangling.value / size.value),
            }));
        },
        changed: (next, previous) =>
          next
            .join(previous.select('node', 'rank').rename({ rank: 'before' }), ['node'])
            .filter((row) => Math.abs(row.rank - row.before) > tolerance),
      })
      .select('node', 'rank')
      .sortBy('-rank', 'node');
  },
});
