import { StagedFiles } from '../../../io/storage/staged-files.js';
import type { ByteSink } from '../../../io/storage/storage.js';
import { MillraceError } from '../../../support/errors.js';
import { wholeNumber } from '../../../support/option-checks.js';
import { formatSize } from '../../../support/units.js';
import { quoted, suggestion } from '../../../support/wording.js';
import { type Command, last, operands, value } from '../../flags.js';
import { print, say, standardOutput } from '../../terminal.js';

async function writeAll(
  chunks: Iterable<Uint8Array>,
  sink: ByteSink,
  gzip: boolean,
  signal: AbortSignal,
): Promise<number> {
  const { gzipSync } = await import('node:zlib');
  let bytes = 0;
  for (const chunk of chunks) {
    // Each chunk is a gzip member of its own, which every reader of gzip takes as one stream.
    const written = gzip ? gzipSync(chunk, { level: 4 }) : chunk;
    await sink.write(written);
    await new Promise(setImmediate);
    signal.throwIfAborted();
    bytes += written.length;
  }
  return bytes;
}

export const generate: Command = {
  usage: 'generate [DATASET]',
  describe: 'Make up data that looks like the real thing. Without DATASET, list them',
  flags: {
    Data: {
      rows: value('How many rows'),
      seed: value('The same seed and rows give the same bytes (default 1)'),
      output: value('The file to write, compressed if it ends in .gz; without it, standard output'),
    },
  },
  examples: ['generate drives --rows 3000000 --output drives.csv'],
  async run(flags, signal) {
    const { datasets } = await import('./datasets.js');
    const [name] = operands(flags);
    if (name === undefined) {
      const { tableText } = await import('../../../io/formats/table/writer.js');
      return print(
        tableText(
          Object.entries(datasets).map(([dataset, { defaultRows, description }]) => ({
            dataset,
            'default rows': defaultRows,
            description,
          })),
        ),
      );
    }
    if (!Object.hasOwn(datasets, name)) {
      throw new MillraceError(
        'usage',
        `There is no dataset ${quoted(name)}. ${suggestion(name, Object.keys(datasets))}`,
      );
    }
    const rows = wholeNumber('rows', last(flags, 'rows') ?? datasets[name].defaultRows, 0);
    const seed = wholeNumber('seed', last(flags, 'seed') ?? 1, 0, 2 ** 32 - 1);
    const output = last(flags, 'output');
    const files = new StagedFiles([]);
    try {
      const sink = output === undefined ? standardOutput : await files.create(output);
      const bytes = await writeAll(
        datasets[name].generate({ rows, seed }),
        sink,
        output?.endsWith('.gz') ?? false,
        signal,
      );
      await files.commit();
      if (output !== undefined) say(`Wrote ${formatSize(bytes)} of generated ${name} to ${output}`);
    } finally {
      await files.discard();
    }
  },
};
