// The steps that make or read a broadcast, and the methods of a broadcast.
import { type Draw, quote } from './draw.js';
import { hideable, member } from './functions.js';
import type { Step } from './step.js';
import { Shared, Table } from './table.js';
import { isPlain, type Row } from './values.js';
import { assume, Refused, Unspecified } from './verdicts.js';

interface Loop {
  by?: string;
  rounds?: number;
  init(): unknown;
  step(rows: Table, state: Shared): Table;
  update(state: unknown, results: Row[], round: unknown): unknown;
  until?(state: unknown, previous: unknown): boolean;
}

function loop(table: Table, { by, rounds = 0, init, step, update, until }: Loop): Shared {
  const turns =
    by === undefined
      ? Array.from({ length: rounds }, (_, round): [Table, unknown] => [table, round])
      : table.sortedGroups([by]).map((group): [Table, unknown] => [group, group.key([by])[by]]);
  assume(turns.length <= 12, 'the rounds are few');
  let state = init();
  assume(isPlain(state), 'the state is plain data');
  // The engine plans a round even if there is none, so the excuses of its steps count.
  if (turns.length === 0) step(table, new Shared(state));
  for (const [rows, round] of turns) {
    const previous = state;
    state = update(state, step(rows, new Shared(state)).forFunction, round);
    if (until?.(state, previous)) break;
  }
  return new Shared(state);
}

function writeLoop(draw: Draw): string {
  const rounds = draw.pick([`rounds: ${draw.random.below(4)}`, `by: ${quote(draw.column())}`]);
  const init = `() => [${draw.pick(draw.values())}]`;
  const step = `(rows, state) => ${draw.chain(draw, new Shared([0])).source}`;
  const update = `(state, results, round) => [...state, round, ${draw.pick(['results', 'sorted(results)'])}.map(digest)]`;
  const until = draw.maybe(
    ', until: (state, previous) => state.length > 3 || show(previous) !== show(state.slice(0, -2))',
  );
  return `${draw.parent}.loop({ ${rounds}, init: ${init}, step: ${step}, update: ${update}${until} })`;
}

/** Reads the broadcast's rows at once, because a value that holds rows would show which columns they list. */
function writeBroadcast(draw: Draw): string {
  const rows = draw.pick(['rows', 'sorted(rows)']);
  const cell = (): string => member('row', draw.column());
  const view = draw.oneOf(
    () => 'map((rows) => rows.length)',
    () => `map((rows) => ${rows}.slice(0, 5).map((row) => ${cell()}))`,
    () => `map((rows) => new Map(${rows}.slice(-5).map((row) => [digest(row), ${cell()}])))`,
    () => `toRows(${hideable(`(rows) => ${rows}`)})`,
  );
  return `${draw.parent}.broadcast().${view}`;
}

/** Lets the step's own functions, and those of the steps after it, read a broadcast. */
function use(draw: Draw): string {
  const name = draw.variable(Shared);
  draw.broadcasts.push(name);
  return name;
}

export const SHARING_STEPS: Record<string, Step> = {
  broadcast: { weight: 2, write: writeBroadcast, plain: (table) => new Shared(table.forFunction) },
  using: {
    weight: 6,
    write(draw) {
      const name = use(draw);
      return `${draw.parent}.using(${name})${draw.maybe(`.derive({ seen: ${hideable(`() => ${name}.value`)} })`)}`;
    },
    plain: (table) => table.withRuns(table.runs),
  },
  loop: {
    weight: 2,
    write: writeLoop,
    plain(table, options: Loop) {
      try {
        return loop(table, options);
      } catch (error) {
        // The engine need not compute a column that no round uses, nor so find the fault in it.
        throw error instanceof Refused ? new Unspecified('no round is refused') : error;
      }
    },
  },
};

export const BROADCAST_STEPS: Record<string, Step<Shared>> = {
  map: {
    write: (draw) => `${draw.parent}.map((value) => ${draw.pick(['[value]', `choose(value, [${draw.values()}])`])})`,
    plain: ({ value }, fn: (value: unknown) => unknown) => new Shared(fn(value)),
  },
  using: {
    write(draw) {
      const other = use(draw);
      return `${draw.parent}.using(${other}).map((value) => [value, ${other}.value])`;
    },
    plain: ({ value }) => new Shared(value),
  },
  toRows: {
    weight: 2,
    write(draw) {
      const fn = draw.pick([
        '(value) => [{ value }]',
        `(value) => [${draw.values()}].map((a, b) => (b % 2 ? { a, b } : { a, value }))`,
        'function* (value) { yield { a: show(value) }; yield { b: value }; }',
      ]);
      return `${draw.parent}.toRows(${hideable(fn)})`;
    },
    plain: ({ value }, fn: (value: unknown) => Iterable<Row>) => Table.given([...fn(value)].map((row) => [row])),
  },
};
