// Works out the columns of every step, and refuses a job that names one that is not there.
import { REST } from '../../data/codec/rows.js';
import { type GraphNode, type NodeOf, stateColumns } from '../../operators/contract/graph.js';
import type { Schema, SchemaColumn } from '../../operators/contract/plan.js';
import type { ReducerDefinition, TypeName } from '../../operators/reducers/reducer.js';
import { MillraceError } from '../../support/errors.js';
import { listed, quoted, suggestion } from '../../support/wording.js';
import { FunctionSource } from './function-source.js';

export interface Shape {
  readonly schema: Schema;
  /** The columns that each of the node's functions gets. */
  readonly reads?: string[][];
  /** Output columns that are input columns unchanged. */
  readonly copies?: Map<string, string>;
  /** For an aggregate: its keys, and the type of each reducer's column. */
  readonly keys?: string[];
  readonly types?: (TypeName | undefined)[];
}

export function namesOf(schema: Schema): string[] {
  return schema.map((column) => column.name);
}

export function isOpen(schema: Schema): boolean {
  return schema[0]?.name === REST;
}

function mistake(node: GraphNode, problem: string): MillraceError {
  const error = new MillraceError('job', `${node.label}() ${problem}`);
  error.stack = node.site.stack;
  return error;
}

function find(node: GraphNode, schema: Schema, name: string): SchemaColumn {
  const column = schema.find((each) => each.name === name);
  if (column || isOpen(schema)) return column ?? { name };
  throw mistake(
    node,
    `uses the column ${quoted(name)}, which its rows do not have. ${suggestion(name, namesOf(schema))}`,
  );
}

function requireClosed(node: GraphNode, schema: Schema): void {
  if (isOpen(schema))
    throw mistake(node, 'needs to know the columns that a function before it returns. Name them with select().');
}

function withColumn(schema: Schema, column: SchemaColumn): Schema {
  const replaced = schema.map((each) => (each.name === column.name ? column : each));
  return replaced.includes(column) ? replaced : [...schema, column];
}

function readsOf(node: GraphNode, source: FunctionSource, schema: Schema, wholeRows: boolean): string[] {
  const all = namesOf(schema);
  if (isOpen(schema)) return all;
  const named = source.use.named.filter((name) => all.includes(name) || !(name in Object.prototype));
  for (const name of named) find(node, schema, name);
  const whole = wholeRows || source.use.whole || named.length < source.use.named.length;
  return whole ? all : all.filter((name) => named.includes(name));
}

/** A column has a type only if every kind of returned row copies it from the same input column. */
function returnedShape(source: FunctionSource, input: Schema, many: boolean): Shape {
  const rows = source.returnedRows(many);
  if (!rows || (isOpen(input) && rows.flat().some((field) => 'spread' in field))) return { schema: [{ name: REST }] };
  const kinds = rows.map(
    (fields) =>
      new Map(
        fields.flatMap((field): [string, string | undefined][] =>
          'spread' in field ? input.map(({ name }) => [name, name]) : [[field.name, field.copies]],
        ),
      ),
  );
  const copies = new Map<string, string>();
  const schema = [...new Set(kinds.flatMap((kind) => [...kind.keys()]))].map((name) => {
    const copied = input.find((column) => kinds.every((kind) => kind.get(name) === column.name));
    if (copied) copies.set(name, copied.name);
    return { name, type: copied?.type };
  });
  return { schema, copies };
}

function reducerType(node: GraphNode, reducer: ReducerDefinition, input: Schema): TypeName | undefined {
  const columns = reducer.columns.map((name) => find(node, input, name));
  for (const { name, type } of columns) {
    if (!type || !reducer.accepts || reducer.accepts.includes(type)) continue;
    throw mistake(node, `cannot take the ${reducer.name} of ${quoted(name)}, which is a ${type}() column.`);
  }
  return columns[0]?.type;
}

function aggregateShape(node: NodeOf<'aggregate'>, input: Schema, wholeRows: boolean): Shape {
  if (node.keys === 'all') requireClosed(node, input);
  const keys = node.keys === 'all' ? input : node.keys.map((name) => find(node, input, name));
  // The type of a reducer's column travels on the first column of its state.
  const types = node.reducers.map(([, reducer], index) =>
    node.takes === 'rows' ? reducerType(node, reducer, input) : find(node, input, stateColumns(index, reducer)[0]).type,
  );
  const reads = node.reducers.map(([, reducer], index) => {
    if (node.takes === 'states') return stateColumns(index, reducer);
    return reducer.addRow
      ? readsOf(node, new FunctionSource(reducer.addRow, 1), input, wholeRows)
      : [...reducer.columns];
  });
  const values = node.reducers.flatMap(([name, reducer], index) =>
    node.gives === 'states'
      ? stateColumns(index, reducer).map((state) => ({ name: state, type: types[index] }))
      : [{ name, type: reducer.resultType === 'same' ? types[index] : reducer.resultType }],
  );
  return { schema: [...keys, ...values], reads, keys: namesOf(keys), types };
}

const KINDS: Record<TypeName, string> = {
  text: 'text',
  int: 'number',
  float: 'number',
  timestamp: 'number',
  bigint: 'bigint',
  bool: 'bool',
};

