// Writes the functions of a random job, in the many forms that the planner's reading of source must get right.
import { type Draw, literal, property, quote } from './draw.js';

/** Marks a function that a variant of the job may hide behind a wrapper. */
export function hideable(source: string): string {
  return `«${source}»`;
}

/** The source that gives a column of the row. The row itself is `row`. */
type Read = (column: string) => string;

export function member(object: string, column: string): string {
  return /^[a-z_]\w*$/.test(column) ? `${object}.${column}` : `${object}[${quote(column)}]`;
}

export function expression(draw: Draw, read: Read): string {
  const cell = (): string => read(draw.column());
  const awkward = (): string => `choose(${cell()}, [${draw.values().join(', ')}])`;
  if (draw.broadcasts.length > 0 && draw.random.chance(0.4)) {
    const value = `${draw.pick(draw.broadcasts)}.value`;
    return draw.oneOf(
      () => value,
      () => `choose([${cell()}, ${value}], [${draw.values().join(', ')}])`,
    );
  }
  return draw.oneOf(cell, cell, awkward, awkward, awkward, () =>
    draw.oneOf(
      () => draw.pick(draw.values()),
      () => `number(${cell()}) ${draw.pick(['* -1', '/ 0', '% 3', '/ 4'])}`,
      () => `new Date(number(${cell()}))`,
      () => `(${cell()} ?? ${cell()})`,
      () => `(${condition(draw, read)} ? ${cell()} : ${awkward()})`,
      () => `[${cell()}, ${cell()}]`,
      () => `({ inner: ${cell()} })`,
      () => `typeof ${cell()}`,
      () => `same(${cell()})`,
      () => `get(row, ${quote(draw.column())})`,
      () => `row[same(${quote(draw.column())})]`,
      () => `[{ other: ${cell()} }].map((row) => row.other)[0]`,
      () => 'digest(row)',
      // Which columns a row lists is specified only where they are known.
      () => (draw.table.open ? 'digest({ ...row })' : draw.pick(['row', 'Object.keys(row)'])),
    ),
  );
}

export function condition(draw: Draw, read: Read): string {
  return draw.oneOf(
    () => `choose(${read(draw.column())}, [true, false, true])`,
    () => `${read(draw.column())} !== null`,
    () => `!(number(${read(draw.column())}) > 1)`,
    () => 'digest(row) % 3 > 0',
    () => `choose(${expression(draw, read)}, [1, 0, "yes", null, {}])`,
  );
}

function fields(draw: Draw, read: Read, least = 1): string[] {
  return draw.names(least, 3).map((name) => `${property(name)}: ${expression(draw, read)}`);
}

/** A name to put before `...row`. Whether a row lists a column that it lacks is not specified, so it is none of those. */
function overridable(draw: Draw): string {
  const { open, columns, rows } = draw.table;
  if (!open) return draw.pick([draw.column(), ...draw.names(1, 1)]);
  return draw.pick([`${draw.parent}Default`, ...columns.filter((name) => rows.every((row) => row[name] !== null))]);
}

/** An expression for a new row. */
export function newRow(draw: Draw, read: Read): string {
  const copies = (): string[] => draw.columns(1, 4).map((column) => `${property(column)}: ${read(column)}`);
  const plain = (): string =>
    draw.oneOf(
      () => `({ ${[...copies(), ...fields(draw, read, 0)].join(', ')} })`,
      () => `({ ${fields(draw, read).join(', ')} })`,
      () => `({ ...row, ${fields(draw, read, 0).join(', ')} })`,
      () => `({ ${property(overridable(draw))}: ${expression(draw, read)}, ...row })`,
    );
  const twoShapes = (): string => `(${condition(draw, read)} ? ${plain()} : ${plain()})`;
  return draw.oneOf(plain, plain, twoShapes, () =>
    draw.oneOf(
      () => `same(${twoShapes()})`,
      () => `bare(${plain()})`,
      () => `(${condition(draw, read)} ? row : ${plain()})`,
      () => `({ ${copies().join(', ')}, ...(${condition(draw, read)} && ${plain()}) })`,
      () => `({ ...row, [same(${quote(draw.names(1, 1)[0])})]: ${expression(draw, read)} })`,
      () => 'row',
    ),
  );
}

/** A statement that changes the row in place. */
export function mutation(draw: Draw): string {
  const target = (): string => member('row', draw.column());
  return draw.oneOf(
    () => `${target()} = choose(${target()}, [${draw.values().join(', ')}]);`,
    () => `[${target()}, ${target()}] = [${target()}, ${target()}];`,
    () => `${target()} ??= ${draw.pick(draw.values())};`,
    () => `Object.assign(row, { added: ${target()} });`,
    () => `row.added = ${target()};`,
  );
}

