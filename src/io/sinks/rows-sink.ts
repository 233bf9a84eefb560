import type { Row } from '../../data/codec/rows.js';
import { completeRows } from '../../data/codec/rows.js';
import { namesOf } from '../../data/schema.js';
import type { Output, ResultRows } from '../formats/result-rows.js';
import type { Delivered, Sink } from './sink.js';

/** Returns the rows to the program that ran the job. */
export class RowsSink implements Sink {
  private readonly outputs = new Map<string, Row[]>();

  async open(): Promise<void> {}

  async write({ name, schema }: Output, result: ResultRows): Promise<void> {
    const batches: Row[][] = [];
    for await (const rows of result.batches()) batches.push(rows);
    this.outputs.set(name, completeRows(batches.flat(), namesOf(schema)));
  }

  async commit(): Promise<Delivered> {
    return { outputs: Object.fromEntries(this.outputs) };
  }

  async abort(): Promise<void> {}
}
