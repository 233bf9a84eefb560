import { statSync } from 'node:fs';
import { declareColumns } from '../../api/columns.js';
import type { Job } from '../../api/define-job.js';
import type { InputSettings } from '../../io/input/request.js';
import { isGivenRows } from '../../io/sources/given-input.js';
import { type Given, type Location, locateSource } from '../../io/sources/registry.js';
import type { RowSource } from '../../io/sources/row-source.js';
import { MillraceError } from '../../support/errors.js';
import { MiB } from '../../support/units.js';
import { quoted, suggestion } from '../../support/wording.js';
import type { RunOptions } from '../options.js';

/** About as many as make a file that is `looksTiny`. */
const FEW_ROWS = 10_000;

/** Two inputs would each get only some of the rows of a pipe or a generator. */
function checkReadOnce(given: readonly Given[]): void {
  if (given.flat().filter((path) => path === '-').length > 1) {
    throw new MillraceError('usage', 'Standard input can be read only once.');
  }
  const iterables = given.flatMap((each) => ('rows' in each ? [each.rows] : []));
  const readOnce = iterables.filter((rows) => 'next' in rows || Symbol.asyncIterator in rows);
  if (new Set(readOnce).size < readOnce.length)
    throw new MillraceError('usage', 'An iterator can be read only once. Give it as one input, and use that twice.');
}

/** With `lenient`, inputs may be left out, as they may for `explain`. */
export async function locateInputs(
  job: Job,
  given: ReadonlyMap<string, Given>,
  settings: InputSettings,
  lenient = false,
): Promise<RowSource[]> {
  const names = Object.keys(job.inputs);
  for (const name of given.keys()) {
    if (!names.includes(name))
      throw new MillraceError('usage', `The job has no input ${quoted(name)}. ${suggestion(name, names)}`);
  }
  for (const [index, name] of names.entries()) {
    if (given.has(name) || job.inputs[name].optional || lenient) continue;
    const how =
      index === 0 ? `Give its path after the job's name, or as --input ${name}=PATH` : `Pass --input ${name}=PATH`;
    throw new MillraceError('usage', `The job needs its input ${quoted(name)}. ${how}.`);
  }
  checkReadOnce([...given.values()]);
  const inputs: RowSource[] = [];
  for (const name of names) {
    const { columns, ...declared } = job.inputs[name];
    // Columns that were taken from a file must not change what is detected of it.
    const own = declareColumns(columns).filter(({ fromFile }) => !fromFile);
    inputs.push(await locateSource(name, given.get(name) ?? [], { ...settings, declared, columns: own }));
  }
  return inputs;
}

/** What was given for each input, with `paths` before those of the first. */
export function withFirstInput(
  job: Job,
  inputs: RunOptions['inputs'] = {},
  paths: readonly Location[] = [],
): Map<string, Given> {
  const given = new Map<string, Given>(
    Object.entries(inputs).map(([name, each]) => [name, isGivenRows(each) ? { rows: each } : [each].flat()]),
  );
  const [first] = Object.keys(job.inputs);
  return paths.length === 0 ? given : given.set(first, paths.concat((given.get(first) ?? []) as Location[]));
}

/** A quick look, before the job is loaded, at whether the inputs take less time than a worker's start. */
export function looksTiny(given: RunOptions['inputs'] = {}, paths: readonly Location[] = []): boolean {
  const isFewRows = (each: unknown): boolean => isGivenRows(each) && Array.isArray(each) && each.length < FEW_ROWS;
  const others = [...Object.values(given).filter((each) => !isFewRows(each)), ...paths];
  if (others.some(isGivenRows)) return false;
  try {
    const found = others.flat().map((path) => statSync(path as string));
    return found.every((stats) => stats.isFile()) && found.reduce((sum, stats) => sum + stats.size, 0) < MiB;
  } catch {
    return false;
  }
}
