// Defining, running and testing a job, with every kind of column and param.
import * as m from 'millrace';
import { checkJob, checkReducer, testJob } from 'millrace/testing';
import { typeOf } from './expect-type.js';

typeOf(m.text()).is<m.Column<string>>();
typeOf(m.int().alias('a', 'b').at(1)).is<m.Column<number>>();
typeOf(m.float().nullable()).is<m.Column<number | null>>();
typeOf(m.bigint().optional()).is<m.Column<bigint | null>>();
typeOf(m.bool().optional({ warning: 'absent' })).is<m.Column<boolean | null>>();
typeOf(m.timestamp()).is<m.Column<number>>();
for (const unit of ['seconds', 'milliseconds', 'microseconds'] as const) m.timestamp({ unit });

typeOf([m.param.int(), m.param.int({ default: 1, min: 0, max: 2, help: '' })]).is<m.Param<number>[]>();
typeOf([m.param.float(), m.param.float({ default: 1, min: 0, max: 2, help: '' })]).is<m.Param<number>[]>();
typeOf([m.param.text(), m.param.text({ default: '', help: '' })]).is<m.Param<string>[]>();
typeOf([m.param.bool(), m.param.bool({ default: true, help: '' })]).is<m.Param<boolean>[]>();
typeOf(m.param.choice(['s', 'l'])).is<m.Param<'s' | 'l'>>();
typeOf(m.param.choice(['s', 'l'], { default: 's', help: '' })).is<m.Param<'s' | 'l'>>();
typeOf(m.param.list(m.param.int())).is<m.Param<number[]>>();
typeOf(m.param.list(m.param.text(), { default: ['a', 1, true] as const, help: '' })).is<m.Param<string[]>>();
typeOf(m.param.parsed((text) => text.length)).is<m.Param<number>>();
typeOf(m.param.parsed((text) => new Date(text), { default: '2024', help: '' })).is<m.Param<Date>>();

const calendar: m.Calendar = m.calendar();
const counter: m.Counter = m.counter('rows');
counter.add();
counter.add(calendar.day(0));
calendar.format(0, 'YYYY');
m.calendar('Europe/Oslo').format(0);
m.nearestCentroid([[0], new Float64Array(1)] as const)(new Float32Array(1));
for (const kind of ['usage', 'data', 'job'] as const) new m.MillraceError(kind, 'message', { cause: 1 });

const several = m.defineJob({
  name: 'several',
  description: 'Two outputs',
  example: 'rows.csv',
  inputs: {
    rows: { columns: { id: m.int() }, header: false, delimiter: ';', quote: "'" },
    log: { columns: { line: m.text() }, format: 'lines', quote: false, optional: true },
  },
  params: { top: m.param.int() },
  stages({ rows, log }, params) {
    typeOf(params).is<{ top: number }>();
    typeOf(rows.header).is<readonly string[]>();
    return { wider: rows.withColumns({ tag: m.text() }), log };
  },
});
type Several = { wider: { id: number; tag: string }[]; log: { line: string }[] };

const single = m.defineJob({
  name: 'single',
  inputs: { rows: { columns: { id: m.int() } } },
  stages: ({ rows }) => rows,
});
typeOf(single).is<m.Job<{ result: { id: number }[] }>>();
typeOf([single.name, single.description]).is<string[]>();
export const anyJob: m.Job = single;

const options: m.RunOptions = { inputs: { rows: 'rows.csv', log: ['a.log', 'b.log'] } };
typeOf(await m.runJob(several, options)).is<m.RunResult<Several>>();
typeOf((await m.runJob(several, options)).outputs).is<Several>();
typeOf(await m.runJob('word-count', options)).is<m.RunResult>();
typeOf((await m.runJob('word-count', options)).outputs).is<Record<string, Record<string, unknown>[]>>();
typeOf((await m.runJob<Several>('several.ts', options)).outputs).is<Several>();

// What a program could pass to `runJob`, it still can, even if its options come to have a type of their own.
declare const released: import('../declarations/index.js').RunOptions;
await m.runJob(several, released);

const inputs = { rows: [{ id: 1 }], log: 'a.log' } as const;
typeOf(await testJob(several, inputs)).is<Several>();
typeOf(await testJob(several, inputs, { params: released.params, only: released.only })).is<Several>();
typeOf(await checkJob(several, inputs)).is<Several>();
typeOf(await checkJob(several, inputs, { params: released.params, only: released.only })).is<Several>();
declare const reducer: m.Reducer<{ id: number }, string>;
typeOf(checkReducer(reducer, inputs.rows)).is<string>();
