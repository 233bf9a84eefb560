import { REST } from '../data/codec/rows.js';
import { isTime } from '../data/column-types.js';
import { isDecimal } from '../data/decimals.js';
import type { SchemaColumn } from '../data/schema.js';
import { commonNumberType, isOpen, namesOf, numberTypeOf } from '../data/schema.js';
import { listed, quoted } from '../support/wording.js';
import type { DatasetHandle, GraphNode } from './contract/graph.js';
import type { Facts, Operator, Shape, ShapeContext } from './contract/operator.js';
import { clashOfKinds } from './exchange/kinds.js';
import { checkDataset } from './shared/arguments.js';
import { findColumn, isVisible, mistake, requireClosed } from './shared/columns.js';

declare module './contract/graph.js' {
  interface Operations {
    union: object;
  }
}

/** Each union of branches that have split doubles the places of their rows, so beyond this many they are gathered. */
const MAX_PLACES = 32;

export function union(rows: DatasetHandle, ...others: DatasetHandle[]): DatasetHandle {
  return rows.chain(
    'union',
    { op: 'union' },
    others.map((other) => checkDataset('union', other)),
  );
}

function shape(node: GraphNode, { inputs: [first, ...others] }: ShapeContext): Shape {
  for (const other of others) {
    if (isOpen(first) !== isOpen(other)) requireClosed(node, isOpen(first) ? first : other);
    const [a, b] = [namesOf(first), namesOf(other)];
    const odd = [...a, ...b].filter((name) => !a.includes(name) || !b.includes(name));
    if (odd.length > 0) throw mistake(node, `needs the same columns on every side, but only some have ${listed(odd)}.`);
  }
  return { schema: first.map(({ name }) => united([first, ...others].map((side) => findColumn(node, side, name)))) };
}

/** Beside a time or a decimal, a column of unknown type is taken to hold those too: computed ones, dates or nulls. */
export function united(sides: readonly SchemaColumn[]): SchemaColumn {
  const [{ name, type, fields }] = sides;
  if (name === REST) {
    const agreed = [...(fields ?? [])].filter(([field, each]) =>
      sides.every((side) => side.fields?.get(field) === each),
    );
    return { name, makers: [...new Set(sides.flatMap(({ makers = [] }) => makers))], fields: new Map(agreed) };
  }
  if (type && sides.every((side) => side.type === type)) return { name, type };
  if (sides.every((side) => side.writtenAs === 'json')) return sides[0];
  const types = sides.map(numberTypeOf);
  const known = types.some((each) => isTime(each) || isDecimal(each))
    ? types.filter((each) => each !== undefined)
    : types;
  return { name, writtenAs: known.reduce(commonNumberType) };
}

function untypedColumns({ schema, needed }: Facts): string[] {
  return namesOf(schema.filter(({ name, type }) => !type && isVisible(name) && needed.includes(name)));
}

/** It has no step of its own: those that follow are fused onto each side. */
export const unionOperator: Operator<'union'> = {
  order: 'kept',
  shape,
  needs: (_, { needed }) => needed,
  place(node, facts, planner) {
    const places = node.parents.flatMap((parent, side) =>
      planner.observeKinds(planner.readyPlacesOf(parent), side, untypedColumns(facts)),
    );
    return places.length > MAX_PLACES ? planner.gather(places) : places;
  },
  review: (node, facts, observations) =>
    untypedColumns(facts).flatMap((name) => {
      const clash = clashOfKinds(
        node,
        node.parents.map(() => name),
        observations,
      );
      return clash
        ? `mixes kinds in ${quoted(name)}: ${clash}. As keys, those never match. Use cast() on one side.`
        : [];
    }),
};
