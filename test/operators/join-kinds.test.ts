import { DuckDBInstance } from '@duckdb/node-api';
import { expect, test } from 'vitest';
import { bag, csvOf, makeRows, over } from '../support/run.js';
import { file } from '../support/scratch.js';

const rows = makeRows(120);
const run = over(rows);
const connection = await (await DuckDBInstance.create()).connect();

// The right side's key is named as a column of the left side is.
const sides = (data) => [
  data.filter((row) => row.key !== 0).select('id', 'key', 'tag', 'value'),
  data.filter((row) => row.id < 40 && row.key !== 1).map((row) => ({ value: row.key, label: row.tag, other: row.id })),
];
const SIDES = `WITH t AS (FROM read_csv('${file(csvOf(rows))}', types = { id: 'INT', key: 'INT' })),
  l AS (FROM t WHERE key IS DISTINCT FROM 0),
  r AS (SELECT key, tag, id AS other FROM t WHERE id < 40 AND key IS DISTINCT FROM 1)`;

test.for(['inner', 'left', 'right', 'full', 'semi', 'anti'])('a %s join gives what SQL does', async (how) => {
  const wanted = (await connection.runAndReadAll(`${SIDES} FROM l ${how} JOIN r USING (key, tag)`)).getRowObjects();
  const stages = (data) => sides(data)[0].join(sides(data)[1], { key: 'value', tag: 'label' }, { how });
  for (const maxTableBytes of [0, undefined]) {
    const result = await run(stages, { memory: '1MiB' }, { maxTableBytes });
    expect(bag(result)).toEqual(bag(wanted));
    expect(Object.keys(result[0])).toEqual(Object.keys(wanted[0]));
  }
});

test('a semi join may have the same columns on both sides, and two keys may share a partner', async () => {
  const result = await run((data) => data.join(data, { key: 'id', id: 'id' }, { how: 'semi' }));
  expect(result).toEqual(rows.filter((row) => row.id === row.key));
  const shifted = await run((data) => data.join(data, { id: 'key' }, { how: 'semi' }).sortBy('id'));
  expect(shifted).toEqual(rows.slice(0, 7));
});

test('mistakes in pairs of keys are named', async () => {
  const join = (keys, how) => run((data) => data.join(data.select('id', 'tag'), keys, { how }));
  await expect(join({ key: 'idd' }, 'anti')).rejects.toThrow(/join\(\) uses the column "idd"/);
  await expect(join({ key: 'tag' }, 'semi')).rejects.toThrow(
    /cannot match "key" with "tag": it is int\(\) on one side/,
  );
  await expect(join({ key: 'id' }, 'full')).rejects.toThrow(/finds "?tag"? on both sides/);
});
