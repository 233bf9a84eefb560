import { describe, expect, test } from 'vitest';
import { collect, count, defineReducer, max, min, sum } from '../../src/index.js';
import { bag, groupsOf, joined, makeRows, over, present, sorted, total } from '../support/run.js';

const rows = makeRows(400);
const run = over(rows);
/** Hides a function's source from the planner. */
const opaque = (fn) => fn.bind(null);

describe('narrow steps', () => {
  test('filter, dropNulls, select and rename keep the order', async () => {
    const result = await run((data) =>
      data
        .filter((row) => row.id % 3 > 0)
        .dropNulls('tag', 'value')
        .rename({ id: 'value', value: 'id' })
        .select('value', 'tag', 'id'),
    );
    const kept = rows.filter((row) => row.id % 3 > 0 && row.tag !== null && row.value !== null);
    expect(result).toEqual(kept.map((row) => ({ value: row.id, tag: row.tag, id: row.value })));
    expect(Object.keys(result[0])).toEqual(['value', 'tag', 'id']);
  });

  test('derive sees the row as it was, and replaces columns where they stand', async () => {
    const result = await run((data) => data.derive({ id: (row) => -1 - row.id, was: (row) => row.id }));
    expect(result).toEqual(rows.map((row) => ({ ...row, id: -1 - row.id, was: row.id })));
    expect(Object.keys(result[0])).toEqual(['id', 'key', 'tag', 'value', 'was']);
  });

  test('NaN and undefined become null', async () => {
    const result = await run((data) => data.take(1).map(() => ({ a: Number.NaN, b: undefined })));
    expect(result).toEqual([{ a: null, b: null }]);
  });

  describe.each([
    ['known', (fn) => fn],
    ['unknown', opaque],
  ])('with results of %s shape', (_, wrap) => {
    const reshape = (row) => ({ key: row.key, label: `${row.tag}!`, twice: row.id * 2 });
    const repeat = (row) => Array.from({ length: row.id % 3 }).map((_, copy) => ({ ...row, copy }));

    test('map', async () => {
      expect(await run((data) => data.map(wrap(reshape)))).toEqual(rows.map(reshape));
    });

    test('flatMap', async () => {
      expect(await run((data) => data.flatMap(wrap(repeat)))).toEqual(rows.flatMap(repeat));
    });

    test('later steps find the columns', async () => {
      const outputs = await run((data) => {
        const mapped = data.map(wrap(reshape)).derive({ twice: (row) => row.twice + 1 });
        return {
          sums: mapped.reduceByKey(['key'], { sum: sum('twice') }),
          top: mapped.dropNulls('key').sortBy('-key', 'label').take(30),
          ranked: mapped.topPerKey(['label'], { count: 1, orderBy: ['-twice'], rank: 'rank' }),
          both: mapped.union(mapped).filter((row) => row.twice < 4),
          first: mapped.mapGroups(['key'], (group) => [group[0]]),
          windows: mapped.reduceByWindow({ time: 'twice', size: 400 }, [], { rows: count() }),
        };
      });
      const mapped = rows.map(reshape).map((row) => ({ ...row, twice: row.twice + 1 }));
      const byKey = groupsOf(mapped, 'key');
      expect(bag(outputs.sums)).toEqual(
        bag(byKey.map((group) => ({ key: group[0].key, sum: total(present(group, 'twice')) }))),
      );
      const keyed = mapped.filter((row) => row.key !== null);
      expect(outputs.top).toEqual(sorted(keyed, '-key', 'label').slice(0, 30));
      expect(outputs.ranked).toEqual(
        groupsOf(sorted(mapped, 'label'), 'label').map((group) => ({ ...group.at(-1), rank: 1 })),
      );
      expect(outputs.both).toEqual([mapped[0], mapped[1], mapped[0], mapped[1]]);
      expect(bag(outputs.first)).toEqual(bag(byKey.map((group) => group[0])));
      expect(bag(outputs.windows)).toEqual(bag([0, 400].map((start) => ({ window_start: start, rows: 200 }))));
    });
  });

  test('one row can become many batches', async () => {
    const result = await run((data) =>
      data
        .filter((row) => row.id < 2)
        .flatMap(function* (row) {
          for (let index = 0; index < 5000; index++) yield { name: `${row.id}:${index}` };
        }),
    );
    expect(result).toEqual(Array.from({ length: 10_000 }, (_, at) => ({ name: `${+(at >= 5000)}:${at % 5000}` })));
  });

  test('a row that a function keeps stays as it was', async () => {
    const kept = [];
    await run((data) => data.filter((row) => kept.push(row) < 0), { partitionSize: '1MiB' });
    expect(kept).toEqual(rows);
  });

  test('any plain value survives a shuffle', async () => {
    const make = (id) => [{ id }, new Set([id]), new Map([[id, [null]]]), new Date(id), 2n ** 70n, '\ud800', true];
    const result = await run((data) =>
      data.derive({ thing: (row) => make(row.id)[row.id % 7], all: (row) => make(row.id) }).sortBy('-id'),
    );
    expect(result).toEqual(
      rows.map((row) => ({ ...row, thing: make(row.id)[row.id % 7], all: make(row.id) })).reverse(),
    );
  });

  test.each(['__proto__', 'constructor', 'a"b\\\n`'])('a column can be named %j', async (name) => {
    const result = await run((data) =>
      data
        .rename({ id: name })
        .filter((row) => row[name] < 2)
        .map((row) => ({ ...row, other: 1 }))
        .sortBy(`-${name}`)
        .select(name),
    );
    expect(result.map(Object.entries)).toEqual([[[name, 1]], [[name, 0]]]);
  });
});

