import { type Batch, ColumnPicker, RowChooser } from '../data/batch/batch.js';
import { TextVector, type Vector } from '../data/batch/vector.js';
import { kernel, Scratch } from '../data/kernel/heap.js';
import type { StepOf } from './contract/plan.js';
import { type Processor, pipelined, type TaskContext } from './contract/task-context.js';

/** `select` lists the rows to keep, and returns how many there are. */
function keeping(keeps: string[], next: Processor, select: (batch: Batch, kept: Int32Array) => number): Processor {
  const scratch = new Scratch();
  const chooser = new RowChooser(keeps);
  return pipelined(next, (batch) => {
    const kept = scratch.i32(batch.length);
    const count = select(batch, kept);
    if (count === batch.length) next.push(batch);
    else if (count > 0) next.push(chooser.choose(batch, kept.subarray(0, count)));
  });
}

export function filter(step: StepOf<'filter'>, next: Processor, context: TaskContext): Processor {
  const loop = context.rowLoop(
    step.node,
    '',
    step.reads,
    'if (fn(row)) a[count++] = i;',
    context.node<'filter'>(step.node).fn,
  );
  return keeping(step.keeps, next, (batch, kept) => loop.run(batch, kept));
}

/** Lists the rows that have a value in every vector, and returns how many there are. */
function rowsWithoutNulls(vectors: readonly Vector[], kept: Int32Array): number {
  let count = kept.length;
  kernel.listRows(kept.byteOffset, count);
  for (const vector of vectors) {
    if (Array.isArray(vector)) {
      const rows = kept.subarray(0, count).filter((row) => vector[row] !== null);
      kept.set(rows);
      count = rows.length;
    } else {
      const isText = vector instanceof TextVector;
      count = kernel.dropNullRows((isText ? vector.spans : vector).byteOffset, isText, kept.byteOffset, count);
    }
  }
  return count;
}

export function dropNulls(columns: readonly string[], keeps: string[], next: Processor): Processor {
  const picker = new ColumnPicker(columns);
  return keeping(keeps, next, (batch, kept) => rowsWithoutNulls(picker.pick(batch), kept));
}
