// A random job, as source. It grows a statement at a time, and each is interpreted at once, so that the next can
// choose among real columns and values.
import { type Random, weighted } from '../../../src/cli/commands/generate/random.js';
import { BROADCAST_STEPS } from './broadcast-steps.js';
import { Draw, literal, quote, type Scope } from './draw.js';
import { hideable } from './functions.js';
import { COLUMNS, randomRows } from './inputs.js';
import { DATASET_STEPS, interpret } from './interpreter.js';
import type { Step } from './step.js';
import { Shared, Table } from './table.js';
import { isPlain, type Row } from './values.js';
import { assume, excuses, Refused, Unspecified } from './verdicts.js';

export interface Statement {
  /** The variable that it declares, and the one that its step is called on. */
  readonly name: string;
  readonly parent: string;
  readonly source: string;
  /** The columns of the parent that it names. */
  readonly columns: string[];
  /** The steps and the reducers that it was written by. */
  readonly entries: string[];
}

export interface Program {
  readonly inputs: Record<string, Row[]>;
  readonly statements: Statement[];
  readonly outputs: string[];
}

export interface Expected {
  readonly outputs: Map<string, Table> | Refused;
  readonly excuses: RegExp[];
}

function scopeOf(inputs: Program['inputs']): Scope {
  const tableOf = (rows: Row[]): Table =>
    new Table(
      Object.keys(COLUMNS),
      rows.map((row) => [row]),
    );
  return new Map(Object.entries(inputs).map(([name, rows]) => [name, tableOf(rows)]));
}

/** What the engine must do with a job. It throws if that is not specified. */
export function expectedOf({ inputs, statements, outputs }: Program): Expected {
  const scope = scopeOf(inputs);
  excuses.length = 0;
  for (const { name, parent, source, columns } of statements) {
    const table = scope.get(parent) as Table;
    for (const column of columns) {
      const mayLack = table.values(column).length < table.rows.length && table.open;
      // A function that misses such a column gets what objects inherit. Any refusal will then do, but no wrong row.
      if (mayLack && column in Object.prototype) excuses.push(/./);
    }
    try {
      scope.set(name, interpret(source, scope));
    } catch (error) {
      // Only as an output is a step sure to be computed in full.
      if (!(error instanceof Refused) || outputs.join() !== name) throw error;
      return { outputs: error, excuses: [...excuses] };
    }
  }
  assume(
    outputs.every((name) => scope.get(name) instanceof Table),
    'the outputs are datasets',
  );
  return { outputs: new Map(outputs.map((name) => [name, scope.get(name) as Table])), excuses: [...excuses] };
}

function writeStep(draw: Draw, steps: Record<string, Step<never>>, prefix = ''): string {
  const name = draw.pick(weighted(Object.entries(steps).map(([name, { weight = 1 }]) => [name, weight])));
  draw.entries.push(prefix + name);
  return steps[name].write(draw);
}

/** The body of a loop. It is tried on all the loop's rows, and may join or unite them with any other dataset. */
function writeChain(outer: Draw, state?: Shared): { source: string; result: Table } {
  const { loop, iterate, broadcast, using, ...steps } = DATASET_STEPS;
  const scope: Scope = new Map([...outer.scope, ['rows', outer.table]]);
  if (state) scope.set('state', state);
  const lines: string[] = [];
  let parent = 'rows';
  for (let left = outer.random.between(1, 3); left > 0; left--) {
    const draw = new Draw(outer.random, scope, parent, [...outer.broadcasts, ...(state ? ['state'] : [])], writeChain);
    const step = writeStep(draw, steps);
    const { open, columns } = interpret(step, scope) as Table;
    // In some round, no row may have a column that the next step reads.
    const source = open && left > 1 && columns.length > 0 ? `${step}.select(${columns.map(quote)})` : step;
    if (parent === 'rows') for (const column of draw.chosen) outer.chosen.add(column);
    parent = `step${left}`;
    scope.set(parent, interpret(source, scope));
    lines.push(`const ${parent} = ${source};`);
  }
  return { source: `{ ${lines.join(' ')} return ${parent}; }`, result: scope.get(parent) as Table };
}

