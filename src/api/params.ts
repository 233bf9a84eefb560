import {
  checkOptions,
  type Expected,
  isListOf,
  NUMBER,
  SYNC_FUNCTION,
  TEXT,
  wrongArgument,
} from '../support/arguments.js';
import { MillraceError, messageOf } from '../support/errors.js';
import { type GivenItem, type GivenParam, isGivenItem, isGivenParam } from '../support/given-param.js';
import { listed, quoted, suggestion } from '../support/wording.js';

declare const valueType: unique symbol;

/** A job's parameter: how to read its text, and what to do without one. */
export interface Param<Value> {
  readonly [valueType]: Value;
  /** @internal Reads the value, or throws an error that says what was expected. */
  parse(text: string): Value;
  /** @internal */
  readonly kind: string;
  /** @internal */
  readonly help?: string;
  /** @internal Absent if the parameter is required. */
  readonly defaultText?: string;
  /** @internal For a list: its default, whose items may hold commas. */
  readonly defaultItems?: readonly GivenItem[];
  /** @internal For a list: reads one item. */
  readonly item?: Param<unknown>;
}

export type Params = Record<string, Param<unknown>>;

export type ValuesOf<P extends Params> = { [Name in keyof P]: P[Name] extends Param<infer Value> ? Value : never };

interface ParamOptions<Default> {
  /** Without a default, the parameter is required. */
  default?: Default;
  /** A few words for `--help`. */
  help?: string;
}

interface NumberOptions extends ParamOptions<number> {
  min?: number;
  max?: number;
}

const ONE_VALUE: Expected = { words: 'text, a number or a boolean', test: isGivenItem };
const VALUES: Expected = { words: 'text, a number, a boolean or a list of them', test: isGivenParam };

/** A default is read as a given value is, when the job runs. Null would be read as the text "null". */
function checkParamOptions(method: string, options: ParamOptions<unknown>, expected = ONE_VALUE): void {
  checkOptions(`param.${method}`, options, { default: expected, help: TEXT });
  if (options.default === null && method !== 'parsed')
    throw wrongArgument(`param.${method}`, `${expected.words} as "default"`, null);
}

function define<Value>(kind: string, options: ParamOptions<unknown>, parse: (text: string) => Value): Param<Value> {
  return {
    kind,
    parse,
    help: options.help ?? undefined,
    defaultText: options.default === undefined ? undefined : String(options.default),
  } as Param<Value>;
}

function number(
  kind: string,
  noun: string,
  isValid: (value: number) => boolean,
  options: NumberOptions,
): Param<number> {
  checkParamOptions(kind, options, NUMBER);
  const { min = -Infinity, max = Infinity } = checkOptions(`param.${kind}`, options, { min: NUMBER, max: NUMBER });
  const bounds = [min > -Infinity ? `at least ${min}` : '', max < Infinity ? `at most ${max}` : ''].filter(Boolean);
  return define(kind, options, (text) => {
    const value = text.trim() === '' ? Number.NaN : Number(text);
    if (isValid(value) && value >= min && value <= max) return value;
    throw new Error(`expected ${noun}${bounds.length > 0 ? ` of ${bounds.join(' and ')}` : ''}`);
  });
}

/** The kinds of parameter that a job can declare. They are set with `--param NAME=VALUE`. */
export const param = {
  /** A whole number. */
  int(options: NumberOptions = {}): Param<number> {
    return number('int', 'a whole number', Number.isSafeInteger, options);
  },

  /** A finite number. */
  float(options: NumberOptions = {}): Param<number> {
    return number('float', 'a number', Number.isFinite, options);
  },

  /** Any text. */
  text(options: ParamOptions<string> = {}): Param<string> {
    checkParamOptions('text', options);
    return define('text', options, (text) => text);
  },

  /** `true` or `false`. */
  bool(options: ParamOptions<boolean> = {}): Param<boolean> {
    checkParamOptions('bool', options);
    const choice = param.choice(['true', 'false']);
    return define(choice.kind, options, (text) => choice.parse(text.toLowerCase()) === 'true');
  },

  /** One of the given words. */
  choice<const Choice extends string>(
    choices: readonly Choice[],
    options: ParamOptions<NoInfer<Choice>> = {},
  ): Param<Choice> {
    if (!isListOf(choices, TEXT) || choices.length === 0)
      throw wrongArgument('param.choice', "one or more words, as in ['day', 'week']", choices);
    checkParamOptions('choice', options);
    return define(choices.join('|'), options, (text) => {
      if (choices.includes(text as Choice)) return text as Choice;
      throw new Error(`expected one of ${listed(choices)}`);
    });
  },

  /** Items of another kind, separated by commas. Empty text is the empty list. */
  list<Item>(item: Param<Item>, options: ParamOptions<readonly (string | number | boolean)[]> = {}): Param<Item[]> {
    if (typeof item?.parse !== 'function')
      throw wrongArgument('param.list', 'the kind of its items, such as param.int()', item);
    checkParamOptions('list', options, VALUES);
    const parse = (text: string): Item[] =>
      text.trim() === '' ? [] : text.split(',').map((part) => item.parse(part.trim()));
    return { ...define(`${item.kind},...`, options, parse), item, defaultItems: options.default };
  },

  /** Whatever `parse` makes of the text. If it throws, the user sees its message. */
  parsed<Value>(parse: (text: string) => Value, options: ParamOptions<string> = {}): Param<Value> {
    if (!SYNC_FUNCTION.test(parse)) throw wrongArgument('param.parsed', SYNC_FUNCTION.words, parse);
    checkParamOptions('parsed', options, VALUES);
    return define('text', options, (text) => parse(text));
  },
};

function resolveParam(name: string, declared: Param<unknown>, given: GivenParam | undefined): unknown {
  const value = given ?? declared.defaultItems ?? declared.defaultText;
  if (value === undefined) throw new MillraceError('usage', `The job needs --param ${name}=VALUE.`);
  try {
    const { item } = declared;
    return item && Array.isArray(value) ? value.map((part) => item.parse(String(part))) : declared.parse(String(value));
  } catch (error) {
    throw new MillraceError(
      'usage',
      `The param ${name} cannot be ${quoted(String(value))}: ${messageOf(error).replace(/\.$/, '')}.`,
    );
  }
}

/** @internal */
export function resolveParams(params: Params, given: Record<string, GivenParam>): Record<string, unknown> {
  for (const name of Object.keys(given)) {
    if (Object.hasOwn(params, name)) continue;
    throw new MillraceError('usage', `The job has no param ${quoted(name)}. ${suggestion(name, Object.keys(params))}`);
  }
  return Object.fromEntries(
    Object.entries(params).map(([name, declared]) => [
      name,
      resolveParam(name, declared, Object.hasOwn(given, name) ? given[name] : undefined),
    ]),
  );
}
