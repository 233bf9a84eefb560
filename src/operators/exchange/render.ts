// Results are encoded in the workers, so that the driver has only to write them.

import { ColumnPicker } from '../../data/batch/batch.js';
import { heap, Scratch } from '../../data/kernel/heap.js';
import type { Schema } from '../../data/schema.js';
import type { EncoderFactory, TypedEncoderFactory } from '../../io/formats/format.js';
import { copyInto } from '../../support/bytes.js';
import type { GraphNode } from '../contract/graph.js';
import type { StepKind } from '../contract/operator.js';
import type { Target } from '../contract/plan.js';
import type { TaskContext } from '../contract/task-context.js';

interface RenderStep {
  readonly target: Target;
  readonly schema: Schema;
  readonly output: string;
}

/** Gathers lines into compressed blocks. It is used as a typed format's encoder is. */
export function textEncoder(
  schema: Schema,
  label: string | undefined,
  context: TaskContext,
  emit: (block: Uint8Array, rows: number) => void,
): ReturnType<TypedEncoderFactory> {
  const encode = (context.encoderFor as EncoderFactory)(schema, {
    guard: context.formulas,
    compression: context.task.setup.compression,
    label,
  });
  const text = new Scratch();
  let length = 0;
  let rows = 0;

  function finish(): void {
    if (rows === 0) return;
    const bytes = heap.bytes.subarray(text.address, text.address + length);
    emit(context.compress?.(bytes) ?? bytes, rows);
    length = 0;
    rows = 0;
  }

  return {
    push(vectors, count) {
      const lines = encode(vectors, count);
      const start = text.extend(length + lines.length, length);
      copyInto(heap.bytes, start + length, lines);
      length += lines.length;
      rows += count;
      if (length >= context.blockBytes / 4) finish();
    },
    finish,
  };
}

export const renderStep: StepKind<GraphNode, RenderStep> = {
  describe: ({ target }, _, wording) => `send ${wording.destinationOf(target.exchange)}`,
  start({ target: { exchange, lane }, schema, output }, _node, _next, context) {
    const picker = new ColumnPicker(exchange.columns);
    const encoder = textEncoder(schema, context.task.setup.labelOutputs ? output : undefined, context, (bytes, rows) =>
      context.writer.write(bytes, { exchange: exchange.id, lane, rows }),
    );
    return { push: (batch) => encoder.push(picker.pick(batch), batch.length), finish: encoder.finish };
  },
};
