import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { fuzzPipeline } from '../../scripts/fuzz/pipeline-fuzz.js';
import { BROADCAST_STEPS } from '../../scripts/fuzz/pipelines/broadcast-steps.js';
import { DATASET_STEPS } from '../../scripts/fuzz/pipelines/interpreter.js';
import { REDUCERS } from '../../scripts/fuzz/pipelines/reducers.js';
import * as millrace from '../../src/index.js';
import { METHODS } from '../../src/operators/registry.js';
import { root } from '../support/cli.js';
import { folder } from '../support/scratch.js';

const SEEDS = 70;
const read = (path) => readFileSync(join(root, path), 'utf8');
const namesOf = (table) => Object.keys(table).sort();

test('every method and every reducer has an entry in the tables of scripts/fuzz/pipelines', () => {
  const [broadcast] = /interface Broadcast<.*?\n}/s.exec(read('src/api/dataset-types.ts'));
  const broadcastMethods = [...broadcast.matchAll(/^ {2}(\w+)[<(]/gm)].map(([, name]) => name);
  const reducers = [...read('src/index.ts').matchAll(/{([^}]*)} from '.\/operators\/reducers\//g)]
    .flatMap(([, names]) => names.match(/\w+/g))
    .filter((name) => name in millrace);
  expect(namesOf(DATASET_STEPS)).toEqual(namesOf(METHODS));
  expect(namesOf(BROADCAST_STEPS)).toEqual(broadcastMethods.sort());
  expect(namesOf(REDUCERS)).toEqual(reducers.sort());
});

test('random pipelines give what plain arrays do, however they are written and cut', async () => {
  const path = folder();
  const untried = new Set([
    ...namesOf(DATASET_STEPS),
    ...namesOf(BROADCAST_STEPS).map((name) => `Broadcast.${name}`),
    ...namesOf(REDUCERS).map((name) => `${name}()`),
  ]);
  const outcomes = [];
  // It goes on until each entry has been compared: one whose calls were all thrown away would test nothing.
  for (let seed = 1; seed <= SEEDS || (untried.size > 0 && seed <= 10 * SEEDS); seed++) {
    const { outcome, entries } = await fuzzPipeline(seed, path);
    outcomes.push(outcome);
    if (outcome === 'same rows') for (const entry of entries) untried.delete(entry);
  }
  expect([...untried]).toEqual([]);
  expect(outcomes.filter((outcome) => outcome === 'same rows').length).toBeGreaterThan(outcomes.length * 0.8);
});
