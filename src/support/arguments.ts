// Job files run without a type check, so the public functions check what they are given.
import { MillraceError } from './errors.js';
import { describeValue } from './values.js';
import { listed, quoted } from './wording.js';

/** What an argument or an option must be. */
export interface Expected {
  /** As it follows "needs". */
  readonly words: string;
  test(value: unknown): boolean;
}

type Blame = MillraceError['kind'];

export function wrongArgument(method: string, needed: string, value: unknown, blame: Blame = 'job'): MillraceError {
  return new MillraceError(blame, `${method}() needs ${needed}, but got ${describeValue(value)}.`);
}

/** An object that is read by its fields, unlike a list, a `Map` or a promise. It may be an instance of a class. */
export function hasFields(value: unknown): value is Record<string, unknown> {
  return ['[object Object]', '[object Module]'].includes(Object.prototype.toString.call(value));
}

export const TEXT: Expected = { words: 'text', test: (value) => typeof value === 'string' };
export const BOOLEAN: Expected = {
  words: 'true or false',
  test: (value) => typeof value === 'boolean' || value === 0 || value === 1,
};
export const OBJECT: Expected = { words: 'an object', test: hasFields };
export const FUNCTION: Expected = { words: 'a function', test: (value) => typeof value === 'function' };

export const SYNC_FUNCTION: Expected = {
  words: 'a function that is not async',
  test: (value) => typeof value === 'function' && !value.constructor?.name.startsWith('Async'),
};

/** Text that spells a number counts, as from an environment variable. */
export const NUMBER: Expected = {
  words: 'a number',
  test: (value) =>
    (typeof value === 'number' || (typeof value === 'string' && value.trim() !== '')) && !Number.isNaN(Number(value)),
};

export function among(choices: readonly string[]): Expected {
  return { words: `one of ${listed(choices)}`, test: (value) => choices.includes(value as string) };
}

export function isListOf(value: unknown, { test }: Expected): boolean {
  return Array.isArray(value) && Array.from(value).every(test);
}

/** Checks the `fields` of an object of options, and gives those that are set. Null leaves an option unset. */
export function checkOptions<Options extends object>(
  method: string,
  options: Options,
  fields: { readonly [Name in keyof Options]?: Expected },
  { blame, path = '' }: { blame?: Blame /** Where nested options lie, such as `read.`. */; path?: string } = {},
): Options {
  if (!hasFields(options))
    throw wrongArgument(
      method,
      `an object with fields such as ${listed(Object.keys(fields).slice(0, 3))}`,
      options,
      blame,
    );
  const set = Object.entries(fields as Record<string, Expected>).flatMap(([name, { words, test }]) => {
    const value = options[name];
    if (value === undefined || value === null) return [];
    if (!test(value)) throw wrongArgument(method, `${words} as ${quoted(path + name)}`, value, blame);
    return [[name, value]];
  });
  return Object.fromEntries(set);
}