/** A function of a row. `write` gives its body, as statements. */
function rowFunction(draw: Draw, write: (read: Read) => string): string {
  const destructures = draw.random.chance(0.3);
  const bound: string[] = [];
  const body = write((column) => {
    if (!destructures) return draw.pick([member('row', column), member('row', column), `row?.[${quote(column)}]`]);
    if (!bound.includes(column)) bound.push(column);
    return `v${bound.indexOf(column)}`;
  });
  const bindings = bound.map((column, index) => `${property(column)}: v${index}${draw.pick(['', '', ' = "unset"'])}`);
  const pattern = `{ ${bindings.join(', ')} }`;
  const inParameter = destructures && !/\brow\b/.test(body);
  const parameter = inParameter ? pattern : 'row';
  const block = destructures && !inParameter ? `const ${pattern} = row; ${body}` : body;
  if (/\byield\b/.test(block)) return hideable(`function* (${parameter}) { ${block} }`);
  const arrow = `(${parameter}) => ${/^return ([^;]*);$/.exec(block)?.[1] ?? `{ ${block} }`}`;
  const rarer = [
    `function (${parameter}) { ${block} }`,
    `({ method(${parameter}) { ${block} } }).method`,
    `function () { const ${parameter} = arguments[0]; ${block} }`,
    `(given) => { const ${parameter} = given; ${block} }`,
  ];
  return hideable(draw.random.chance(0.7) ? arrow : draw.pick(rarer));
}

/** A function that returns what `write` gives. Some change their row first, which no other function may see. */
export function valueFunction(draw: Draw, write: typeof expression): string {
  return rowFunction(draw, (read) => {
    const before = draw.random.chance(0.15) ? `${mutation(draw)} ` : '';
    return `${before}return ${write(draw, read)};`;
  });
}

export function mapFunction(draw: Draw): string {
  if (draw.random.chance(0.05))
    return hideable(`({ ${property(draw.column())}: v, ...rest }) => ({ ...rest, moved: v })`);
  return rowFunction(draw, (read) =>
    draw.random.chance(0.6)
      ? `return ${newRow(draw, read)};`
      : draw.oneOf(
          () => `if (${condition(draw, read)}) return ${newRow(draw, read)}; return ${newRow(draw, read)};`,
          () => `${mutation(draw)} return ${draw.pick(['row', newRow(draw, read)])};`,
          () => `if (${condition(draw, read)}) delete ${member('row', draw.column())}; return row;`,
          () => `const out = ${newRow(draw, read)}; out.added = ${read(draw.column())}; return out;`,
        ),
  );
}

export function flatMapFunction(draw: Draw): string {
  return rowFunction(draw, (read) => {
    const row = (): string => newRow(draw, read);
    return draw.oneOf(
      () => `return [${row()}, ${row()}];`,
      () => `return ${condition(draw, read)} ? [${row()}] : [];`,
      () => `return [${draw.values().join(', ')}].map((item) => ({ ...row, item }));`,
      () => `return [1, 2].flatMap((part) => (part > 1 ? [${row()}] : [{ part }]));`,
      () => `return new Set([${row()}]);`,
      () => `if (${condition(draw, read)}) yield ${row()}; yield ${row()};`,
      () => `yield* [${row()}]; ${mutation(draw)} yield ${row()};`,
      () => `for (const part of [1, 2]) { row.part = part; yield ${draw.pick(['row', '{ ...row }'])}; }`,
    );
  });
}

/** A function of a group's rows and its key. */
export function groupFunction(draw: Draw, keys: string[]): string {
  const rows = draw.pick(['rows', 'sorted(rows)']);
  const read: Read = (column) => member('row', column);
  const key = keys.map((column): [string, string] => [column, member('key', column)]);
  return hideable(
    draw.oneOf(
      () => `(rows) => ${rows}`,
      () => `(rows) => ${rows}.slice(0, 2)`,
      () => `(rows) => ${rows}.reverse()`,
      () => `(rows) => ${rows}.map((row) => ${newRow(draw, read)})`,
      () => `(rows) => ${rows}.map((row, place) => ({ ...row, place }))`,
      () => `(rows, key) => [{ ...key, size: rows.length }]`,
      () =>
        `(rows) => rows.slice(1).map((row, at) => ({ now: ${expression(draw, read)}, before: ${member('rows[at]', draw.column())} }))`,
      () =>
        `function* (rows) { let row; for (const each of rows) { if (row) yield { seen: ${expression(draw, read)} }; row = each; } }`,
      () => `(rows, key) => [${literal([...key, ['all', `${rows}.map((row) => ${read(draw.column())})`]])}]`,
      () => `function* (rows) { for (const row of ${rows}) { ${mutation(draw)} yield row; } }`,
    ),
  );
}
