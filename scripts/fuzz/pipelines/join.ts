import { literal, quote } from './draw.js';
import { renamedTo } from './row-steps.js';
import type { Step } from './step.js';
import { MAX_ROWS, rowOf, Table } from './table.js';
import { keyText, kindOf, type Row } from './values.js';
import { assume, excuses, Refused } from './verdicts.js';

function checkKindsMeet(ours: unknown[], theirs: unknown[]): void {
  if (ours.length === 0 || theirs.length === 0) return void excuses.push(/cannot match/);
  const kinds = new Set(ours.map(kindOf));
  if (theirs.some((value) => kinds.has(kindOf(value)))) return;
  assume(![...ours, ...theirs].some(ArrayBuffer.isView), 'each key is of a specified kind');
  throw new Refused(/cannot match/);
}

/** Finds the rows of `side` whose `keys` equal another row's `otherKeys`. */
function partnersIn(side: Table, keys: string[], otherKeys: string[]): (row: Row) => Row[] {
  const keyOf = (row: Row, names: string[]): string => keyText(names.map((name) => row[name]));
  const groups = new Map(side.groups(keys).map(({ rows }) => [keyOf(rows[0], keys), rows]));
  return (row) => (otherKeys.some((key) => row[key] === null) ? [] : (groups.get(keyOf(row, otherKeys)) ?? []));
}

export const JOIN: Step = {
  weight: 4,
  write(draw) {
    const keys = draw.columns(1, 2);
    const otherKeys = draw.random.chance(0.5) ? keys : draw.names(keys.length, keys.length);
    const right = renamedTo(draw, draw.variable(Table), [
      ...otherKeys,
      ...draw.names(0, 2, [...draw.table.columns, ...otherKeys]),
    ]);
    const names = otherKeys === keys ? quote(keys) : literal(keys.map((key, index) => [key, quote(otherKeys[index])]));
    const how = draw.pick(['', '', ...['left', 'right', 'full', 'semi', 'anti'].map((kind) => `, { how: "${kind}" }`)]);
    return `${draw.closed()}.join(${right}, ${names}${how})`;
  },
  plain(left, right: Table, names: string[] | Record<string, string>, { how }: { how: string } = { how: 'inner' }) {
    const [keys, otherKeys] = Array.isArray(names) ? [names, names] : [Object.keys(names), Object.values(names)];
    // A key that contains itself is refused first.
    const [inRight, inLeft] = [partnersIn(right, otherKeys, keys), partnersIn(left, keys, otherKeys)];
    for (const [index, key] of keys.entries()) checkKindsMeet(left.values(key), right.values(otherKeys[index]));
    if (how === 'semi' || how === 'anti')
      return new Table(left.columns, [left.rows.filter((row) => inRight(row).length > 0 === (how === 'semi'))]);
    assume(left.rows.reduce((pairs, row) => pairs + inRight(row).length, 0) <= MAX_ROWS, 'the rows are few');
    const added = right.columns.filter((column) => !otherKeys.includes(column));
    const joined = (row?: Row, partner?: Row): Row => ({
      ...rowOf(left.columns, (column) =>
        keys.includes(column) && (how === 'right' || !row)
          ? partner?.[otherKeys[keys.indexOf(column)]]
          : (row?.[column] ?? null),
      ),
      ...rowOf(added, (column) => partner?.[column] ?? null),
    });
    const rows = [
      ...left.rows.flatMap((row) => inRight(row).map((partner) => joined(row, partner))),
      ...left.rows.filter((row) => /left|full/.test(how) && inRight(row).length === 0).map((row) => joined(row)),
      ...right.rows
        .filter((row) => /right|full/.test(how) && inLeft(row).length === 0)
        .map((row) => joined(undefined, row)),
    ];
    return new Table([...left.columns, ...added], [rows]);
  },
};
