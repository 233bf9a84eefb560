import type { Graph } from '../../operators/contract/graph.js';
import type { Step } from '../../operators/contract/plan.js';
import type { Processor, TaskContext } from '../../operators/contract/task-context.js';
import { kindOfStep } from '../../operators/registry.js';
import { checkTextFits } from './text-limit.js';

function startStep(step: Step, graph: Graph, context: TaskContext): Processor {
  const processor = kindOfStep(step).start(step, graph.nodes[step.node], pipeline(step.next, graph, context), context);
  const { target, keys = [] } = step as Step & { keys?: readonly string[] };
  if (!target) return processor;
  const encoded = [...new Set([...keys, ...target.exchange.columns])];
  return {
    push(batch) {
      checkTextFits(batch, encoded, context.task.setup.maxTaskBytes);
      processor.push(batch);
    },
    finish: () => processor.finish(),
  };
}

/** A processor that hands each batch to all of these steps. */
export function pipeline(steps: readonly Step[], graph: Graph, context: TaskContext): Processor {
  const processors = steps.map((step) => startStep(step, graph, context));
  if (processors.length === 1) return processors[0];
  return {
    push(batch) {
      for (const processor of processors) processor.push(batch);
    },
    finish() {
      for (const processor of processors) processor.finish();
    },
  };
}
