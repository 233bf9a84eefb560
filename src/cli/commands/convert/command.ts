import type { FormatName } from '../../../io/formats/format.js';
import { MillraceError } from '../../../support/errors.js';
import {
  BAD_ROW_FLAGS,
  type Command,
  last,
  READ_FLAGS,
  RESOURCE_FLAGS,
  required,
  runOptions,
  typesByName,
  value,
  WRITE_FLAGS,
  writeOptions,
} from '../../flags.js';
import { summaryLine, watchRun } from '../../progress.js';
import { say } from '../../terminal.js';

const EXAMPLE = 'convert data/drives.csv --output drives.parquet';

export const convert: Command = {
  usage: 'convert PATH... --output FILE',
  describe: 'Write files as one CSV, JSON Lines, Parquet or Avro file',
  flags: {
    'The result': {
      output: value('The file to write: .csv, .jsonl, .parquet or .avro. With --partition-by, a folder'),
      format: value('csv, jsonl, parquet or avro, where the name does not show it'),
      types: value(
        'NAME=TYPE,...: text, int, float, bigint, bool, timestamp, date, json or decimal(SCALE). Other CSV cells stay text',
      ),
      'keep-types': { type: 'boolean', describe: 'Leave the dates and decimals of Parquet and Avro as they are' },
      schema: value("A job, whose first input's columns get the names and types that it declares"),
      limit: value('Convert only the first N rows'),
      ...WRITE_FLAGS,
    },
    'Reading (detected unless given)': { ...READ_FLAGS, ...BAD_ROW_FLAGS },
    Resources: RESOURCE_FLAGS,
  },
  examples: [
    `${EXAMPLE} --types date=timestamp,failure=int`,
    'convert data/plugs.csv --output plugs.avro --schema peak-load-houses',
  ],
  async run(flags, signal) {
    const paths = required(flags, 'a file', EXAMPLE);
    const file = last(flags, 'output');
    if (file === undefined) throw new MillraceError('usage', `Pass --output FILE, as in: millrace ${EXAMPLE}`);
    const { convertFiles } = await import('./convert.js');
    const { stats } = await convertFiles(
      {
        ...runOptions(flags),
        paths,
        file,
        format: last(flags, 'format') as FormatName | undefined,
        types: typesByName(flags),
        keepTypes: flags['keep-types'] === true,
        schema: last(flags, 'schema'),
        ...writeOptions(flags),
        signal,
        onProgress: watchRun(),
      },
      { started: performance.timeOrigin, onWarning: (message) => say(`Warning: ${message}`) },
    );
    say(summaryLine(stats, file));
  },
};
