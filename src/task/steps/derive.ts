import { ColumnPicker, namedColumns } from '../../batch/batch.js';
import type { Vector } from '../../batch/vector.js';
import { VectorBuilder } from '../../batch/vector-builder.js';
import type { StepOf } from '../../plan/plan.js';
import { type Operator, passing, type TaskContext } from '../context.js';

export function derive(step: StepOf<'derive'>, next: Operator, context: TaskContext): Operator {
  const derived = context.node<'derive'>(step.node).columns.map(([name, fn], index) => ({
    name,
    copied: step.copies[index],
    loop: context.rowLoop(step.node, name, step.reads[index], 'a.set(i, fn(row));', fn),
    builder: new VectorBuilder(),
  }));
  return passing(next, (batch) => {
    const columns = new Map(batch.columns);
    for (const { name, copied, loop, builder } of derived) {
      loop.run(batch, builder.start(batch.length));
      columns.set(name, copied === undefined ? builder.finish() : (batch.columns.get(copied) as Vector));
    }
    next.push({ ...batch, columns });
  });
}

export function project(step: StepOf<'project'>, next: Operator): Operator {
  const picker = new ColumnPicker(step.from);
  return passing(next, (batch) => next.push({ ...batch, columns: namedColumns(step.to, picker.pick(batch)) }));
}
