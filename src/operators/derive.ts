import { ColumnPicker, namedColumns } from '../data/batch/batch.js';
import type { Vector } from '../data/batch/vector.js';
import { VectorBuilder } from '../data/batch/vector-builder.js';
import type { StepOf } from './contract/plan.js';
import { type Processor, pipelined, type TaskContext } from './contract/task-context.js';

export function derive(step: StepOf<'derive'>, next: Processor, context: TaskContext): Processor {
  const derived = context.node<'derive'>(step.node).columns.map(([name, fn], index) => ({
    name,
    copied: step.copies[index],
    loop: context.rowLoop(step.node, name, step.reads[index], 'a.set(i, fn(row));', fn),
    builder: new VectorBuilder(),
  }));
  return pipelined(next, (batch) => {
    const columns = new Map(batch.columns);
    for (const { name, copied, loop, builder } of derived) {
      loop.run(batch, builder.start(batch.length));
      columns.set(name, copied === undefined ? builder.finish() : (batch.columns.get(copied) as Vector));
    }
    next.push({ ...batch, columns });
  });
}

export function project(step: StepOf<'project'>, next: Processor): Processor {
  const picker = new ColumnPicker(step.from);
  return pipelined(next, (batch) => next.push({ ...batch, columns: namedColumns(step.to, picker.pick(batch)) }));
}
