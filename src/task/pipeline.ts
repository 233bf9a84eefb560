import type { Step } from '../plan/plan.js';
import type { Operator, TaskContext } from './context.js';
import { combine } from './steps/combine.js';
import { derive, project } from './steps/derive.js';
import { dropNulls, filter } from './steps/filter.js';
import { probe } from './steps/join.js';
import { flatMap, map } from './steps/map.js';
import { render } from './steps/render.js';
import { sort } from './steps/sort.js';
import { split } from './steps/split.js';
import { window } from './steps/window.js';
import { hash, store } from './steps/write-records.js';

function operatorFor(step: Step, context: TaskContext): Operator {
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
export function pipeline(steps: readonly Step[], context: TaskContext): Operator {
  const operators = steps.map((step) => operatorFor(step, context));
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
