// A row's luck follows from the seed and from the row's number among all rows. Tasks do not know that number while they
// read, so the rows are stored first. In return, neither the workers nor the partitions play any part, and equal rows
// are drawn independently.

import { wrongArgument } from '../support/arguments.js';
import { scramble } from '../support/scramble.js';
import { isRecord } from '../support/values.js';
import type { DatasetHandle, NodeOf } from './contract/graph.js';
import type { Operator } from './contract/operator.js';
import type { Processor, TaskContext } from './contract/task-context.js';
import type { FromExchange } from './exchange/read-records.js';
import { numberedTasks, readStored } from './exchange/read-records.js';
import { keepRows } from './shared/keep-rows.js';

declare module './contract/graph.js' {
  interface Operations {
    sample: { fraction: number; seed: number };
  }
}

export function sample(rows: DatasetHandle, fraction: number, options: { seed?: number } = {}): DatasetHandle {
  if (typeof fraction !== 'number' || !(fraction >= 0 && fraction <= 1))
    throw wrongArgument('sample', 'a fraction from 0 to 1', fraction);
  if (!isRecord(options)) throw wrongArgument('sample', 'options such as { seed: 1 }', options);
  const { seed = 0 } = options;
  if (!Number.isSafeInteger(seed)) throw wrongArgument('sample', 'a whole number as its seed', seed);
  return rows.chain('sample', { op: 'sample', fraction, seed: seed as number });
}

/** Takes a whole number of up to 53 bits into a hash. */
function hashIn(hash: number, value: number): number {
  return scramble(scramble(hash ^ value) + Math.floor(value / 2 ** 32) + 0x9e3779b9);
}

function run(
  { exchange }: FromExchange,
  { fraction, seed }: NodeOf<'sample'>,
  next: Processor,
  context: TaskContext,
): number {
  const seedHash = hashIn(0, seed);
  let number = context.task.firstRow ?? 0;
  const drawing = keepRows([...exchange.columns], next, ({ length }, kept) => {
    let count = 0;
    for (let row = 0; row < length; row++)
      if (scramble(hashIn(seedHash, number++) ^ seedHash) >>> 0 < fraction * 2 ** 32) kept[count++] = row;
    return count;
  });
  return readStored(exchange, drawing, context);
}

export const sampleOperator: Operator<'sample', never, FromExchange> = {
  order: 'kept',
  shape: (_, { input }) => ({ schema: input }),
  needs: (_, { needed }) => needed,
  place: (node, { needed }, planner) =>
    planner.startStage({ exchange: planner.store(planner.placesOf(node.parents[0]), needed) }),
  source: {
    describe: ({ exchange }, { fraction, seed }, wording) =>
      `sample ${fraction} of the rows from ${wording.writersOf(exchange)}, with the seed ${seed}`,
    tasks: (_source, _node, { blocks }) => numberedTasks(blocks),
    run,
  },
};
