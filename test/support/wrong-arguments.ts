// Every argument and option of every public function is given each of a set of values. Those that it does not take
// must be refused by name, and the others must not be.
import { expect, test } from 'vitest';
import { MillraceError } from '../../src/index.js';

const VALUES = {
  undefined: undefined,
  null: null,
  number: -1.5,
  text: 'odd',
  object: { odd: Symbol('odd') },
  bare: Object.create(null),
  array: [Symbol('odd')],
  function: () => 1,
  symbol: Symbol('odd'),
  map: new Map(),
};
export const UNSET = 'undefined null';
export const OPTIONS = 'undefined object bare';

export const each = (names, cases) => Object.fromEntries(names.split(' ').map((name) => [name, cases(name)]));

async function outcome(name, call, value) {
  try {
    await call(value);
    return 'taken';
  } catch (error) {
    if (!(error instanceof MillraceError)) return String(error);
    return new RegExp(`\\b${name}(: \\w+)?\\(\\)`).test(error.message) ? 'refused' : 'taken';
  }
}

/** A function's cases each have a position, a call with a value in that position, and the kinds that belong there. */
export function testWrongArguments(table, wrap = (call) => call) {
  test.each(Object.entries(table))('%s() refuses wrong arguments by name', async (name, cases) => {
    const mistakes = [];
    for (const [position, call, takes = ''] of cases) {
      for (const [kind, value] of Object.entries(VALUES)) {
        const found = await outcome(name, wrap(call), value);
        if (found !== (takes.split(' ').includes(kind) ? 'taken' : 'refused'))
          mistakes.push(`${position}, ${kind}: ${found}`);
      }
    }
    expect(mistakes).toEqual([]);
  });
}
