import { describe, expect, test } from 'vitest';
import { count, defineJob, int } from '../../src/index.js';
import { METHODS } from '../../src/operators/registry.js';
import { each, OPTIONS, testWrongArguments, UNSET } from '../support/wrong-arguments.js';

const definition = { name: 'test', inputs: { rows: { columns: { id: int() } } } };
const looping = { rounds: 1, init: () => 0, step: (data) => data, update: () => 0 };
const window = { time: 'id', size: 10 };
const top = { count: 1, orderBy: ['id'] };
const same = (value) => value;

/** Declares steps, without running them. */
const step = (declare) => (value) =>
  defineJob({ ...definition, stages: ({ rows }) => [declare(rows, value), rows][1] }).build({}, {});

const STEP_CASES = {
  ...each('filter map flatMap', (name) => [['fn', (data, v) => data[name](v), 'function']]),
  ...each('dropNulls select distinct sortBy', (name) => [['column', (data, v) => data[name](v), 'text']]),
  ...each('take union using', (name) => [['argument', (data, v) => data[name](v)]]),
  ...Object.fromEntries(
    Object.entries({ derive: 'function', rename: 'text', withColumns: '' }).map(([name, takes]) => [
      name,
      [
        ['columns', (data, v) => data[name](v), 'bare'],
        ['column', (data, v) => data[name]({ other: v }), takes],
      ],
    ]),
  ),
  split: [
    ['column', (data, v) => data.split(v, ' '), 'text'],
    ['separator', (data, v) => data.split('id', v), 'text'],
  ],
  cast: [
    ['columns', (data, v) => data.cast(v), 'bare'],
    ['type', (data, id) => data.cast({ id })],
  ],
  sample: [
    ['fraction', (data, v) => data.sample(v)],
    ['options', (data, v) => data.sample(1, v), OPTIONS],
    ['seed', (data, seed) => data.sample(1, { seed }), 'undefined'],
  ],
  reduceByKey: [
    ['keys', (data, v) => data.reduceByKey(v, {})],
    ['key', (data, v) => data.reduceByKey([v], {}), 'text'],
    ['reducers', (data, v) => data.reduceByKey([], v), 'bare'],
    ['reducer', (data, n) => data.reduceByKey([], { n })],
  ],
  reduceByWindow: [
    ['window', (data, v) => data.reduceByWindow(v, [], {})],
    ...Object.entries({ time: 'text', size: '', slide: 'undefined', origin: 'undefined null number' }).map(
      ([name, takes]) => [name, (data, v) => data.reduceByWindow({ ...window, [name]: v }, [], { n: count() }), takes],
    ),
    ['keys', (data, v) => data.reduceByWindow(window, v, {})],
    ['reducers', (data, v) => data.reduceByWindow(window, [], v), 'bare'],
  ],
  topPerKey: [
    ['keys', (data, v) => data.topPerKey(v, top)],
    ['options', (data, v) => data.topPerKey([], v)],
    ['count', (data, count) => data.topPerKey([], { ...top, count })],
    ['orderBy', (data, orderBy) => data.topPerKey([], { ...top, orderBy })],
    ['rank', (data, rank) => data.topPerKey([], { ...top, rank }), `${UNSET} text`],
  ],
  over: [
    ['keys', (data, v) => data.over(v, {}, {})],
    ['options', (data, v) => data.over([], v, {}), 'bare'],
    ['orderBy', (data, orderBy) => data.over([], { orderBy }, {}), UNSET],
    ['rows', (data, rows) => data.over([], { rows }, {}), UNSET],
    ['functions', (data, v) => data.over([], {}, v), 'bare'],
    ['function', (data, n) => data.over([], {}, { n })],
  ],
  mapGroups: [
    ['keys', (data, v) => data.mapGroups(v, same)],
    ['fn', (data, v) => data.mapGroups([], v), 'function'],
    ['options', (data, v) => data.mapGroups([], same, v), OPTIONS],
    ['orderBy', (data, orderBy) => data.mapGroups([], same, { orderBy }), UNSET],
  ],
  join: [
    ['other', (data, v) => data.join(v, ['id'])],
    ['keys', (data, v) => data.join(data, v)],
    ['options', (data, v) => data.join(data, ['id'], v), OPTIONS],
    ['how', (data, how) => data.join(data, ['id'], { how }), UNSET],
  ],
  iterate: [
    ['options', (data, v) => data.iterate(v)],
    ['rounds', (data, rounds) => data.iterate({ rounds, step: same })],
    ['step', (data, step) => data.iterate({ rounds: 1, step })],
    ['changed', (data, changed) => data.iterate({ rounds: 1, step: same, changed }), UNSET],
  ],
  loop: [
    ['options', (data, v) => data.loop(v)],
    ...Object.entries({
      by: 'undefined text',
      rounds: '',
      init: 'function',
      step: '',
      update: 'function',
      until: `${UNSET} function`,
    }).map(([name, takes]) => [name, (data, v) => data.loop({ ...looping, [name]: v }), takes]),
  ],
};

const BROADCAST_CASES = {
  ...each('map toRows', (name) => [['fn of a broadcast', (data, v) => data.broadcast()[name](v), 'function']]),
  using: [['argument of a broadcast', (data, v) => data.broadcast().using(v)]],
};

describe('datasets', () => testWrongArguments(STEP_CASES, step));
describe('broadcasts', () => testWrongArguments(BROADCAST_CASES, step));

test('the table lacks no method that takes arguments', () =>
  expect(Object.keys(METHODS).filter((name) => !STEP_CASES[name])).toEqual(['broadcast']));
