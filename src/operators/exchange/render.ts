// Results are encoded in the workers, so that the driver has only to write them.

import { ColumnPicker } from '../../data/batch/batch.js';
import { heap, Scratch } from '../../data/kernel/heap.js';
import type { Schema } from '../../data/schema.js';
import type { EncoderFactory } from '../../io/formats/format.js';
import { copyInto } from '../../support/bytes.js';
import type { GraphNode } from '../contract/graph.js';
import type { StepKind } from '../contract/operator.js';
import type { Target } from '../contract/plan.js';
import type { Processor, TaskContext } from '../contract/task-context.js';

interface RenderStep {
  readonly target: Target;
  readonly schema: Schema;
  readonly output: string;
}

function start(
  { target, schema, output }: RenderStep,
  _node: GraphNode,
  _next: Processor,
  context: TaskContext,
): Processor {
  const { exchange, lane } = target;
  const label = context.task.setup.labelOutputs ? output : undefined;
  const encode = (context.encoderFor as EncoderFactory)(schema, {
    guard: context.formulas,
    compression: context.task.setup.compression,
    label,
  });
  const picker = new ColumnPicker(exchange.columns);
  const text = new Scratch();
  let length = 0;
  let rows = 0;

  function finish(): void {
    if (rows === 0) return;
    const bytes = heap.bytes.subarray(text.address, text.address + length);
    context.writer.write(context.compress?.(bytes) ?? bytes, { exchange: exchange.id, lane, rows });
    length = 0;
    rows = 0;
  }

  return {
    push(batch) {
      const lines = encode(picker.pick(batch), batch.length);
      const start = text.extend(length + lines.length, length);
      copyInto(heap.bytes, start + length, lines);
      length += lines.length;
      rows += batch.length;
      if (length >= context.blockBytes / 4) finish();
    },
    finish,
  };
}

export const renderStep: StepKind<GraphNode, RenderStep> = {
  describe: ({ target }, _, wording) => `send ${wording.destinationOf(target.exchange)}`,
  start,
};
