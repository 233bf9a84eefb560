import { statSync } from 'node:fs';
import { declareColumns } from '../../api/columns.js';
import type { Job } from '../../api/define-job.js';
import type { InputSettings } from '../../io/input/request.js';
import { locateSource } from '../../io/sources/registry.js';
import type { RowSource } from '../../io/sources/row-source.js';
import { MillraceError } from '../../support/errors.js';
import { MiB } from '../../support/units.js';
import { quoted, suggestion } from '../../support/wording.js';
import type { RunOptions } from '../options.js';

/** With `lenient`, inputs may be left out, as they may for `explain`. */
export async function locateInputs(
  job: Job,
  given: RunOptions['inputs'],
  settings: InputSettings,
  lenient = false,
): Promise<RowSource[]> {
  const paths = new Map(Object.entries(given).map(([name, each]) => [name, [each].flat()]));
  const names = Object.keys(job.inputs);
  for (const name of paths.keys()) {
    if (!names.includes(name))
      throw new MillraceError('usage', `The job has no input ${quoted(name)}. ${suggestion(name, names)}`);
  }
  for (const [index, name] of names.entries()) {
    if (paths.get(name)?.length || job.inputs[name].optional || lenient) continue;
    const how =
      index === 0 ? `Give its path after the job's name, or as --input ${name}=PATH` : `Pass --input ${name}=PATH`;
    throw new MillraceError('usage', `The job needs its input ${quoted(name)}. ${how}.`);
  }
  if ([...paths.values()].flat().filter((path) => path === '-').length > 1) {
    throw new MillraceError('usage', 'Standard input can be read only once.');
  }
  const inputs: RowSource[] = [];
  for (const name of names) {
    const { columns, ...declared } = job.inputs[name];
    inputs.push(
      await locateSource(name, paths.get(name) ?? [], { ...settings, declared, columns: declareColumns(columns) }),
    );
  }
  return inputs;
}

export function withFirstInput(
  job: Job,
  given: RunOptions['inputs'] = {},
  paths: readonly string[] = [],
): RunOptions['inputs'] {
  const [first] = Object.keys(job.inputs);
  return paths.length === 0
    ? given
    : { ...given, [first]: paths.concat(Object.hasOwn(given, first) ? given[first] : []) };
}

/** A quick look, before the job is loaded, at whether the inputs are files that take less time than a worker's start. */
export function looksTiny(given: RunOptions['inputs'] = {}, paths: readonly string[] = []): boolean {
  try {
    const found = [...Object.values(given).flat(), ...paths].map((path) => statSync(path));
    return found.every((stats) => stats.isFile()) && found.reduce((sum, stats) => sum + stats.size, 0) < MiB;
  } catch {
    return false;
  }
}
