import { BATCH_ROWS, type Batch, ColumnPicker, RowChooser } from '../../batch/batch.js';
import { valuesOf } from '../../batch/vector.js';
import { Scratch } from '../../kernel/heap.js';
import type { StepOf } from '../../plan/plan.js';
import { numbersOf } from '../../reducers/number-state.js';
import { MillraceError } from '../../support/errors.js';
import { describeValue } from '../../support/values.js';
import { type Operator, passing, type TaskContext } from '../context.js';

/** Gives each row once for every window that holds it, with the window's start. */
export function window(step: StepOf<'window'>, next: Operator, context: TaskContext): Operator {
  const node = context.node<'window'>(step.node);
  const { size, slide, label } = node;
  const picker = new ColumnPicker([node.time]);
  const chooser = new RowChooser(step.keeps);
  const rows = new Scratch().i32(BATCH_ROWS);
  const starts = new Scratch().f64(BATCH_ROWS);

  function emit(batch: Batch, count: number): void {
    const chosen = chooser.choose(batch, rows.subarray(0, count));
    chosen.columns.set(node.as, starts.subarray(0, count));
    next.push(chosen);
  }

  return passing(next, (batch) => {
    const origin = node.origin();
    if (typeof origin !== 'number' || !Number.isFinite(origin)) {
      throw new MillraceError('job', `${label}() needs a time as its origin, but got ${describeValue(origin)}.`);
    }
    const [vector] = picker.pick(batch);
    const times = numbersOf(vector instanceof Float64Array ? vector : valuesOf(vector), label, node.time);
    const several = size > 0 && size < Infinity;
    let count = 0;
    for (let row = 0; row < times.length; row++) {
      const time = times[row];
      if (!Number.isFinite(time)) continue;
      const last = several ? Math.floor((time - origin) / slide) : 0;
      for (let index = several ? Math.floor((time - origin - size) / slide) + 1 : 0; index <= last; index++) {
        rows[count] = row;
        starts[count] = several ? origin + index * slide : size === 0 ? time : origin;
        if (++count < BATCH_ROWS) continue;
        emit(batch, count);
        count = 0;
      }
    }
    if (count > 0) emit(batch, count);
  });
}
