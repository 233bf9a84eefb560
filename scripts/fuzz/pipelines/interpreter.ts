// Runs a job's source on plain arrays. The source is the very text that the engine gets.
import { BROADCAST_STEPS, SHARING_STEPS } from './broadcast-steps.js';
import { PlainType, TYPE_NAMES } from './casts.js';
import type { Scope } from './draw.js';
import { HELPERS } from './helpers.js';
import { ITERATE } from './iterate.js';
import { WINDOW_FUNCTIONS } from './over-step.js';
import { plainReducer } from './plain-reducer.js';
import { REDUCERS } from './reducers.js';
import { ROW_STEPS } from './row-steps.js';
import { SHUFFLE_STEPS } from './shuffle-steps.js';
import type { Step } from './step.js';
import { Shared, Table } from './table.js';
import { assume } from './verdicts.js';

export const DATASET_STEPS: Record<string, Step> = {
  ...ROW_STEPS,
  ...SHUFFLE_STEPS,
  ...SHARING_STEPS,
  iterate: ITERATE,
};

const LIBRARY = {
  ...Object.fromEntries(Object.entries(REDUCERS).map(([name, { plain }]) => [name, plainReducer(plain)])),
  ...WINDOW_FUNCTIONS,
  ...Object.fromEntries(TYPE_NAMES.map((name) => [name, () => new PlainType(name)])),
};

/** The names that a job takes from `millrace`. */
export const IMPORTS = Object.keys(LIBRARY);

function addMethods(prototype: object, steps: Record<string, Step<never>>): void {
  for (const [name, { plain }] of Object.entries(steps)) {
    Object.defineProperty(prototype, name, {
      value(this: never, ...args: never[]): Table | Shared {
        assume(
          [this, ...args].every((each: unknown) => !(each instanceof Table) || each.isExact),
          'the values are exact',
        );
        return plain(this, ...args);
      },
    });
  }
}

addMethods(Table.prototype, DATASET_STEPS);
addMethods(Shared.prototype, BROADCAST_STEPS);

export function evaluate(source: string, variables: Record<string, unknown>): unknown {
  const all = { ...HELPERS, ...variables };
  return new Function(...Object.keys(all), `'use strict'; ${source}`)(...Object.values(all));
}

export function interpret(source: string, scope: Scope): Table | Shared {
  return evaluate(`return ${source.replace(/[«»]/g, '')};`, { ...LIBRARY, ...Object.fromEntries(scope) }) as
    | Table
    | Shared;
}
