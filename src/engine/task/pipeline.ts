import { combine } from '../../operators/aggregate/combine.js';
import type { Step } from '../../operators/contract/plan.js';
import type { Processor, TaskContext } from '../../operators/contract/task-context.js';
import { derive, project } from '../../operators/derive.js';
import { dropNulls, filter } from '../../operators/filter.js';
import { probe } from '../../operators/join/join-table.js';
import { flatMap, map } from '../../operators/map.js';
import { hash, store } from '../../operators/shared/write-records.js';
import { sort } from '../../operators/sort/write-runs.js';
import { split } from '../../operators/split.js';
import { window } from '../../operators/window/window.js';
import { render } from './render.js';

function processorFor(step: Step, context: TaskContext): Processor {
  switch (step.op) {
    case 'filter':
      return filter(step, pipeline(step.next, context), context);
    case 'dropNulls':
      return dropNulls(context.node<'dropNulls'>(step.node).columns, step.keeps, pipeline(step.next, context));
    case 'derive':
      return derive(step, pipeline(step.next, context), context);
    case 'map':
      return map(step, pipeline(step.next, context), context);
    case 'flatMap':
      return flatMap(step, pipeline(step.next, context), context);
    case 'split':
      return split(step, pipeline(step.next, context), context);
    case 'project':
      return project(step, pipeline(step.next, context));
    case 'window':
      return window(step, pipeline(step.next, context), context);
    case 'probe':
      return probe(step, pipeline(step.next, context), context);
    case 'combine':
      return combine(step, context);
    case 'hash': {
      const { keys, target } = step;
      const writer = hash(target, keys, context);
      return step.dropNullKeys ? dropNulls(keys, [...keys, ...target.exchange.columns], writer) : writer;
    }
    case 'sort':
      return sort(step, context);
    case 'store':
      return store(step, context);
    case 'render':
      return render(step, context);
  }
}

/** An operator that hands each batch to all of these steps. */
export function pipeline(steps: readonly Step[], context: TaskContext): Processor {
  const operators = steps.map((step) => processorFor(step, context));
  if (operators.length === 1) return operators[0];
  return {
    push(batch) {
      for (const operator of operators) operator.push(batch);
    },
    finish() {
      for (const operator of operators) operator.finish();
    },
  };
}
