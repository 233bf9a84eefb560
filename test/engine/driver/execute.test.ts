import { expect, test } from 'vitest';
import { execute } from '../../../src/engine/driver/execute.js';
import { collect, count, counter, defineJob, int, param, runJob, sum, text } from '../../../src/index.js';
import { bag, COLUMNS, csvOf, joined, makeRows, over, runOn, runToFiles } from '../../support/run.js';
import { file } from '../../support/scratch.js';

test('runs in one thread at the same time do not disturb each other', async () => {
  const seen = counter('seen');
  const stages = (data) =>
    data
      .filter(() => seen.add() === undefined)
      .reduceByKey(['tag'], { ids: collect('id'), sum: sum('value') })
      .sortBy('tag');
  const runs = [300, 500, 700].map((size) => {
    const path = file(csvOf(makeRows(size, size)));
    return async () => {
      const { outputs, stats } = await runOn(path, COLUMNS, stages, { partitionSize: 1000, memory: 1 });
      expect(stats.counters).toEqual({ seen: size });
      return outputs;
    };
  });
  const inTurn = [];
  for (const run of runs) inTurn.push(await run());
  expect(await Promise.all(runs.map((run) => run()))).toEqual(inTurn);
});

test('a failed run leaves the next one unharmed', async () => {
  const run = over(makeRows(100));
  await expect(run((data) => data.sortBy('id').filter((row) => row.tag.length > 0))).rejects.toThrow('TypeError');
  expect(await run((data) => data.reduceByKey([], { rows: count() }))).toEqual([{ rows: 100 }]);
});

test.each([{}, { maxTableBytes: 0 }])('two inputs join, with %j', async (extras) => {
  const rows = makeRows(3000);
  const names = [0, 1, 1, 5, 99].map((key, at) => ({ key, name: `name ${at}` }));
  const job = defineJob({
    name: 'two',
    inputs: { names: { columns: { key: int(), name: text() } }, rows: { columns: COLUMNS } },
    stages: (inputs) => ({
      inner: inputs.names.join(inputs.rows, ['key']),
      left: inputs.rows.join(inputs.names, ['key'], { how: 'left' }),
    }),
  });
  const inputs = { names: file(csvOf(names)), rows: file(csvOf(rows)) };
  const { outputs } = await execute(job, { inputs, workers: 0, partitionSize: 9000, memory: 1 }, extras);
  expect(bag(outputs.inner)).toEqual(bag(joined(names, rows, ['key'])));
  expect(bag(outputs.left)).toEqual(bag(joined(rows, names, ['key'], 'left', ['name'])));
});

test('CSV results have a header whether or not the columns are known beforehand', async () => {
  const reshape = (row) => ({ tag: row.tag, list: [row.id, 0.5], none: null });
  const job = defineJob({
    name: 'shapes',
    inputs: { rows: { columns: COLUMNS } },
    stages: ({ rows }) => ({
      known: rows.map(reshape),
      unknown: rows.map(reshape.bind(null)),
      none: rows.take(0).map(reshape),
    }),
  });
  const { files } = await runToFiles(job, { inputs: { rows: file('id,key,tag,value\n1,,"a,""b",\n') } });
  const csv = 'tag,list,none\n"a,""b",1;0.5,\n';
  expect(files).toEqual({ 'known.csv': csv, 'unknown.csv': csv, 'none.csv': 'tag,list,none\n' });
});

test('params can be given as text or as values', async () => {
  const job = defineJob({
    name: 'params',
    inputs: { rows: { columns: { id: int() } } },
    params: {
      size: param.int(),
      on: param.bool({ default: false }),
      tags: param.list(param.text(), { default: ['a', 'b,c'] }),
    },
    stages: ({ rows }, params) => rows.map(() => params),
  });
  const run = async (params) =>
    (await runJob(job, { inputs: { rows: file('id\n1\n') }, workers: 0, params })).outputs.result[0];
  expect(await run({ size: '3', on: 'TRUE', tags: 'x, y' })).toEqual({ size: 3, on: true, tags: ['x', 'y'] });
  expect(await run({ size: 3, on: true, tags: ['x,y'] })).toEqual({ size: 3, on: true, tags: ['x,y'] });
  expect(await run({ size: 3 })).toEqual({ size: 3, on: false, tags: ['a', 'b,c'] });
  await expect(run({})).rejects.toMatchObject({ kind: 'usage', message: expect.stringContaining('size=VALUE') });
});
