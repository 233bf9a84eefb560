// Parquet and Avro store a type for each column, which may follow from all of its values, and a row group needs more
// rows than most tasks make. Their results are therefore stored as records first, by a step that reports the types
// that it sees. A last stage then encodes them.
import { ColumnPicker } from '../../data/batch/batch.js';
import { spanCount } from '../../data/kernel/heap.js';
import type { Schema } from '../../data/schema.js';
import { sizeOf, wholeBlock } from '../../data/shuffle/block.js';
import { type ByteRange, equalRanges } from '../../data/shuffle/divide.js';
import { loadRecords, recordsWithin } from '../../data/shuffle/record-list.js';
import type { TypedEncoderFactory, TypeOptions } from '../../io/formats/format.js';
import type { StoredColumn } from '../../io/formats/stored-type.js';
import { type Finding, TypeSurvey } from '../../io/formats/type-survey.js';
import { MiB } from '../../support/units.js';
import type { GraphNode } from '../contract/graph.js';
import type { Observations } from '../contract/observations.js';
import type { SourceKind, StepKind } from '../contract/operator.js';
import type { OutputPlan, Target } from '../contract/plan.js';
import type { TaskContext } from '../contract/task-context.js';
import { type FromExchange, forEachBatch, storedSource } from './read-records.js';
import { storeStep } from './write-records.js';

/** A task encodes at least this many rows on average, unless their records would take more than these bytes. */
const TASK_ROWS = 100_000;
const TASK_BYTES = 16 * MiB;

function topicOf({ exchange, lane }: Target): string {
  return `types ${exchange.id} ${lane}`;
}

export function reportTypes({ findings }: TypeSurvey, node: GraphNode, target: Target, context: TaskContext): void {
  const words = findings.map((finding) => JSON.stringify(finding));
  context.observations.add(node, topicOf(target), words);
}

export const surveyStep: StepKind<GraphNode, { target: Target; schema: Schema; lists: TypeOptions['lists'] }> = {
  describe: storeStep.describe,
  start(step, node, next, context) {
    const store = storeStep.start({ ...step, waiting: true }, node, next, context);
    const survey = new TypeSurvey(step.schema, step.lists);
    return {
      push(batch) {
        store.push(batch);
        survey.add(batch);
      },
      finish() {
        store.finish();
        reportTypes(survey, node, step.target, context);
      },
    };
  },
};

/** In the order of the output's rows. */
export function findingsOf({ node, exchange, lanes }: OutputPlan, observations: Observations): Finding[] {
  const wordsOf = (lane: number): string[] => [...(observations.of({ id: node }, topicOf({ exchange, lane })) ?? [])];
  return Array.from({ length: lanes }, (_, lane) => wordsOf(lane).map((word) => JSON.parse(word))).flat();
}

export const resultsSource: SourceKind<GraphNode, FromExchange> = {
  describe: storedSource.describe,
  tasks(_source, _node, { blocks }) {
    const rows = blocks.reduce((sum, block) => sum + block.rows, 0);
    const count = Math.max(Math.floor(rows / TASK_ROWS), Math.ceil(sizeOf(blocks.map(wholeBlock)) / TASK_BYTES));
    return equalRanges(blocks, count).map((input) => ({ ...input, expectedRows: Math.ceil(rows / count) }));
  },
  run({ exchange }, _node, next, context) {
    const { slices = [], range } = context.task;
    const records = context.shuffling(() => recordsWithin(loadRecords(slices), range as ByteRange));
    forEachBatch(records, exchange.columns, (batch) => next.push(batch));
    return spanCount(records);
  },
};

export const encodeStep: StepKind<GraphNode, { target: Target; columns: readonly StoredColumn[] }> = {
  describe: () => undefined,
  start({ target: { exchange, lane }, columns }, _node, _next, { typedEncoderFor, task, writer }) {
    const picker = new ColumnPicker(columns.map(({ name }) => name));
    const encoder = (typedEncoderFor as TypedEncoderFactory)(
      columns.map(({ type }) => type),
      task.expectedRows as number,
      (bytes, rows) => writer.write(bytes, { exchange: exchange.id, lane, rows }),
    );
    return { push: (batch) => encoder.push(picker.pick(batch), batch.length), finish: encoder.finish };
  },
};
