// A loop whose state is rows. Its stages are planned once: each round reads one exchange and writes another, which the
// driver then hands to the next round.

import { isDeepStrictEqual } from 'node:util';
import { typeText } from '../data/column-types.js';
import type { Schema, SchemaColumn } from '../data/schema.js';
import { commonNumberType, isOpen, namesOf, numberTypeOf } from '../data/schema.js';
import { checkOptions, FUNCTION } from '../support/arguments.js';
import { counted, listed, quoted } from '../support/wording.js';
import type { DatasetHandle, GraphNode, Rounds } from './contract/graph.js';
import type { Facts, Operator } from './contract/operator.js';
import { clashOfKinds } from './exchange/kinds.js';
import type { FromExchange } from './exchange/read-records.js';
import { storedSource } from './exchange/read-records.js';
import { checkCount, checkDataset, checkFunction } from './shared/arguments.js';
import { findColumn, KINDS, mistake, requireClosed, without } from './shared/columns.js';
import { namesSeen } from './shared/names-seen.js';

declare module './contract/graph.js' {
  interface Operations {
    /** The state at the start of a round. */
    previous: { loop: Rounds };
    /** The last state. Its parents are `previous`, what the step gives, and any rows that have changed. */
    iterate: { loop: Rounds };
  }
}

interface IterateArguments {
  readonly rounds: number;
  step(rows: DatasetHandle): DatasetHandle;
  changed?(next: DatasetHandle, previous: DatasetHandle): DatasetHandle;
}

export function iterate(rows: DatasetHandle, options: IterateArguments): DatasetHandle {
  const { step, changed } = checkOptions('iterate', options, { step: FUNCTION, changed: FUNCTION });
  const loop: Rounds = { method: 'iterate', rounds: checkCount('iterate: rounds', options.rounds) };
  const previous = rows.chain('iterate', { op: 'previous', loop });
  const next = checkFunction('iterate: step', step).call(options, previous);
  const ends = [checkDataset('iterate: step', next)];
  if (changed)
    ends.push(
      checkDataset('iterate: changed', checkFunction('iterate: changed', changed).call(options, next, previous)),
    );
  return loop.rounds === 0 ? rows : previous.chain('iterate', { op: 'iterate', loop }, ends);
}

function eitherColumn(a: SchemaColumn, b: SchemaColumn): SchemaColumn {
  if (isDeepStrictEqual(a, b) || (a.type && a.type === b.type)) return a;
  return { name: a.name, writtenAs: commonNumberType(numberTypeOf(a), numberTypeOf(b)) };
}

/**
 * What holds of both the state of a round and the next one, or undefined if `previous` says no more than that. The
 * step is analysed again until then, so that no type is relied on which only some rounds have.
 */
export function widenedState(node: GraphNode, previous: Facts, next: Facts): Facts | undefined {
  const schema = previous.schema.map((column) => eitherColumn(column, findColumn(node, next.schema, column.name)));
  const ordered = previous.ordered && next.ordered;
  return ordered === previous.ordered && isDeepStrictEqual(schema, previous.schema)
    ? undefined
    : { ...previous, schema, ordered };
}

function checkSameColumns(node: GraphNode, state: string[], given: string[]): void {
  const [dropped, added] = [without(state, ...given), without(given, ...state)];
  if (dropped.length + added.length === 0) return;
  const faults = [dropped.length > 0 && `drops ${listed(dropped)}`, added.length > 0 && `adds ${listed(added)}`];
  throw mistake(
    node,
    `needs a step that gives the columns that it gets, but it ${faults.filter(Boolean).join(' and ')}.`,
  );
}

function changedKind(node: GraphNode, name: string, how: string): Error {
  return mistake(node, `needs a step that keeps the kind of ${quoted(name)}: ${how}. Use cast() on one side.`);
}

function untypedColumns(schema: Schema): string[] {
  return namesOf(schema.filter(({ type }) => !type));
}

export const previousOperator: Operator<'previous', never, FromExchange> = {
  order: 'kept',
  shape(node, { input }) {
    requireClosed(node, input);
    return { schema: input };
  },
  needs: (_, { schema }) => namesOf(schema),
  place: ({ parents: [rows] }, { schema }, planner) =>
    planner.startStage({ exchange: planner.store(planner.placesOf(rows), namesOf(schema)) }, 'iterate round'),
  source: {
    describe: ({ exchange }, { loop }, wording) =>
      `iterate for up to ${counted(loop.rounds, 'round')}: take the state from ${wording.writersOf(exchange)} or the round before`,
    tasks: (...args) => storedSource.tasks(...args),
    run: (...args) => storedSource.run(...args),
  },
};

export const iterateOperator: Operator<'iterate', never, FromExchange> = {
  order: 'kept',
  shape(node, { inputs: [state, next] }) {
    if (!isOpen(next)) checkSameColumns(node, namesOf(state), namesOf(next));
    const schema = state.map(({ name, type }) => {
      const column = findColumn(node, next, name);
      if (type && column.type && KINDS[type] !== KINDS[column.type])
        throw changedKind(node, name, `it is ${typeText(type)} before the step and ${typeText(column.type)} after it`);
      return column;
    });
    return { schema };
  },
  needs: (_, { schema }) => namesOf(schema),
  place(node, _, planner) {
    const [previous, next, changed] = node.parents;
    const { schema } = planner.factsOf(previous);
    const nextPlaces = planner.placesInRounds(next, previous);
    for (const [side, places] of [planner.placesOf(previous.parents[0]), nextPlaces].entries())
      planner.observeKinds(places, side, untypedColumns(schema));
    const results = planner.store(nextPlaces, namesOf(schema));
    const changes = changed && planner.store(planner.placesInRounds(changed, previous), [], 1);
    return planner.endLoop(previous, results, changes);
  },
  review(node, { schema }, observations, [, next]) {
    checkSameColumns(node, namesOf(schema), namesSeen(next, observations) ?? namesOf(schema));
    for (const { name } of schema) {
      const clash = clashOfKinds(node, [name, name], observations);
      if (clash) throw changedKind(node, name, clash);
    }
    return [];
  },
  source: {
    describe: ({ exchange }, _, wording) => `take the last state from ${wording.writersOf(exchange)}`,
    tasks: (...args) => storedSource.tasks(...args),
    run: (...args) => storedSource.run(...args),
  },
};
