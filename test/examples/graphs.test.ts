import { expect, test } from 'vitest';
import components from '../../examples/connected-components.js';
import pagerank from '../../examples/pagerank.js';
import { testJob } from '../../src/testing/index.js';
import { millrace } from '../support/cli.js';
import { csvOf, randomInts, runToFiles } from '../support/run.js';
import { file } from '../support/scratch.js';

const next = randomInts(1);
const edges = Array.from({ length: 300 }, () => ({ source: next(400), target: next(400) }));
const nodes = [...new Set(edges.flatMap(Object.values))].sort((a, b) => a - b);

test('connected-components agrees with union-find, on workers that spill too', async () => {
  const parents = new Map();
  const rootOf = (node) => (parents.has(node) ? rootOf(parents.get(node)) : node);
  for (const { source, target } of edges) {
    const [a, b] = [rootOf(source), rootOf(target)];
    if (a !== b) parents.set(Math.max(a, b), Math.min(a, b));
  }
  const expected = nodes.map((node) => ({ node, component: rootOf(node) }));
  expect(await testJob(components, { edges })).toEqual({ result: expected });

  const options = { inputs: { edges: file(csvOf(edges)) }, workers: 2, memory: 1 };
  const { files, stats } = await runToFiles('examples/connected-components.ts', options);
  expect(files['result.csv']).toBe(csvOf(expected));
  expect(stats.stages.at(-3).round).toBeGreaterThan(10);
});

test('pagerank agrees with a plain loop, and stops where that does', async () => {
  const targets = new Map(
    nodes.map((node) => [node, edges.filter(({ source }) => source === node).map((e) => e.target)]),
  );
  let ranks = new Map(nodes.map((node) => [node, 1 / nodes.length]));
  for (let moved = true; moved; ) {
    const before = ranks;
    ranks = new Map(nodes.map((node) => [node, 0.15 / nodes.length]));
    for (const [node, linked] of targets) {
      const receivers = linked.length > 0 ? linked : nodes;
      for (const each of receivers) ranks.set(each, ranks.get(each) + (0.85 * before.get(node)) / receivers.length);
    }
    moved = nodes.some((node) => Math.abs(ranks.get(node) - before.get(node)) > 1e-4);
  }
  const { result } = await testJob(pagerank, { edges }, { params: { tolerance: 1e-4 } });
  expect(result.toSorted((a, b) => a.node - b.node)).toEqual(
    nodes.map((node) => ({ node, rank: expect.closeTo(ranks.get(node), 12) })),
  );
});

test('explain shows one round, and the state that goes back to its start', async () => {
  const explained = await millrace(['explain', 'examples/connected-components.ts', '--format', 'json']);
  const { stages, exchanges } = JSON.parse(explained.stdout);
  const inLoop = stages.filter(({ loop }) => loop === 1);
  expect(inLoop[0].source).toMatch(/^iterate for up to .* rounds: take the state from stage 2 or the round before$/);
  expect(JSON.stringify(inLoop)).toMatch(/which ends the loop if there is none.*to the next round/);
  expect(exchanges.at(-1)).toEqual({ kind: 'loop state', from: [6, 7], to: [inLoop[0].id] });
});
