import { BATCH_ROWS, ColumnPicker, RowChooser } from '../../data/batch/batch.js';
import { heap, kernel, Scratch } from '../../data/kernel/heap.js';
import { RESULT_CURSOR } from '../../data/kernel/layout.js';
import { MillraceError } from '../../support/errors.js';
import { describeValue } from '../../support/values.js';
import { reducerValues } from '../aggregate/groups.js';
import type { StepOf } from '../contract/plan.js';
import { type Processor, pipelined, type TaskContext } from '../contract/task-context.js';
import { numbersOf } from '../reducers/number-state.js';

const MAX_WINDOWS_PER_ROW = 2 ** 20;

/** Gives each row once for every window that holds it, with the window's start. */
export function window(step: StepOf<'window'>, next: Processor, context: TaskContext): Processor {
  const node = context.node<'window'>(step.node);
  const { size, slide, label } = node;
  const picker = new ColumnPicker([node.time]);
  const chooser = new RowChooser(step.keeps);
  const room = BATCH_ROWS + Math.ceil(size / slide || 1);
  if (room > MAX_WINDOWS_PER_ROW)
    throw new MillraceError('job', `${label}() would put each row in over a million windows. Choose a longer slide.`);
  const rows = new Scratch().i32(room);
  const starts = new Scratch().f64(room);
  const scratch = new Scratch();

  return pipelined(next, (batch) => {
    const origin = node.origin();
    if (typeof origin !== 'number' || !Number.isFinite(origin)) {
      throw new MillraceError('job', `${label}() needs a time as its origin, but got ${describeValue(origin)}.`);
    }
    const times = numbersOf(reducerValues(picker.pick(batch)[0]), scratch, label, node.time);
    for (let first = 0; first < batch.length; ) {
      const count = kernel.assignWindows(
        times.byteOffset,
        first,
        batch.length,
        origin,
        size,
        slide,
        rows.byteOffset,
        starts.byteOffset,
        room,
      );
      const reached = heap.result(RESULT_CURSOR);
      if (reached === first)
        throw new MillraceError('data', `${label}() met a time too large for its windows: ${times[first]}.`);
      first = reached;
      if (count === 0) continue;
      const chosen = chooser.choose(batch, rows.subarray(0, count));
      chosen.columns.set(node.as, starts.subarray(0, count));
      next.push(chosen);
    }
  });
}
