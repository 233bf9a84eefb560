import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Packer } from '../../src/data/batch/packer.js';
import { StringCache } from '../../src/data/batch/string-cache.js';
import { Unpacker } from '../../src/data/batch/unpacker.js';
import { TextVector } from '../../src/data/batch/vector.js';
import { VectorBuilder } from '../../src/data/batch/vector-builder.js';
import { decodeValue } from '../../src/data/codec/cell-reader.js';
import { CellWriter } from '../../src/data/codec/cell-writer.js';
import { heap, Scratch } from '../../src/data/kernel/heap.js';
import * as api from '../../src/index.js';
import { createWorkspace } from '../../src/operators/aggregate/groups.js';
import { definitionOf } from '../../src/operators/reducers/reducer.js';
import { csvOf, groupsOf, makeRows, over, present, randomInts, runOn, sorted, total } from '../support/run.js';
import { file } from '../support/scratch.js';

const average = (values) => (values.length === 0 ? null : total(values) / values.length);
const rising = (values) => values.toSorted((a, b) => (a < b ? -1 : Number(a > b)));
const products = (xs, ys) => total(xs.map((x, at) => (x - average(xs)) * (ys[at] - average(ys))));
const spread = (values, lost) => (values.length > lost ? products(values, values) / (values.length - lost) : null);
const on = (name, plain) => (rows) => plain(present(rows, name));

function plainQuantile(values, fraction) {
  if (values.length === 0) return null;
  const position = (values.length - 1) * fraction;
  const [low, high] = [Math.floor, Math.ceil].map((round) => rising(values)[round(position)]);
  return low + (high - low) * (position % 1);
}

function plainCorrelation(rows) {
  const [xs, ys] = ['key', 'value'].map((name) =>
    present(
      rows.filter((row) => row.key !== null && row.value !== null),
      name,
    ),
  );
  const scale = Math.sqrt(products(xs, xs) * products(ys, ys));
  return scale > 0 ? products(xs, ys) / scale : null;
}

/** Each reducer, and the same thing done plainly. */
const REDUCERS = {
  count: [api.count(), (rows) => rows.length],
  countOfText: [api.count('tag'), on('tag', (values) => values.length)],
  countOfNumbers: [api.count('value'), on('value', (values) => values.length)],
  sum: [api.sum('value'), on('value', total)],
  sumOfBigints: [api.sum('big'), on('big', total)],
  mean: [api.mean('value'), on('value', average)],
  min: [api.min('value'), on('value', (values) => rising(values)[0] ?? null)],
  max: [api.max('value'), on('value', (values) => rising(values).at(-1) ?? null)],
  minOfText: [api.min('tag'), on('tag', (values) => rising(values)[0] ?? null)],
  maxOfBigints: [api.max('big'), on('big', (values) => rising(values).at(-1) ?? null)],
  variance: [api.variance('value'), on('value', (values) => spread(values, 1))],
  populationVariance: [api.variance('value', { population: true }), on('value', (values) => spread(values, 0))],
  stddev: [api.stddev('value'), on('value', (values) => (values.length > 1 ? Math.sqrt(spread(values, 1)) : null))],
  distinct: [api.distinct('tag'), on('tag', (values) => rising([...new Set(values)]))],
  distinctNumbers: [api.distinct('value'), on('value', (values) => rising([...new Set(values)]))],
  countDistinct: [api.countDistinct('key'), on('key', (values) => new Set(values).size)],
  collect: [api.collect('tag'), on('tag', (values) => values)],
  topK: [api.topK('value', 3), on('value', (values) => rising(values).reverse().slice(0, 3))],
  topKOfText: [api.topK('tag', 2), on('tag', (values) => rising(values).reverse().slice(0, 2))],
  longTopK: [api.topK('value', 9), on('value', (values) => rising(values).reverse().slice(0, 9))],
  lowest: [api.quantile('value', 0), on('value', (values) => plainQuantile(values, 0))],
  quantile: [api.quantile('value', 0.3), on('value', (values) => plainQuantile(values, 0.3))],
  highest: [api.quantile('value', 1), on('value', (values) => plainQuantile(values, 1))],
  first: [api.first('tag'), on('tag', (values) => values[0] ?? null)],
  last: [api.last('value'), on('value', (values) => values.at(-1) ?? null)],
  minBy: [api.minBy('id', 'tag'), (group) => sorted(group, 'tag').find((row) => row.tag !== null)?.id ?? null],
  maxBy: [api.maxBy('id', 'value'), (group) => sorted(group, '-value').find((row) => row.value !== null)?.id ?? null],
  approxDistinct: [api.approxDistinct('tag'), on('tag', (values) => new Set(values).size)],
  approxQuantile: [api.approxQuantile('value', 0.3), on('value', (values) => plainQuantile(values, 0.3))],
  correlation: [api.correlation('key', 'value'), plainCorrelation],
  vectorSum: [
    api.vectorSum('pair'),
    on('pair', (pairs) => (pairs.length === 0 ? null : [0, 1].map((at) => total(present(pairs, at))))),
  ],
  custom: [
    api.defineReducer({
      init: () => new Map(),
      add: (last, row) => last.set(row.tag, row.id),
      merge: (last, later) => new Map([...last, ...later]),
      finish: (last) => [...last],
    }),
    (rows) => [...new Map(rows.map((row) => [row.tag, row.id]))],
  ],
};

const big = (row) => (row.key === null ? null : BigInt(row.key - 3) * 10n ** 20n + 1n);
const pair = (row) => (row.value === null ? null : [row.value, row.id]);
const widened = (rows) => rows.map((row) => ({ ...row, big: big(row), pair: pair(row) }));
const near = (value) => (typeof value === 'number' ? expect.closeTo(value, 9) : value);

