import { isUtf8 } from 'node:buffer';
import { Packer, SpanEncoder } from '../../../data/batch/packer.js';
import { TextVector, type Vector, valuesOf } from '../../../data/batch/vector.js';
import { readText } from '../../../data/codec/text.js';
import type { TypeName } from '../../../data/column-types.js';
import { heap, kernel, Scratch, type Spans, spanCount } from '../../../data/kernel/heap.js';
import { RESULT_MISSES } from '../../../data/kernel/layout.js';
import type { Schema } from '../../../data/schema.js';
import { writtenType } from '../../../data/schema.js';
import { FORMULA_STARTERS, type FormulaGuard } from '../../cells/cell-text.js';
import type { Encoder, WriteOptions } from '../format.js';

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

export function csvEncoder(schema: Schema, { guard }: WriteOptions): Encoder {
  const formatters = schema.map((column) => new CellFormatter(writtenType(column), guard));
  const packer = new Packer();
  return (vectors, length) => {
    const text = packer.csv(
      vectors.map((vector, index) => formatters[index].format(vector)),
      vectors.map((vector) => vector instanceof Float64Array),
      length,
    );
    // Half a surrogate pair has no form in UTF-8.
    return isUtf8(text) ? text : Buffer.from(readText(text, 0, text.length));
  };
}