describe('reduceByKey and distinct', () => {
  test('null is a key like any other, and rows reach a reducer in their order', async () => {
    const result = await run((data) => data.reduceByKey(['key', 'tag'], { ids: collect('id'), sum: sum('value') }));
    const expected = groupsOf(rows, 'key', 'tag').map((group) => ({
      key: group[0].key,
      tag: group[0].tag,
      ids: present(group, 'id'),
      sum: total(present(group, 'value')),
    }));
    expect(bag(result)).toEqual(bag(expected));
  });

  test('no keys give one row, even of no rows', async () => {
    const reducers = { rows: count(), sum: sum('value'), least: min('tag'), ids: collect('id') };
    const result = await run((data) => data.filter(() => false).reduceByKey([], reducers));
    expect(result).toEqual([{ rows: 0, sum: null, least: null, ids: [] }]);
  });

  test('keys of different types stay apart, and 0 equals -0', async () => {
    const keys = [1, '1', 1n, true, '', null, [1], 0, -0, 2 ** 31, -(2 ** 31)];
    const result = await run((data) =>
      data
        .filter((row) => row.id < 330)
        .derive({ key: (row) => keys[Math.floor(row.id / 30)] })
        .reduceByKey(['key'], { first: min('id'), rows: count() })
        .sortBy('first'),
    );
    expect(result.map((row) => [row.key, row.rows])).toEqual(
      keys.filter((key) => !Object.is(key, -0)).map((key) => [key, key === 0 ? 60 : 30]),
    );
  });

  test('distinct', async () => {
    const expected = groupsOf(rows, 'key', 'tag').map(([{ key, tag }]) => ({ key, tag }));
    expect(bag(await run((data) => data.distinct('key', 'tag')))).toEqual(bag(expected));
    expect(bag(await run((data) => data.union(data).distinct()))).toEqual(bag(rows));
    expect(await run((data) => data.distinct('tag').reduceByKey([], { tags: count() }))).toEqual([{ tags: 6 }]);
  });

  test('defineReducer sees whole rows, and merges in input order', async () => {
    const trail = defineReducer({
      init: () => '',
      add: (state, row) => `${state} ${row.id}=${row.value}`,
      merge: (state, later) => state + later,
      finish: (state) => state.trim(),
    });
    const expected = groupsOf(rows, 'key').map((group) => ({
      key: group[0].key,
      trail: group.map((row) => `${row.id}=${row.value}`).join(' '),
    }));
    expect(bag(await run((data) => data.reduceByKey(['key'], { trail })))).toEqual(bag(expected));
  });
});

