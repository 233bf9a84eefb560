import { PassThrough } from 'node:stream';
import { decodeRows, type Row } from '../../data/codec/rows.js';
import { isOpen, namesOf } from '../../data/schema.js';
import { MillraceError, runEnded } from '../../support/errors.js';
import { setField } from '../../support/values.js';
import { listed } from '../../support/wording.js';
import type { Output, ResultRows } from '../formats/result-rows.js';
import type { ByteSink } from '../storage/storage.js';
import type { Delivered, Sink } from './sink.js';

const ROWS_AT_ONCE = 1024;

/** Hands a lone output's rows to the program as they are made. The run waits while the program does not take them. */
export class LiveSink implements Sink {
  /** Gives lists of rows. Whoever runs the pass ends it. */
  readonly batches = new PassThrough({ objectMode: true, highWaterMark: 1 });
  /** Where functions decide the columns: those of the rows so far. */
  private readonly names = new Set<string>();

  async open(outputs: readonly Output[]): Promise<void> {
    if (outputs.length === 1) return;
    const names = listed(outputs.map(({ name }) => name));
    throw new MillraceError('usage', `streamJob() gives one output, and the job has ${names}. Choose one with "only".`);
  }

  live(output: Output): ByteSink {
    return { write: (block) => this.send(output, block) };
  }

  async write(output: Output, rows: ResultRows): Promise<void> {
    for await (const block of rows.blocks()) await this.send(output, block);
  }

  async commit(): Promise<Delivered> {
    return {};
  }

  async abort(): Promise<void> {}

  private async send({ schema }: Output, block: Uint8Array): Promise<void> {
    const open = isOpen(schema);
    const rows: Row[] = [];
    for (const row of decodeRows(block, namesOf(schema)))
      if (rows.push(open ? this.complete(row) : row) === ROWS_AT_ONCE) await this.hand(rows.splice(0));
    await this.hand(rows);
  }

  private complete(row: Row): Row {
    for (const name of Object.keys(row)) this.names.add(name);
    for (const name of this.names) if (!Object.hasOwn(row, name)) setField(row, name, null);
    return row;
  }

  private hand(rows: Row[]): Promise<void> {
    if (this.batches.writableEnded) throw runEnded();
    return new Promise((resolve, reject) => this.batches.write(rows, (error) => (error ? reject(error) : resolve())));
  }
}