function joinShape(node: NodeOf<'join'>, left: Schema, right: Schema): Shape {
  requireClosed(node, left);
  requireClosed(node, right);
  for (const key of node.keys) {
    const [a, b] = [left, right].map((schema) => find(node, schema, key).type);
    if (a && b && KINDS[a] !== KINDS[b])
      throw mistake(node, `cannot match ${quoted(key)}: it is ${a}() on one side and ${b}() on the other.`);
  }
  const added = right.filter(({ name }) => !node.keys.includes(name));
  const shared = namesOf(added).filter((name) => namesOf(left).includes(name));
  if (shared.length > 0)
    throw mistake(node, `finds ${listed(shared)} on both sides. Use rename() or select() on one of them.`);
  return { schema: [...left, ...added] };
}

function unionShape(node: GraphNode, [first, ...others]: Schema[]): Shape {
  for (const other of others) {
    if (isOpen(first) !== isOpen(other)) requireClosed(node, isOpen(first) ? first : other);
    const [a, b] = [namesOf(first), namesOf(other)];
    const odd = [...a, ...b].filter((name) => !a.includes(name) || !b.includes(name));
    if (odd.length > 0) throw mistake(node, `needs the same columns on every side, but only some have ${listed(odd)}.`);
  }
  return {
    schema: first.map(({ name, type }) => ({
      name,
      type: others.every((other) => find(node, other, name).type === type) ? type : undefined,
    })),
  };
}

function refuseSiblings(node: NodeOf<'derive'>, reader: string, source: FunctionSource, input: Schema): void {
  const isNew = (name: string): boolean => name !== reader && !isOpen(input) && !namesOf(input).includes(name);
  const sibling = node.columns.find(([name]) => isNew(name) && source.use.named.includes(name))?.[0];
  if (sibling === undefined) return;
  throw mistake(
    node,
    `cannot read ${quoted(sibling)} in the step that adds it. Derive ${quoted(reader)} in a second derive().`,
  );
}

function deriveShape(node: NodeOf<'derive'>, input: Schema, wholeRows: boolean): Shape {
  const copies = new Map<string, string>();
  let schema = input;
  const reads = node.columns.map(([name, fn]) => {
    const source = new FunctionSource(fn, 0);
    refuseSiblings(node, name, source, input);
    const copied = input.find((column) => column.name === source.copiedColumn());
    if (copied) copies.set(name, copied.name);
    schema = withColumn(schema, { name, type: copied?.type });
    return readsOf(node, source, input, wholeRows);
  });
  return { schema, reads, copies };
}

/** With `wholeRows`, functions get every column even where they use few, as someone in a debugger expects. */
export function shapeOf(node: GraphNode, inputs: Schema[], wholeRows: boolean): Shape {
  const [input = []] = inputs;
  switch (node.op) {
    case 'scan':
      return { schema: node.columns.map(({ name, type }) => ({ name, type })) };
    case 'single':
    case 'using':
    case 'take':
      return { schema: input };
    case 'round':
      if (node.loop.by !== undefined) find(node, input, node.loop.by);
      return { schema: input };
    case 'filter':
      return { schema: input, reads: [readsOf(node, new FunctionSource(node.fn, 0), input, wholeRows)] };
    case 'split': {
      const { type = 'text' } = find(node, input, node.column);
      if (type !== 'text') throw mistake(node, `needs text in ${quoted(node.column)}, which is a ${type}() column.`);
      return { schema: withColumn(input, { name: node.column, type }) };
    }
    case 'dropNulls':
      for (const name of node.columns) find(node, input, name);
      return { schema: input };
    case 'derive':
      return deriveShape(node, input, wholeRows);
    case 'map':
    case 'flatMap': {
      const source = new FunctionSource(node.fn, 'argument' in node ? undefined : 0);
      return {
        ...returnedShape(source, input, node.op === 'flatMap'),
        reads: [readsOf(node, source, input, wholeRows)],
      };
    }
    case 'select':
      return { schema: node.columns.map((name) => find(node, input, name)) };
    case 'rename': {
      requireClosed(node, input);
      for (const name of node.names.keys()) find(node, input, name);
      const schema = input.map(({ name, type }) => ({ name: node.names.get(name) ?? name, type }));
      const twice = namesOf(schema).find((name, index, names) => names.indexOf(name) < index);
      if (twice !== undefined) throw mistake(node, `would give two columns named ${quoted(twice)}.`);
      return { schema };
    }
    case 'window': {
      const { type = 'timestamp' } = find(node, input, node.time);
      if (KINDS[type] !== 'number')
        throw mistake(node, `needs times in ${quoted(node.time)}, which is a ${type}() column.`);
      return { schema: withColumn(input, { name: node.as, type }) };
    }
    case 'aggregate':
      return aggregateShape(node, input, wholeRows);
    case 'sort':
      for (const name of [...node.group, ...node.order.map((column) => column.name)]) find(node, input, name);
      if (node.mapGroup) return returnedShape(new FunctionSource(node.mapGroup), input, true);
      return { schema: node.rankAs === undefined ? input : withColumn(input, { name: node.rankAs, type: 'int' }) };
    case 'union':
      return unionShape(node, inputs);
    case 'join':
      return joinShape(node, input, inputs[1]);
  }
}
