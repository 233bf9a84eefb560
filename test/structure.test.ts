import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { root } from './support/cli.js';

/** From the bottom up. */
const LAYERS = ['support', 'data', 'io', 'operators', 'api', 'engine', 'testing', 'cli', 'index.ts'];

const sources = readdirSync(join(root, 'src'), { recursive: true })
  .map(String)
  .filter((path) => path.endsWith('.ts'))
  .map((path) => ({ path, text: readFileSync(join(root, 'src', path), 'utf8') }));

test('imports point down the layers', () => {
  expect(readdirSync(join(root, 'src')).sort()).toEqual(LAYERS.toSorted());
  const layerOf = (path) => LAYERS.indexOf(path.split(/[/\\]/)[0]);
  const upward = sources.flatMap(({ path, text }) =>
    [...text.matchAll(/(?:from |import\()'(\.[^']*)'/g)]
      .map(([, target]) => join(dirname(path), target.replace(/js$/, 'ts')))
      .filter((target) => layerOf(target) > layerOf(path))
      .map((target) => `${path} imports ${target}`),
  );
  expect(upward).toEqual([]);
});

test('the planner, the driver and the task name no format, URL scheme or cluster', () => {
  const core = sources.filter(({ path }) => /^engine.(plan|driver|task)/.test(path));
  expect(core.length).toBeGreaterThan(15);
  const named = /csv|jsonl|json lines|parquet|avro|gzip|http|hdfs|s3:|kafka|spark/gi;
  expect(core.flatMap(({ path, text }) => text.match(named)?.map((word) => `${path}: ${word}`) ?? [])).toEqual([]);
});

test("a job file's copy of the library holds no code that runs or plans a step", () => {
  const library = readFileSync(join(root, 'dist/index.js'), 'utf8');
  expect(library).toContain('function defineJob(');
  expect(library).not.toMatch(/new Heap\(|Operator = |parseExpressionAt/);
});
