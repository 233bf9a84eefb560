// Results become text in the workers, so that the driver has only to write it.
import { isUtf8 } from 'node:buffer';
import { type Batch, ColumnPicker } from '../../data/batch/batch.js';
import { Packer, SpanEncoder } from '../../data/batch/packer.js';
import { TextVector, type Vector, valuesOf } from '../../data/batch/vector.js';
import { readText } from '../../data/codec/text.js';
import { heap, kernel, Scratch, type Spans, spanCount } from '../../data/kernel/heap.js';
import { RESULT_MISSES } from '../../data/kernel/layout.js';
import { FORMULA_STARTERS, type FormulaGuard, jsonPrefixes, jsonText } from '../../io/cells/cell-text.js';
import type { Schema, StepOf } from '../../operators/contract/plan.js';
import type { Processor, TaskContext } from '../../operators/contract/task-context.js';
import type { TypeName } from '../../operators/reducers/reducer.js';
import { copyInto } from '../../support/bytes.js';

/** The longest number, such as -0.0000012345678901234567, has 25 characters. */
const NUMBER_WIDTH = 32;

/** Formats one column's cells for CSV. */
class CellFormatter {
  private readonly digits = new Scratch();
  private readonly spans = new Scratch();
  private readonly misses = new Scratch();
  private readonly encoder = new SpanEncoder();
  private readonly starters = new Scratch().store(Buffer.alloc(16, FORMULA_STARTERS));

  constructor(
    private readonly type: TypeName | undefined,
    private readonly guard: FormulaGuard,
  ) {}

  format(vector: Vector): Spans {
    if (vector instanceof Float64Array && this.type !== 'timestamp') return this.formatNumbers(vector);
    if (vector instanceof TextVector) {
      const formulas = kernel.countFormulas(vector.spans.byteOffset, spanCount(vector.spans), this.starters);
      if (formulas === 0 || !this.guard.defuse) {
        this.guard.found += formulas;
        return vector.spans;
      }
    }
    const texts = valuesOf(vector).map((value) => this.guard.cell(value, this.type));
    return (
      this.encoder.encodeStrings(texts) ??
      this.encoder.encode(texts, (writer, text) => {
        writer.text((text as string).toWellFormed());
        return true;
      })
    );
  }

  private formatNumbers(vector: Float64Array): Spans {
    const count = vector.length;
    const digits = this.digits.reserve(count * NUMBER_WIDTH);
    const spans = this.spans.spans(count);
    const misses = this.misses.reserve(count * 4);
    kernel.formatNumbers(vector.byteOffset, count, digits, NUMBER_WIDTH, spans.byteOffset, misses);
    const { bytes } = heap;
    for (const row of heap.i32(misses, heap.result(RESULT_MISSES))) {
      const text = String(vector[row]);
      const start = digits + row * NUMBER_WIDTH;
      for (let index = 0; index < text.length; index++) bytes[start + index] = text.charCodeAt(index);
      spans[row * 2] = start;
      spans[row * 2 + 1] = text.length;
    }
    return spans;
  }
}

type Renderer = (vectors: Vector[], batch: Batch) => Uint8Array;

function csvRenderer(schema: Schema, guard: FormulaGuard): Renderer {
  const formatters = schema.map(({ type }) => new CellFormatter(type, guard));
  const packer = new Packer();
  return (vectors, { length }) => {
    const text = packer.csv(
      vectors.map((vector, index) => formatters[index].format(vector)),
      vectors.map((vector) => vector instanceof Float64Array),
      length,
    );
    // Half a surrogate pair has no form in UTF-8.
    return isUtf8(text) ? text : Buffer.from(readText(text, 0, text.length));
  };
}

function jsonRenderer(schema: Schema, output: string | undefined): Renderer {
  const prefixes = jsonPrefixes(
    schema.map(({ name }) => name),
    output,
  );
  return (vectors, { length }) => {
    const columns = vectors.map(valuesOf);
    let text = '';
    for (let row = 0; row < length; row++) {
      for (let index = 0; index < columns.length; index++)
        text += prefixes[index] + jsonText(columns[index][row], schema[index].type);
      text += columns.length > 0 ? '}\n' : '{}\n';
    }
    return Buffer.from(text);
  };
}

export function render({ target, schema, output }: StepOf<'render'>, context: TaskContext): Processor {
  const { exchange, lane } = target;
  const label = context.task.setup.labelOutputs ? output : undefined;
  const renderer = exchange.layout === 'csv' ? csvRenderer(schema, context.formulas) : jsonRenderer(schema, label);
  const picker = new ColumnPicker(exchange.columns);
  const text = new Scratch();
  let length = 0;
  let rows = 0;

  function finish(): void {
    if (rows > 0)
      context.writer.write(heap.bytes.subarray(text.address, text.address + length), {
        exchange: exchange.id,
        lane,
        rows,
      });
    length = 0;
    rows = 0;
  }

  return {
    push(batch) {
      const lines = renderer(picker.pick(batch), batch);
      const start = text.extend(length + lines.length, length);
      copyInto(heap.bytes, start + length, lines);
      length += lines.length;
      rows += batch.length;
      if (length >= context.blockBytes / 4) finish();
    },
    finish,
  };
}
