import { MillraceError } from '../../support/errors.js';
import { withoutCredentials } from '../../support/urls.js';
import { compressionOf, formatOf } from '../formats/file-names.js';
import type { FormatName, TypeOptions } from '../formats/format.js';
import { FileSink } from './file-sink.js';
import { PartitionedSink } from './partitioned-sink.js';
import { RowsSink } from './rows-sink.js';
import type { Sink } from './sink.js';

interface Destination {
  readonly output?: string;
  readonly outputFile?: string;
  readonly format?: FormatName;
  readonly partitionBy?: readonly string[];
}

/** `path` is the place of a `lone` output, or else a folder in which each output is `named`. */
export function fileSinkFor(
  path: string,
  format: FormatName,
  kind: 'named' | 'lone',
  partitionBy: readonly string[] = [],
  types: TypeOptions = {},
): Sink {
  return partitionBy.length > 0
    ? new PartitionedSink(path, format, kind, partitionBy, types)
    : new FileSink(path, format, kind, types);
}

/** The sink for where a user has asked the results to go. */
export function sinkFor({ output, outputFile, format, partitionBy = [] }: Destination): Sink {
  if (output !== undefined && outputFile !== undefined)
    throw new MillraceError('usage', 'Pass either --output DIR or --output-file FILE, not both.');
  if (output !== undefined) return fileSinkFor(output, format ?? 'csv', 'named', partitionBy);
  if (partitionBy.length > 0)
    throw new MillraceError('usage', '--partition-by writes folders, so it needs --output DIR.');
  if (outputFile === undefined) return new RowsSink();
  const name = withoutCredentials(outputFile);
  return new FileSink(outputFile, format ?? formatOf(name), 'lone', {}, compressionOf(name));
}
