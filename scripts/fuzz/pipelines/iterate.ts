// A loop over rows, whose step is a chain of random steps that ends in the columns that it began with.
import { type Draw, literal, quote } from './draw.js';
import { hideable, member } from './functions.js';
import type { Step } from './step.js';
import { Table } from './table.js';
import { kindOf } from './values.js';
import { assume, excuses, Refused, Unspecified } from './verdicts.js';

interface Iteration {
  rounds: number;
  step(rows: Table): Table;
  changed?(next: Table, previous: Table): Table;
}

function write(draw: Draw): string {
  const { columns } = draw.table;
  const { source, result: given } = draw.chain(draw);
  const chain = `((rows) => ${source})`;
  const cell = (name: string): string => (given.columns.includes(name) ? member('row', name) : 'null');
  const refill = hideable(`(row) => (${literal(columns.map((name) => [name, cell(name)]))})`);
  const kept = columns.filter((name) => given.columns.includes(name));
  // Once a column is named, a row that lacks it has a null there, and not what every object inherits.
  const next = `${chain}(rows)${kept.length > 0 ? `.select(${kept.map(quote)})` : ''}`;
  const closed = kept.length === columns.length ? next : `${next}.map(${refill}).select(${columns.map(quote)})`;
  const step = draw.pick([closed, `${closed}.union(rows)`, `${draw.closed()}.union(${closed})`]);
  const changed = draw.oneOf(
    () => '',
    () => `, changed: (next) => next.dropNulls(${quote(draw.column())})`,
    () => `, changed: (next, previous) => next.join(previous, ${quote(draw.columns(1, 2))}, { how: "anti" })`,
  );
  for (const name of columns) draw.chosen.add(name);
  return `${draw.closed()}.iterate({ rounds: ${draw.random.below(4)}, step: (rows) => ${step}${changed} })`;
}

function iterate(first: Table, { rounds, step, changed }: Iteration): Table {
  let state = first;
  for (let round = 0; round < rounds; round++) {
    const previous = state;
    state = step(previous);
    assume(state.isExact, 'the values are exact');
    for (const name of first.columns) {
      const kinds = new Set(first.values(name).map(kindOf));
      if (!state.values(name).some((value) => kinds.has(kindOf(value)))) excuses.push(/keeps the kind/);
    }
    if (changed?.(state, previous).rows.length === 0) break;
  }
  return new Table(first.columns, state.runs);
}

export const ITERATE: Step = {
  weight: 4,
  write,
  plain(table, options: Iteration) {
    try {
      return iterate(table, options);
    } catch (error) {
      // The engine judges some faults by the rows of all rounds together.
      throw error instanceof Refused ? new Unspecified('no round is refused') : error;
    }
  },
};
