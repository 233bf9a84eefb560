// One job on the same rows in each format.
import { closeSync, openSync, readSync, statSync, writeFileSync } from 'node:fs';
import { checkSameAnswers } from './answers.js';
import { drives, generated, kept } from './data.js';
import { CLI, millrace, race, run } from './measure.js';
import { against, cost, printRow, startTable } from './report.js';

/** The generated drives hold no quotes, and no commas within a cell. */
function writeQuoted(from: string, to: string): void {
  const [input, output] = [openSync(from, 'r'), openSync(to, 'w')];
  const buffer = Buffer.allocUnsafe(1 << 20);
  let open = '';
  for (let length = readSync(input, buffer); length > 0; length = readSync(input, buffer)) {
    const lines = (open + buffer.toString('latin1', 0, length)).split('\n');
    open = lines.pop() as string;
    writeFileSync(output, lines.map((line) => `"${line.replaceAll(',', '","')}"\n`).join(''), 'latin1');
  }
  closeSync(input);
  closeSync(output);
}

const TYPES = 'date=timestamp,failure=int,vault_id=int,s194_temperature_celsius=float';

/** The first file is the plain one, which the others are compared with. */
async function compare(rows: string, files: Record<string, string>, repeat: number): Promise<void> {
  const results = race(
    Object.entries(files).map(([name, path]) => millrace(name, 'vault-temperature', path)),
    repeat,
  );
  const megabytes = Object.values(files).map((path) => statSync(path).size / 1e6);
  const rates = results.map(({ seconds }, index) => megabytes[index] / seconds);

  startTable(
    `vault-temperature on ${rows} rows of 39 columns: medians of ${repeat} runs`,
    'Format',
    'MB',
    'Time and memory',
    'MB/s',
    'Over plain CSV',
    'Target',
  );
  for (const [index, name] of Object.keys(files).entries()) {
    await checkSameAnswers(results[0].output, results[index].output);
    const verdict = name.includes('quoted') ? against(rates[index] / rates[0], 'at least', 0.5) : ['', ''];
    printRow(name, megabytes[index].toFixed(0), cost(results[index]), rates[index].toFixed(0), ...verdict);
  }
}

export async function compareFormats(repeat: number): Promise<void> {
  const quoted = kept('drives-quoted.csv', (path) => writeQuoted(drives(), path));
  const gzipped = kept('drives.csv.gz', (path) =>
    run([process.execPath, CLI, 'generate', 'drives', '--rows', '3000000', '--output', path]),
  );
  await compare('3 million', { CSV: drives(), 'CSV, every cell quoted': quoted, 'CSV, gzip': gzipped }, repeat);

  const csv = generated('drives', 1_000_000);
  const converted = (extension: string): string =>
    kept(`drives-1000000.${extension}`, (path) =>
      run([process.execPath, CLI, 'convert', csv, '--output', path, '--types', TYPES]),
    );
  await compare(
    '1 million',
    { CSV: csv, 'JSON Lines': converted('jsonl'), Parquet: converted('parquet'), Avro: converted('avro') },
    repeat,
  );
}