function throughCodec(value) {
  const writer = new CellWriter();
  writer.cell(value);
  return decodeValue(writer.written());
}

function throughCells({ spans }) {
  const cells = new Packer().keys([new TextVector(spans, new StringCache())], spans.length / 2);
  return new Unpacker(1, 'key').unpack(cells)[0];
}

const secondGroup = (length) => new Scratch().i32(length).fill(1);

/** As in a batch: a column of only numbers and nulls is a typed array on the heap. */
function column(values) {
  return new VectorBuilder().from(values);
}

describe.each(Object.entries(REDUCERS))('%s', (_, [reducer, plain]) => {
  const definition = { ...definitionOf(reducer), columns: definitionOf(reducer).sources };

  function stateOf(rows) {
    const state = definition.start(createWorkspace(), definition.columns[0] === 'value' ? 'float' : undefined);
    state.reserve(2);
    const inputs = definition.columns.map((name) => column(rows.map((row) => row[name])));
    if (definition.addRow) state.live[1] = rows.reduce(definition.addRow.call, state.live[1]);
    else state.add(secondGroup(rows.length), inputs);
    return state;
  }

  test.each([
    ['as they are', (values) => values],
    ['after the codec', (values) => (values.spans ? throughCells(values) : column(Array.from(values, throughCodec)))],
  ])('states merge associatively, with an identity, %s', (_, travel) => {
    const merge = (state, later) => {
      state.merge(secondGroup(1), later.states(1, 2).map(travel));
      return state;
    };
    const part = fc.tuple(fc.nat(8), fc.nat()).map(([size, seed]) => widened(makeRows(size, seed)));
    const property = fc.property(part, part, part, (a, b, c) => {
      heap.reset();
      const all = [...a, ...b, ...c];
      for (const state of [
        stateOf(all),
        merge(stateOf([]), stateOf(all)),
        merge(stateOf(all), stateOf([])),
        merge(merge(stateOf(a), stateOf(b)), stateOf(c)),
        merge(stateOf(a), merge(stateOf(b), stateOf(c))),
      ]) {
        const results = Array.from(state.results(0, 2), (result) => (Number.isNaN(result) ? null : result));
        expect(results).toEqual([plain([]), near(plain(all))]);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 60 });
  });
});

test.each([200, '1MiB'])('all reducers in one run, with partitions of %s', async (partitionSize) => {
  const rows = makeRows(500);
  const each = (pick) => Object.fromEntries(Object.entries(REDUCERS).map(([name, both]) => [name, pick(...both)]));
  const reducers = each((reducer) => reducer);
  const result = await over(rows)((data) => data.derive({ big, pair }).reduceByKey(['key'], reducers).sortBy('key'), {
    partitionSize,
  });
  const groups = groupsOf(sorted(widened(rows), 'key'), 'key');
  expect(result).toEqual(groups.map((group) => ({ key: group[0].key, ...each((_, plain) => near(plain(group))) })));
});

function reduce(values, type, reducers, options) {
  const path = file(csvOf(values.map((x) => ({ x }))));
  return runOn(path, { x: type }, (data) => data.reduceByKey([], reducers), options).then(
    (run) => run.outputs.result[0],
  );
}

test.each([300, '1MiB'])('variance holds near 1e9 with a spread of 1, with partitions of %s', async (partitionSize) => {
  const next = randomInts(3);
  const offsets = Array.from({ length: 2000 }, () => (next(3548) - 1774) / 1024);
  const reducers = { mean: api.mean('x'), variance: api.variance('x') };
  const values = offsets.map((offset) => 1e9 + offset);
  const { mean, variance } = await reduce(values, api.float(), reducers, { partitionSize });
  expect(mean).toBeCloseTo(1e9 + average(offsets), 6);
  expect(variance).toBeCloseTo(spread(offsets, 1), 12);
});

test('a sum keeps small terms beside large ones', async () => {
  expect(await reduce([1e16, 1, 1, 1, -1e16], api.float(), { sum: api.sum('x') })).toEqual({ sum: 3 });
});

test('a sum of whole numbers that is no longer exact is refused', async () => {
  await expect(reduce([2 ** 53 - 1, 2], api.int(), { sum: api.sum('x') })).rejects.toThrow('bigint()');
});

test("a user's reducer that forgets to return its state is told so", async () => {
  const forgetful = api.defineReducer({ init: () => 0, add() {}, merge: (a, b) => a + b });
  await expect(reduce([1], api.int(), { forgetful })).rejects.toThrow('must each return the state');
});

test.each([
  ['rising', (index) => index],
  ['falling', (index) => -index],
  ['up and down', (index) => Math.min(index, 5000 - index)],
  ['all equal', () => 7],
  ['of three values', (index) => (index * index) % 3],
  ['scattered', (index) => ((index * 7919) % 1013) / 8],
])('quantiles of many numbers that are %s', async (_, valueAt) => {
  const values = Array.from({ length: 5000 }, (_, index) => valueAt(index) + 0);
  const fractions = [0, 0.001, 0.25, 0.5, 0.9, 1];
  const reducers = Object.fromEntries(fractions.map((fraction, at) => [`q${at}`, api.quantile('x', fraction)]));
  const result = await reduce(values, api.float(), reducers, { partitionSize: '4KiB' });
  expect(Object.values(result)).toEqual(fractions.map((fraction) => near(plainQuantile(values, fraction))));
});
