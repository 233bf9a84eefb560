// Looks at the top of an input in this thread, with the readers that a run would use.

import { isDeepStrictEqual } from 'node:util';
import { type Vector, valuesOf } from '../../../data/batch/vector.js';
import type { DeclaredColumn } from '../../../data/column-types.js';
import { heap } from '../../../data/kernel/heap.js';
import { failureError } from '../../../engine/driver/failures.js';
import { resolveSettings } from '../../../engine/driver/settings.js';
import type { RunOptions } from '../../../engine/options.js';
import { readerOf } from '../../../io/formats/registry.js';
import type { DataFile, Description } from '../../../io/input/partition.js';
import type { InputRequest } from '../../../io/input/request.js';
import { type BadRow, type BadRowPolicy, InputFailure, Tally } from '../../../io/input/tally.js';
import { FilePosition } from '../../../io/sources/file-source.js';
import { openFiles } from '../../../io/sources/open-files.js';
import { type Location, sourcesAt } from '../../../io/sources/registry.js';
import { abortable } from '../../../support/abortable.js';
import { TempFolder } from '../../../support/temp-folder.js';
import { MiB } from '../../../support/units.js';
import { withFolderColumns } from './folder-columns.js';
import { kindOfPlainText } from './plain-text.js';
import { type Suggestion, suggestForCells, suggestForValues } from './suggest-type.js';

export const SAMPLE_ROWS = 10_000;
const SAMPLE_BYTES = 4 * MiB;
const ENOUGH_ROWS = Symbol('enough rows');

export interface SuggestedColumn extends Suggestion {
  readonly name: string;
}

export interface Inspection extends Omit<Description, 'columns'> {
  /** The file that is looked at: the first that has rows, or else columns. */
  readonly name: string;
  /** The paths of all its files. */
  readonly paths: readonly string[];
  /** Its names as they are written, where those of `columns` are made distinct. */
  readonly header: readonly string[];
  readonly columns: readonly SuggestedColumn[];
  /** The rows that the suggestions rest on. */
  readonly rows: readonly unknown[][];
  /** With `onBadRow: 'skip'`: how many were skipped among those, and the ones kept, whose lines count from `firstLine`. */
  readonly skipped: { readonly count: number; readonly firstLine: number; readonly rows: readonly BadRow[] };
  readonly warnings: readonly string[];
  /** The one among those which says that the file was taken for lines. */
  readonly linesWarning?: string;
}

type Findings = Omit<Inspection, 'warnings'>;
type Sample = Pick<Inspection, 'rows' | 'skipped'>;

async function sampleOf(dataFile: DataFile, request: InputRequest, policy: BadRowPolicy): Promise<Sample> {
  const { columns, limits } = request;
  const rows: unknown[][] = [];
  const tally = new Tally(policy);
  const position = new FilePosition(dataFile);
  try {
    for await (const { partition } of await dataFile.cut(request)) {
      const read = await readerOf(partition);
      heap.reset();
      await read(partition, {
        columns,
        limits,
        tally,
        emit(batch) {
          const values = columns.map(({ name }) => valuesOf(batch.columns.get(name) as Vector));
          for (let row = 0; row < batch.length; row++)
            if (rows.push(values.map((cells) => cells[row])) === SAMPLE_ROWS) throw ENOUGH_ROWS;
        },
      });
      break;
    }
  } catch (thrown) {
    if (thrown instanceof InputFailure)
      throw failureError({ kind: 'row', ...thrown }, 'inspect', undefined, position.locate);
    if (thrown !== ENOUGH_ROWS) throw thrown;
  }
  return { rows, skipped: { count: tally.report.badRows, firstLine: position.line, rows: tally.report.rejects } };
}

async function inspectFile(
  dataFile: DataFile,
  description: Description,
  request: InputRequest,
  policy: BadRowPolicy,
): Promise<Sample & Pick<Inspection, 'columns'>> {
  const isText = description.format === 'CSV';
  const declared = description.columns.map(({ name }, position): DeclaredColumn => {
    return {
      name,
      position,
      type: isText || description.format === 'lines' ? 'text' : undefined,
      nullable: true,
      aliases: [],
      fromFile: true,
    };
  });
  const sample = await sampleOf(dataFile, { ...request, columns: declared }, policy);
  const newNames = new Map(Object.entries(request.options.columns ?? {}).map(([name, header]) => [header, name]));
  const columns = description.columns.map(({ name, type }, index) => {
    const values = sample.rows.map((row) => row[index]);
    if (description.format === 'lines')
      return { name: newNames.get(name) ?? name, type: 'text' as const, nullable: false };
    const suggestion = isText
      ? suggestForCells(values as (string | null)[], request.options)
      : suggestForValues(values, type, request.options);
    return { name: newNames.get(name) ?? name, ...suggestion };
  });
  return { ...sample, columns };
}

async function inspectFirst(
  given: readonly Location[],
  request: InputRequest,
  policy: BadRowPolicy,
): Promise<Findings> {
  const sources = await sourcesAt(given);
  const paths = sources.flatMap(({ file }) => file?.path ?? []);
  let findings: Findings | undefined;
  for await (const dataFile of openFiles(sources, request)) {
    const description = await dataFile.describe(false);
    // A header with no rows shows no types, so a later file with the same header stands in for it.
    if (findings?.columns.length && !isDeepStrictEqual(findings.header, dataFile.header)) break;
    const found = {
      ...description,
      ...(await inspectFile(dataFile, description, request, policy)),
      name: dataFile.name,
      header: dataFile.header,
      paths,
    };
    const hasRows = found.rows.length + found.skipped.count > 0;
    if (hasRows || !findings?.columns.length) findings = found;
    if (hasRows && found.columns.length > 0) break;
  }
  const names = sources.map(({ name }) => name);
  const roots = given.map((path) => (typeof path === 'string' ? path : path.name));
  return withFolderColumns(findings as Findings, roots, names, request.options);
}

/** What files, folders or globs hold, with a suggested type for each column. No task may be running in this thread. */
export async function inspectInput(
  paths: Location | Location[],
  options: Omit<RunOptions, 'inputs'> = {},
): Promise<Inspection> {
  const { read, limits, tempDir, badRows } = resolveSettings({ ...options, inputs: {} });
  const warnings = new Set<string>();
  const temp = new TempFolder(tempDir);
  let linesWarning: string | undefined;
  const mayBeLines = [read.format, read.delimiter, read.quote, read.header].every((flag) => flag === undefined);
  const request: InputRequest = {
    prefersLines(name, top) {
      const kind = mayBeLines ? kindOfPlainText(name, top) : undefined;
      if (!kind) return false;
      linesWarning = `${name} looks like ${kind}, so it is read as with --input-format lines. If it is a table, pass --input-format csv.`;
      warnings.add(linesWarning);
      return true;
    },
    columns: [],
    declared: {},
    options: read,
    limits,
    partitionBytes: SAMPLE_BYTES,
    temp,
    warn: (message) => void warnings.add(message),
  };
  try {
    const findings = await abortable(inspectFirst([paths].flat(), request, badRows), options.signal);
    return { ...findings, warnings: [...warnings], linesWarning };
  } finally {
    temp.remove();
  }
}
