// Checks a run's options, and fills in the defaults.
import { availableParallelism, tmpdir, totalmem } from 'node:os';
import { compileDatePattern, isDateOrder } from '../../io/cells/dates.js';
import { FORMATS } from '../../io/formats/registry.js';
import { encodingNamed } from '../../io/formats/text/encoding.js';
import type { InputLimits, ReadOptions } from '../../io/input/options.js';
import type { BadRowPolicy } from '../../io/input/tally.js';
import { MillraceError } from '../../support/errors.js';
import { formatSize, GiB, MiB, parseDuration, parseSize } from '../../support/units.js';
import { listed, quoted } from '../../support/wording.js';
import type { RunOptions, Size } from '../options.js';
import { type Budget, divideMemory } from './budget.js';

export interface Settings extends Budget {
  readonly partitionBytes: number;
  readonly memory: number;
  readonly tempDir: string;
  readonly limits: InputLimits;
  readonly badRows: BadRowPolicy;
  readonly read: ReadOptions;
  readonly retries: number;
  readonly taskTimeout?: number;
  readonly limit?: number;
}

function wrongOption(flag: string, value: unknown, needed: string): MillraceError {
  return new MillraceError('usage', `--${flag} cannot be ${quoted(String(value))}. It needs ${needed}.`);
}

export function wholeNumber(flag: string, value: unknown, min: number, max = Number.MAX_SAFE_INTEGER): number {
  const number = typeof value === 'string' && value.trim() !== '' ? Number(value.replaceAll('_', '')) : value;
  if (Number.isInteger(number) && (number as number) >= min && (number as number) <= max) return number as number;
  throw wrongOption(flag, value, `a whole number from ${min}${max < Number.MAX_SAFE_INTEGER ? ` to ${max}` : ''}`);
}

export function size(flag: string, value: Size, max: number): number {
  const bytes = typeof value === 'string' ? parseSize(value) : value;
  if (bytes !== undefined && Number.isInteger(bytes) && bytes >= 1 && bytes <= max) return bytes;
  throw wrongOption(flag, value, `a size such as 16MiB${max < Infinity ? `, up to ${formatSize(max)}` : ''}`);
}

function oneOf(flag: string, value: string | undefined, choices: readonly string[]): void {
  if (value !== undefined && !choices.includes(value)) throw wrongOption(flag, value, `one of ${listed(choices)}`);
}

function duration(flag: string, value: number | string): number {
  const milliseconds = typeof value === 'string' ? parseDuration(/^[\d.]+$/.test(value) ? `${value}s` : value) : value;
  if (milliseconds !== undefined && milliseconds > 0 && milliseconds < 2 ** 31) return milliseconds;
  throw wrongOption(flag, value, 'a duration such as 30s or 5m');
}

export function checkReadOptions(read: ReadOptions = {}): ReadOptions {
  const { delimiter, quote, dateFormat, skipRows } = read;
  if (
    delimiter !== undefined &&
    (delimiter === '' || /[\r\n]/.test(delimiter) || delimiter.includes(quote === false ? '\n' : (quote ?? '"')))
  ) {
    throw wrongOption('delimiter', delimiter, 'at least one character, and neither a line end nor the quote');
  }
  if (typeof quote === 'string' && !/^[!-~]$/.test(quote))
    throw wrongOption('quote', quote, 'one ASCII character, or none');
  if (dateFormat !== undefined && !isDateOrder(dateFormat) && !compileDatePattern(dateFormat)) {
    throw wrongOption('date-format', dateFormat, 'day-first, month-first, or a pattern such as DD/MM/YYYY');
  }
  if (read.encoding !== undefined) encodingNamed(read.encoding);
  oneOf('decimal', read.decimal, ['.', ',']);
  oneOf('input-format', read.format, ['csv', 'jsonl']);
  return { ...read, skipRows: skipRows === undefined ? undefined : wholeNumber('skip-rows', skipRows, 0) };
}

export function checkLimits({
  maxRecordSize = 16 * MiB,
  maxColumns = 16_384,
}: Pick<RunOptions, 'maxRecordSize' | 'maxColumns'>): InputLimits {
  return {
    maxRecordBytes: size('max-record-size', maxRecordSize, 128 * MiB),
    maxColumns: wholeNumber('max-columns', maxColumns, 1),
  };
}

function checkRunner({ runner, master, sparkConf = {}, workers }: RunOptions): void {
  oneOf('runner', runner, ['threads', 'spark']);
  if (runner !== 'spark' && (master !== undefined || Object.keys(sparkConf).length > 0))
    throw new MillraceError('usage', '--master and --spark-conf need --runner spark.');
  if (runner === 'spark' && workers !== undefined)
    throw new MillraceError('usage', '--workers counts threads. On Spark, pass --spark-conf spark.cores.max=N.');
}

export function resolveSettings(options: RunOptions): Settings {
  checkRunner(options);
  oneOf('on-bad-row', options.onBadRow, ['fail', 'skip']);
  oneOf('format', options.format, Object.keys(FORMATS));
  if (options.rejects !== undefined && options.onBadRow !== 'skip') {
    throw new MillraceError('usage', '--rejects keeps the rows that are skipped, so it needs --on-bad-row skip.');
  }
  const partitionBytes = size('partition-size', options.partitionSize ?? 16 * MiB, GiB);
  const available = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  const memory = size('memory', options.memory ?? Math.floor(available / 2), Infinity);
  const workers = options.workers === undefined ? undefined : wholeNumber('workers', options.workers, 0, 1024);
  if (workers === 0 && options.taskTimeout !== undefined) {
    throw new MillraceError('usage', '--task-timeout ends a worker, so it needs --workers of 1 or more.');
  }
  return {
    ...divideMemory(memory, partitionBytes, workers, availableParallelism()),
    partitionBytes,
    memory,
    tempDir: options.tempDir ?? tmpdir(),
    limits: checkLimits(options),
    badRows: options.onBadRow !== 'skip' ? 'fail' : options.rejects === undefined ? 'skip' : 'keep',
    read: checkReadOptions(options.read),
    retries: wholeNumber('retries', options.retries ?? 2, 0, 100),
    taskTimeout: options.taskTimeout === undefined ? undefined : duration('task-timeout', options.taskTimeout),
    limit: options.limit === undefined ? undefined : wholeNumber('limit', options.limit, 0),
  };
}
