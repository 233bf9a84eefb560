import utils from 'avsc/lib/utils.js';
import { BATCH_ROWS } from '../../../data/batch/batch.js';
import { jsonText } from '../../cells/cell-text.js';
import { reportingDamage } from '../../input/damage.js';
import type { Reading } from '../../input/request.js';
import { RowAssembler } from '../../input/row-assembler.js';
import { blocksOf } from './blocks.js';
import { fieldsOf } from './fields.js';
import type { AvroPartition } from './partition.js';

/** Runs of records, each with a value for every declared column. */
async function* recordsOf(partition: AvroPartition): AsyncGenerator<unknown[][]> {
  const { schema, places } = partition;
  const codecs = fieldsOf(schema).map(({ codec }) => codec);
  const wanted = codecs.map((_, place) => places.includes(place));
  const values = new Array<unknown>(codecs.length).fill(null);
  for await (const { count, bytes } of blocksOf(partition)) {
    const tap = new utils.Tap(bytes);
    let records: unknown[][] = [];
    for (let record = 0; record < count; record++) {
      for (let place = 0; place < codecs.length; place++) {
        if (wanted[place]) values[place] = codecs[place]._read(tap);
        else codecs[place]._skip(tap);
      }
      if (!(tap.pos <= bytes.length)) throw new Error('a record runs past the end of its block');
      if (records.push(places.map((place) => (place < 0 ? null : values[place]))) < BATCH_ROWS) continue;
      yield records;
      records = [];
    }
    if (tap.pos !== bytes.length) throw new Error('a block holds more than its records');
    yield records;
  }
}

export async function readAvro(partition: AvroPartition, { columns, tally, emit }: Reading): Promise<void> {
  const { file, places, dateFormat } = partition;
  const show = (cells: unknown[]): string => jsonText(new Map(columns.map(({ name }, index) => [name, cells[index]])));
  const present = places.map((place) => place >= 0);
  const assembler = new RowAssembler(columns, present, { decimal: '.', dateFormat }, show, tally, emit);
  for await (const records of reportingDamage(file.name, 'Avro file', recordsOf(partition)))
    for (const cells of records) assembler.add(cells, tally.report.lines++, cells);
  assembler.flush();
}