describe('order', () => {
  test.each([0, 1, 77, 400, 200_000])('take(%i)', async (size) => {
    expect(await run((data) => data.take(size))).toEqual(rows.slice(0, size));
    expect(await run((data) => data.sortBy('-value').take(size))).toEqual(sorted(rows, '-value').slice(0, size));
  });

  test('a take leaves other uses of the sort whole', async () => {
    const outputs = await run((data) => {
      const all = data.sortBy('tag');
      return { all, few: all.take(9).take(20) };
    });
    expect(outputs).toEqual({ all: sorted(rows, 'tag'), few: sorted(rows, 'tag').slice(0, 9) });
  });

  test('union goes side by side, whatever the order of the columns', async () => {
    const result = await run((data) =>
      data
        .sortBy('-id')
        .union(data.select('value', 'tag', 'key', 'id'), data.take(2))
        .take(801),
    );
    expect(result).toEqual([...rows.toReversed(), ...rows, rows[0]]);
  });

  test.each([
    [['key'], ['-value'], 3],
    [['tag', 'key'], ['value', '-id'], 1],
    [['key'], [], 2],
    [[], ['value'], 5],
    [[], [], 5],
    [['key'], ['value'], 0],
  ])('topPerKey of %j by %j, %i each', async (keys, orderBy, size) => {
    const expected = groupsOf(sorted(rows, ...keys, ...orderBy), ...keys).flatMap((group) =>
      group.slice(0, size).map((row, index) => ({ ...row, rank: index + 1 })),
    );
    expect(await run((data) => data.topPerKey(keys, { count: size, orderBy, rank: 'rank' }))).toEqual(expected);
  });

  test.each([
    [['key'], undefined],
    [['tag', 'key'], ['-value']],
    [[], undefined],
  ])('mapGroups of %j in the order %j', async (keys, orderBy) => {
    const describeGroup = (group, key) => [{ key, ids: group.map((row) => row.id) }];
    const expected = groupsOf(sorted(rows, ...(orderBy ?? [])), ...keys).flatMap((group) =>
      describeGroup(group, Object.fromEntries(keys.map((name) => [name, group[0][name]]))),
    );
    expect(bag(await run((data) => data.mapGroups(keys, describeGroup, { orderBy })))).toEqual(bag(expected));
  });

  test('groups and ranks run on across batches', async () => {
    const many = makeRows(9000, 2);
    const outputs = await over(many, { partitionSize: '20KiB' })((data) => {
      const halves = data.derive({ half: (row) => row.id % 2 });
      return {
        groups: halves.mapGroups(['half'], (group) => [{ ids: group.map((row) => row.id) }]),
        ranks: halves.topPerKey(['half'], { count: 4000, orderBy: ['id'], rank: 'rank' }).select('id', 'rank'),
      };
    });
    const halves = [0, 1].map((half) => present(many, 'id').filter((id) => id % 2 === half));
    expect(outputs.groups).toEqual(halves.map((ids) => ({ ids })));
    expect(outputs.ranks).toEqual(halves.flatMap((ids) => ids.slice(0, 4000).map((id, at) => ({ id, rank: at + 1 }))));
  });
});

describe.each([
  ['broadcast', {}],
  ['shuffled', { maxTableBytes: 0 }],
])('a %s join', (_, extras) => {
  const rightOf = (data) =>
    data.filter((row) => row.id % 9 === 0).map((row) => ({ key: row.key, tag: row.tag, other: row.id }));

  test.each(['inner', 'left'])('%s, of a dataset with itself, never matches nulls', async (how) => {
    const result = await run((data) => data.join(rightOf(data), ['key', 'tag'], { how }), {}, extras);
    expect(bag(result)).toEqual(bag(joined(rows, rightOf(rows), ['key', 'tag'], how, ['other'])));
  });

  test.each(['inner', 'left'])('%s, with the small side on the left', async (how) => {
    const result = await run(
      (data) => data.reduceByKey(['key'], { last: max('id') }).join(data, ['key'], { how }),
      {},
      extras,
    );
    const lasts = groupsOf(rows, 'key').map((group) => ({ key: group[0].key, last: group.at(-1).id }));
    expect(bag(result)).toEqual(bag(joined(lasts, rows, ['key'], how, ['id', 'tag', 'value'])));
    expect(Object.keys(result[0])).toEqual(['key', 'last', 'id', 'tag', 'value']);
  });

  test('with an empty side', async () => {
    const outputs = await run(
      (data) => {
        const none = rightOf(data).filter(() => false);
        const keys = ['key', 'tag'];
        return {
          inner: data.join(none, keys),
          left: data.join(none, keys, { how: 'left' }),
          none: none.join(data, keys),
        };
      },
      {},
      extras,
    );
    expect([outputs.inner, outputs.none]).toEqual([[], []]);
    expect(bag(outputs.left)).toEqual(bag(rows.map((row) => ({ ...row, other: null }))));
  });

  test('with no keys pairs every two rows', async () => {
    const result = await run(
      (data) =>
        data.join(data.select('id').rename({ id: 'other' }), []).reduceByKey([], { pairs: count(), sum: sum('other') }),
      {},
      extras,
    );
    expect(result).toEqual([{ pairs: 400 * 400, sum: 400 * total(present(rows, 'id')) }]);
  });
});

test('a rank can replace the column that it is ranked by', async () => {
  const result = await run((data) => data.topPerKey([], { count: 2, orderBy: ['-id'], rank: 'id' }));
  expect(result).toEqual([
    { ...rows[399], id: 1 },
    { ...rows[398], id: 2 },
  ]);
});

test('rows of unknown shape are equal whatever the order of their columns', async () => {
  const either = opaque((row) => (row.id % 2 ? { a: 1, b: 2 } : { b: 2, a: 1 }));
  expect(await run((data) => data.map(either).distinct('a', 'b'))).toEqual([{ a: 1, b: 2 }]);
});
