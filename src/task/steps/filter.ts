import { type Batch, ColumnPicker, RowChooser } from '../../batch/batch.js';
import { isNullAt, type Vector } from '../../batch/vector.js';
import { Scratch } from '../../kernel/heap.js';
import type { StepOf } from '../../plan/plan.js';
import { type Operator, passing, type TaskContext } from '../context.js';

/** `select` lists the rows to keep, and returns how many there are. */
function keeping(keeps: string[], next: Operator, select: (batch: Batch, kept: Int32Array) => number): Operator {
  const scratch = new Scratch();
  const chooser = new RowChooser(keeps);
  return passing(next, (batch) => {
    const kept = scratch.i32(batch.length);
    const count = select(batch, kept);
    if (count === batch.length) next.push(batch);
    else if (count > 0) next.push(chooser.choose(batch, kept.subarray(0, count)));
  });
}

export function filter(step: StepOf<'filter'>, next: Operator, context: TaskContext): Operator {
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
export function rowsWithoutNulls(vectors: readonly Vector[], kept: Int32Array): number {
  let count = kept.length;
  for (let row = 0; row < count; row++) kept[row] = row;
  for (const vector of vectors) {
    const before = count;
    count = 0;
    for (let index = 0; index < before; index++) if (!isNullAt(vector, kept[index])) kept[count++] = kept[index];
  }
  return count;
}

export function dropNulls(columns: readonly string[], keeps: string[], next: Operator): Operator {
  const picker = new ColumnPicker(columns);
  return keeping(keeps, next, (batch, kept) => rowsWithoutNulls(picker.pick(batch), kept));
}