/** No file can hold most of the awkward values, so many jobs start by deriving them. */
function writeAwkwardColumns(draw: Draw): string {
  const awkward = (index: number): string =>
    hideable(`(row) => choose(row.id * ${index + 1}, [${draw.values().join(', ')}])`);
  return `${draw.parent}.derive(${literal(draw.names(2, 4).map((name, index) => [name, awkward(index)]))})`;
}

export function randomProgram(random: Random): Program {
  const inputs = { left: randomRows(random), right: randomRows(random) };
  const scope = scopeOf(inputs);
  const startsAwkward = random.chance(0.6);
  const broadcastsOf = new Map<string, string[]>();
  const statements: Statement[] = [];
  /** Datasets that are not exact can only be outputs, so they stay out of the scope. */
  const datasets: string[] = [];
  for (const length = random.between(2, 9); statements.length < length; ) {
    const name = `x${statements.length + 1}`;
    const variables = [...scope.keys()];
    const parent = random.chance(0.65) ? variables[variables.length - 1] : random.pick(variables);
    const draw = new Draw(random, scope, parent, [...(broadcastsOf.get(parent) ?? [])], writeChain);
    const statementOf = (source: string): Statement => ({
      name,
      parent,
      source,
      columns: [...draw.chosen],
      entries: draw.entries,
    });
    let source: string | undefined;
    try {
      const onBroadcast = scope.get(parent) instanceof Shared;
      if (statements.length === 0 && startsAwkward) source = writeAwkwardColumns(draw);
      else source = onBroadcast ? writeStep(draw, BROADCAST_STEPS, 'Broadcast.') : writeStep(draw, DATASET_STEPS);
      const result = interpret(source, scope);
      // Steps on no rows say little, so most of those are drawn again.
      if (result instanceof Table && result.rows.length === 0 && random.chance(0.7)) continue;
      statements.push(statementOf(source));
      if (result instanceof Table) datasets.push(name);
      if (result instanceof Shared || result.isExact) scope.set(name, result);
      broadcastsOf.set(name, result instanceof Table && !/\.toRows\(/.test(source) ? draw.broadcasts : []);
    } catch (error) {
      if (!(error instanceof Refused || error instanceof Unspecified)) throw error;
      if (error instanceof Refused && source && random.chance(0.15))
        return { inputs, statements: [...statements, statementOf(source)], outputs: [name] };
    }
  }
  return withOutputs(random, { inputs, statements, outputs: datasets }, scope);
}

/** Every statement leads to an output. Some outputs keep few columns, so that the planner drops the others early. */
function withOutputs(random: Random, { inputs, statements, outputs: datasets }: Program, scope: Scope): Program {
  const isUsed = (name: string): boolean => statements.some(({ source }) => new RegExp(`\\b${name}\\b`).test(source));
  const all = [...statements];
  const outputs = statements
    .filter(({ name }) => !isUsed(name) || (datasets.includes(name) && random.chance(0.2)))
    .map(({ name: parent }) => {
      const value = scope.get(parent);
      const columns =
        value instanceof Table && random.chance(0.3) ? value.columns.filter(() => random.chance(0.4)) : [];
      if (!(value instanceof Shared) && columns.length === 0) return parent;
      const step =
        value instanceof Shared
          ? `toRows((value) => [{ value: ${isPlain(value.value) ? 'value' : 'show(value)'} }])`
          : `select(${columns.map(quote)})`;
      all.push({ name: `${parent}Out`, parent, source: `${parent}.${step}`, columns, entries: [] });
      return `${parent}Out`;
    });
  return { inputs, statements: all, outputs };
}
