import type { FormatName } from '../formats/format.js';
import { FileSink } from './file-sink.js';
import { RowsSink } from './rows-sink.js';
import type { Sink } from './sink.js';

/** The sink for what a user has given as `output`. */
export function sinkFor(output: string | undefined, format: FormatName = 'csv'): Sink {
  return output === undefined ? new RowsSink() : new FileSink(output, format, 'folder');
}
