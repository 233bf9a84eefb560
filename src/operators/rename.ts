import type { Schema } from '../data/schema.js';
import { namesOf } from '../data/schema.js';
import { quoted } from '../support/wording.js';
import type { DatasetHandle, NodeOf } from './contract/graph.js';
import type { Facts, Operator } from './contract/operator.js';
import { checkEntries, checkNames } from './shared/arguments.js';
import { findColumn, mistake, requireClosed } from './shared/columns.js';
import type { Projection } from './shared/project.js';
import { projectStep } from './shared/project.js';

declare module './contract/graph.js' {
  interface Operations {
    rename: { names: ReadonlyMap<string, string> };
  }
}

export function rename(rows: DatasetHandle, names: Record<string, string>): DatasetHandle {
  const entries = checkEntries('rename', "{ old: 'new' }", names) as [string, string][];
  checkNames('rename', Object.values(names));
  return rows.chain('rename', { op: 'rename', names: new Map(entries) });
}

function oldNames({ names }: NodeOf<'rename'>, { needed }: Facts, input: Schema): string[] {
  const wanted = new Set(needed);
  return namesOf(input).filter((name) => wanted.has(names.get(name) ?? name));
}

export const renameOperator: Operator<'rename', Projection> = {
  order: 'kept',
  shape(node, { input }) {
    requireClosed(node, input);
    for (const name of node.names.keys()) findColumn(node, input, name);
    const schema = input.map((column) => ({ ...column, name: node.names.get(column.name) ?? column.name }));
    const twice = namesOf(schema).find((name, index, names) => names.indexOf(name) < index);
    if (twice !== undefined) throw mistake(node, `would give two columns named ${quoted(twice)}.`);
    return { schema };
  },
  needs: oldNames,
  place(node, facts, planner) {
    const [parent] = node.parents;
    const from = oldNames(node, facts, planner.factsOf(parent).schema);
    return planner.addStep(planner.placesOf(parent), { from, to: facts.needed });
  },
  step: projectStep,
};
