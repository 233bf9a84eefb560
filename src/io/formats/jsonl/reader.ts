import { isAscii, isUtf8 } from 'node:buffer';
import { heap } from '../../../data/kernel/heap.js';
import { INVALID_TEXT } from '../../cells/unreadable.js';
import { looseName, namesFor } from '../../input/bind.js';
import type { Reading } from '../../input/request.js';
import { RowAssembler } from '../../input/row-assembler.js';
import type { TextPartition } from '../text/partition.js';
import { scanText } from '../text/read-text.js';
import type { Chunk } from '../text/record-scanner.js';
import type { JsonLinesForm } from './form.js';
import { mayBeRounded, parseLine, restoreIntegers, withLongDecimalsQuoted } from './parse-line.js';

const MAX_REMEMBERED_KEYS = 10_000;

class JsonLinesReader {
  private readonly assembler: RowAssembler<string>;
  private readonly cells: unknown[] = [];
  private readonly looseNames: string[][];
  /** The places of the columns that hold Unix time. */
  private readonly unixTimes: number[];
  private readonly looseKeys = new Map<string, string>();

  constructor(
    private readonly form: JsonLinesForm,
    private readonly reading: Reading,
  ) {
    const { columns, tally, emit } = reading;
    const present = columns.map(() => true);
    // Any line may lack what a file may lack.
    const lenient = columns.map((column) => (column.optional ? { ...column, nullable: true } : column));
    this.assembler = new RowAssembler(lenient, present, form, String, tally, emit);
    this.unixTimes = columns.flatMap(({ unit }, index) => (unit ? [index] : []));
    this.looseNames = columns.map((column) => namesFor(column).map(looseName));
  }

  read(chunk: Chunk): void {
    const bytes = heap.bytes.subarray(chunk.start, chunk.end);
    // In ASCII, offsets into bytes and into text agree, so one string serves all the lines.
    const ascii = isAscii(bytes) ? bytes.toString('latin1') : undefined;
    const valid = ascii !== undefined || isUtf8(bytes);
    for (let record = 0; record < chunk.recordEnds.length; record++) {
      const [start, end] = [chunk.startOf(record), chunk.endOf(record)];
      const text = ascii?.slice(start - chunk.start, end - chunk.start) ?? heap.bytes.toString(undefined, start, end);
      // Trimming also drops the byte-order mark of a joined file.
      const json = text.trim();
      if (json === '') continue;
      const line = chunk.lineAt(start);
      const problem = valid || isUtf8(chunk.bytesOf(record)) ? this.add(json, line) : `the line ${INVALID_TEXT}`;
      if (problem !== undefined) this.reading.tally.reject(line, problem, chunk.bytesOf(record));
    }
    this.assembler.flush();
  }

  private add(json: string, line: number): string | undefined {
    const record = parseLine(json);
    if (typeof record === 'string') return record;
    this.pickCells(record);
    if (this.cells.some(mayBeRounded)) {
      restoreIntegers(record, json);
      this.pickCells(record);
    }
    // A double could round Unix time up, so that is read from its digits.
    const spelt = this.unixTimes.length > 0 && withLongDecimalsQuoted(json, this.form.decimal ?? '.');
    if (spelt) for (const index of this.unixTimes) this.cells[index] = this.cellOf(spelt, index);
    return this.assembler.tryAdd(this.cells, line, json);
  }

  private pickCells(record: Record<string, unknown>): void {
    for (let index = 0; index < this.form.keys.length; index++) this.cells[index] = this.cellOf(record, index);
  }

  private cellOf(record: Record<string, unknown>, index: number): unknown {
    const key = this.form.keys[index];
    return Object.hasOwn(record, key) ? record[key] : this.underOtherName(record, index);
  }

  /** Lines from several writers can spell one key in several ways. */
  private underOtherName(record: Record<string, unknown>, index: number): unknown {
    for (const key in record) {
      let loose = this.looseKeys.get(key);
      if (loose === undefined) {
        loose = looseName(key);
        if (this.looseKeys.size < MAX_REMEMBERED_KEYS) this.looseKeys.set(key, loose);
      }
      if (this.looseNames[index].includes(loose) && !this.form.keys.includes(key)) return record[key];
    }
    return null;
  }
}

export function readJsonLines(partition: TextPartition<JsonLinesForm>, reading: Reading): Promise<void> {
  return scanText(partition, new JsonLinesReader(partition.form, reading), reading);
}
