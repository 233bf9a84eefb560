// The other tests here run in this thread. Here each operator's plan, functions and blocks must cross to real ones.
import { fileURLToPath } from 'node:url';
import { beforeAll, describe, expect, test } from 'vitest';
import { bag, csvOf, groupsOf, joined, makeRows, present, runToFiles, sorted, total } from '../support/run.js';
import { file } from '../support/scratch.js';

const rows = makeRows(1500);
const names = [0, 1, 2, 2, 5, 9].map((key, index) => ({ key, name: `name ${index}` }));
const idsOf = (group) => group.map((row) => row.id);

function reduced(group) {
  const values = present(group, 'value').sort((a, b) => a - b);
  const mean = total(values) / values.length;
  const variance = total(values.map((value) => (value - mean) ** 2)) / (values.length - 1);
  const middle = (values.length - 1) / 2;
  return {
    key: group[0].key,
    count: values.length,
    mean,
    min: values[0],
    max: values.at(-1),
    variance: expect.closeTo(variance, 9),
    stddev: expect.closeTo(Math.sqrt(variance), 9),
    correlation: expect.closeTo(1, 9),
    quantile: (values[Math.floor(middle)] + values[Math.ceil(middle)]) / 2,
    topK: values.slice(-3).reverse(),
    distinct: [...new Set(values)],
    countDistinct: new Set(present(group, 'tag')).size,
    collect: present(group, 'tag'),
    vectorSum: [total(idsOf(group)), group.length],
    idsInOrder: `${idsOf(group).join(';')};`,
  };
}

const IN_ORDER = {
  filter: rows.filter((row) => row.id % 3 === 0),
  dropNulls: rows.filter((row) => row.key !== null && row.tag !== null),
  derive: rows.map((row) => ({ ...row, id: row.id + 1, label: `${row.tag}${row.id}` })),
  map: rows.map((row) => ({ pair: [row.id, row.tag] })),
  flatMap: rows.flatMap(({ id }) => [0, 1].slice(0, id % 3).map((copy) => ({ id, copy }))),
  split: rows.flatMap((row) => row.tag?.split(',').map((tag) => ({ ...row, tag })) ?? []),
  cast: rows.map(({ id }) => ({ id: String(id) })),
  sample: rows,
  select: rows.map(({ value, id }) => ({ value, id })),
  rename: rows.map(({ tag, ...others }) => ({ ...others, label: tag })),
  reducers: groupsOf(sorted(rows, 'key'), 'key').map(reduced),
  sortBy: sorted(rows, '-value', 'tag'),
  take: rows.slice(0, 300),
  sortedTake: sorted(rows, 'value').slice(0, 20),
  topPerKey: groupsOf(sorted(rows, 'key', '-value'), 'key').flatMap((group) =>
    group.slice(0, 2).map((row, index) => ({ ...row, rank: index + 1 })),
  ),
  over: sorted(rows, 'value').map((row, at, all) => ({
    ...row,
    next: all[at + 1]?.tag ?? null,
    ids: total(idsOf(all.slice(0, at + 1))),
  })),
  union: [...rows, ...names].map(({ key }) => ({ key })),
  broadcast: rows.map((row) => ({ name: names.findLast(({ key }) => key === row.key)?.name ?? 'none' })),
  loopRounds: [0, 1, 2].map((round) => ({ round, n: total(idsOf(rows)) * (round + 1) })),
  loopBy: [0, 1, 2, 3, 4, 5, 6].map((round) => ({
    round,
    n: total(idsOf(rows.filter((row) => row.key === round))) * (round + 1),
  })),
};

const windowed = rows.flatMap(({ id, key }) => [0, 100].map((back) => ({ start: id - (id % 100) - back, key })));
const IN_ANY_ORDER = {
  reduceByKey: groupsOf(rows, 'key', 'tag').map((group) => {
    const [{ key, tag }] = group;
    return { key, tag, n: group.length, total: total(present(group, 'value')) };
  }),
  reduceByWindow: groupsOf(windowed, 'start', 'key').map((group) => ({ ...group[0], n: group.length })),
  distinct: groupsOf(rows, 'key', 'tag').map(([{ key, tag }]) => ({ key, tag })),
  mapGroups: groupsOf(sorted(rows, 'value'), 'tag').map((group) => ({ tag: group[0].tag, ids: idsOf(group) })),
  innerJoin: joined(rows, names, ['key']),
  leftJoin: joined(rows, names, ['key'], 'left', ['name']),
};

const job = fileURLToPath(new URL('every-operator.job.ts', import.meta.url));
const inputs = { rows: file(csvOf(rows)), names: file(csvOf(names)) };

describe.each([
  ['in memory', { workers: 2 }, {}],
  ['with spills and shuffled joins', { workers: 3, memory: 1 }, { maxTableBytes: 0 }],
])('on worker threads, %s', (_, options, extras) => {
  let alone: Awaited<ReturnType<typeof runToFiles>>;
  let threaded: typeof alone;
  const rowsOf = (name, run = threaded) =>
    run.files[`${name}.jsonl`]
      .trimEnd()
      .split('\n')
      .map((line) => JSON.parse(line));

  beforeAll(async () => {
    const common = { inputs, format: 'jsonl', partitionSize: '4KiB' };
    alone = await runToFiles(job, common, extras);
    threaded = await runToFiles(job, { ...common, ...options }, extras);
  });

  test('the run is what it claims to be', () => {
    expect(rowsOf('threads', alone)).toEqual([{ isMainThread: true }]);
    expect(rowsOf('threads')).toEqual([{ isMainThread: false }]);
    const { stages, spills, counters } = threaded.stats;
    expect(stages.find(({ name }) => name === 'read rows').tasks.length).toBeGreaterThan(4);
    expect(spills > 0).toBe('memory' in options);
    expect(stages.some(({ name, rowsIn }) => name === 'join' && rowsIn > 0)).toBe('maxTableBytes' in extras);
    expect(counters).toEqual({ 'rows seen': rows.length });
  });

  test('every output has the bytes of a run in this thread', () => {
    const comparable = ({ 'threads.jsonl': _, ...files }) => files;
    expect(comparable(threaded.files)).toEqual(comparable(alone.files));
  });

  test.each(Object.keys(IN_ORDER))('%s gives the rows of a plain loop, in order', (name) => {
    expect(rowsOf(name)).toEqual(IN_ORDER[name]);
  });

  test.each(Object.keys(IN_ANY_ORDER))('%s gives the rows of a plain loop', (name) => {
    expect(bag(rowsOf(name))).toEqual(bag(IN_ANY_ORDER[name]));
  });
});
