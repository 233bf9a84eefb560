import { BATCH_ROWS, ColumnPicker, RowChooser } from '../../data/batch/batch.js';
import { heap, kernel, Scratch } from '../../data/kernel/heap.js';
import { RESULT_CURSOR } from '../../data/kernel/layout.js';
import { withColumn } from '../../data/schema.js';
import { MillraceError } from '../../support/errors.js';
import { describeValue } from '../../support/values.js';
import { quoted } from '../../support/wording.js';
import { reducerValues } from '../aggregate/groups.js';
import type { NodeOf } from '../contract/graph.js';
import type { Operator } from '../contract/operator.js';
import { type Processor, pipelined } from '../contract/task-context.js';
import { numbersOf } from '../reducers/number-state.js';
import { columnList, findColumn, KINDS, mistake, without } from '../shared/columns.js';

declare module '../contract/graph.js' {
  interface Operations {
    window: {
      time: string;
      /** The column that receives the window's start. */
      as: string;
      /** 0 makes each distinct time a window, and Infinity makes one window of all. */
      size: number;
      slide: number;
      origin: () => unknown;
    };
  }
}

const MAX_WINDOWS_PER_ROW = 2 ** 20;

function start(step: { keeps: string[] }, node: NodeOf<'window'>, next: Processor): Processor {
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

/** Gives each row once for every window that holds it, with the window's start. */
export const windowOperator: Operator<'window', { keeps: string[] }> = {
  order: 'kept',
  shape(node, { input }) {
    const { type = 'timestamp' } = findColumn(node, input, node.time);
    if (KINDS[type] !== 'number')
      throw mistake(node, `needs times in ${quoted(node.time)}, which is a ${type}() column.`);
    return { schema: withColumn(input, { name: node.as, type }) };
  },
  needs: ({ as, time }, { needed }) => [...without(needed, as), time],
  place: (node, { needed }, planner) =>
    planner.addStep(planner.readyPlacesOf(node.parents[0]), { keeps: without(needed, node.as) }),
  step: { describe: (_, { time }) => `assign windows by ${columnList([time])}`, start },
};
