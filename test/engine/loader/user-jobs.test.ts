import { on, once } from 'node:events';
import { SourceMap } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { describe, expect, onTestFinished, test } from 'vitest';
import { execute } from '../../../src/engine/driver/execute.js';
import { count, defineJob, int, max } from '../../../src/index.js';
import { cliPath, millrace, start } from '../../support/cli.js';
import { connectDebugger } from '../../support/debugger.js';
import { project } from '../../support/project.js';
import { file, folder } from '../../support/scratch.js';

const jobSource = (top, fn) => `import { defineJob, int, text } from 'millrace';
${top}
export default defineJob({
  name: 'mine',
  inputs: { rows: { columns: { id: int(), tag: text() } } },
  stages: ({ rows }) =>
    rows.map((row): { value: unknown } => {
      ${fn}
    }),
});
`;
const ROWS = 'id,tag\n1,a\n2,b\n';

describe.each(['0', '2'])('with %s workers', (workers) => {
  const run = (files) =>
    millrace(['run', 'job.ts', 'in.csv', '--workers', workers], { cwd: folder({ 'in.csv': ROWS, ...files }) });

  test('a job imports its own files and npm packages', async () => {
    const imports = `import { own } from './lib/own.js'; import data from './data.json'; import old from './old.cjs';
      import esm from 'esm'; import { cjs } from 'cjs'; import { deep } from '@scope/typed/deep'; import { alias } from '#alias';`;
    const { stdout, stderr } = await run({
      'job.ts': jobSource(imports, 'return { value: [row.id, own, data.json, old, esm, cjs, deep, alias] };'),
      'package.json': '{ "imports": { "#alias": "./lib/alias.ts" } }',
      'lib/own.ts': `import { readFileSync } from 'node:fs';
        export const own: string = readFileSync(new URL('own.txt', import.meta.url), 'utf8');`,
      'lib/own.txt': 'own',
      'lib/alias.ts': 'enum Kind { alias }; export const alias = Kind[0];',
      'data.json': '{ "json": "json" }',
      'old.cjs': "module.exports = require('node:path').basename('/old') + require('cjs').cjs;",
      'node_modules/esm/package.json': '{ "type": "module", "exports": { "import": "./main.js" } }',
      'node_modules/esm/main.js': "export default await Promise.resolve('esm');",
      'node_modules/cjs/index.js': "exports.cjs = require('./' + 'name.json');",
      'node_modules/cjs/name.json': '"cjs"',
      'node_modules/@scope/typed/deep.ts': "export const deep: string = 'deep';",
    });
    const rest = 'own;json;oldcjs;esm;cjs;deep;alias';
    expect(stdout, stderr).toBe(`value\n1;${rest}\n2;${rest}\n`);
  });

  test('a job imports names from CommonJS that Node cannot see in its source', async () => {
    const { stdout, stderr } = await run({
      'job.ts': jobSource(
        "import whole, { twice } from 'umd'; import * as all from 'umd';",
        'return { value: twice(whole.twice(all.twice(row.id))) };',
      ),
      'node_modules/umd/index.js': '(function (library) { module.exports = library; })({ twice: (n) => 2 * n });',
    });
    expect(stdout, stderr).toBe('value\n8\n16\n');
  });

  test('what a job logs reaches standard error, even just before it throws', async () => {
    const logs = "console.log('log', row.id); console.error('error', row.id); process.stdout.write('raw\\n');";
    const fine = await run({ 'job.ts': jobSource("console.info('loaded');", `${logs} return { value: row.id };`) });
    expect(fine.stdout).toBe('value\n1\n2\n');
    expect(fine.stderr).toMatch(/^loaded\n.*log 1\nerror 1\nraw\nlog 2\n/s);
    const failed = await run({ 'job.ts': jobSource('', `${logs} throw new Error('no');`) });
    expect(failed.stderr).toMatch(/raw\nError: job\.ts, line 8: Error: no/);
  });
});

test('a missing package is named with the line that imports it', async () => {
  const cwd = folder({
    'in.csv': ROWS,
    'job.ts': jobSource("import absent from 'absent';", 'return { value: absent };'),
  });
  expect(await millrace(['run', 'job.ts', 'in.csv'], { cwd })).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/job\.ts, line 2: .*"absent"/),
  });
});

test('a job that is defined in the program that runs it gets one thread, and a warning', async () => {
  const cwd = project({
    'in.csv': ROWS,
    'main.js': `import { defineJob, int, runJob } from 'millrace';
      const job = defineJob({ name: 'mine', inputs: { rows: { columns: { id: int() } } }, stages: ({ rows }) => rows });
      const { outputs, stats, warnings } = await runJob(job, { inputs: { rows: 'in.csv' }, workers: 2 });
      console.log(outputs.result.length, stats.workers, warnings[0]);`,
  });
  const { stdout } = await start(process.execPath, ['main.js'], { cwd }).done;
  expect(stdout).toMatch(/^2 0 The job runs in one thread.*\n$/);
});

test('a debugger stops at a line of TypeScript, and sees the whole row', async () => {
  const cwd = folder({ 'in.csv': ROWS, 'job.ts': jobSource('type Unused = never;', 'return { value: row.id };') });
  const args = ['--inspect-brk=127.0.0.1:0', cliPath, 'run', 'job.ts', 'in.csv', '--workers', '0'];
  const { child, done } = start(process.execPath, args, { cwd });
  onTestFinished(() => void child.kill('SIGKILL'));
  const { events, call, close } = await connectDebugger(/ws:\S+/.exec(String(await once(child.stderr, 'data')))[0]);
  const pauses = on(events, 'Debugger.paused');
  await call('Debugger.enable');
  // As editors do, it pauses before each script with a source map, to set the breakpoints that fall in it.
  await call('Debugger.setInstrumentationBreakpoint', { instrumentation: 'beforeScriptWithSourceMapExecution' });
  await call('Runtime.runIfWaitingForDebugger');

  for await (const [{ data, hitBreakpoints, callFrames }] of pauses) {
    if (hitBreakpoints?.length) {
      const { callFrameId } = callFrames[0];
      const { result } = await call('Debugger.evaluateOnCallFrame', {
        callFrameId,
        expression: 'row',
        returnByValue: true,
      });
      expect(result.value).toEqual({ id: 1, tag: 'a' });
      break;
    }
    if (data?.url?.endsWith('job.mjs')) {
      const map = new SourceMap(JSON.parse(Buffer.from(data.sourceMapURL.split(',')[1], 'base64').toString()));
      const entries = Array.from({ length: 50 }, (_, line) => map.findEntry(line, 999));
      const { generatedLine, originalSource } = entries.find(({ originalLine }) => originalLine === 7);
      expect(fileURLToPath(new URL(originalSource, data.url))).toBe(join(cwd, 'job.ts'));
      await call('Debugger.setBreakpoint', { location: { scriptId: data.scriptId, lineNumber: generatedLine } });
    }
    await call('Debugger.resume');
  }
  close();
  expect(await done).toMatchObject({ code: 0, stdout: 'value\n1\n2\n' });
});

describe('--limit and --only', () => {
  const ids = (from, to) => `id\n${Array.from({ length: to - from }, (_, index) => `${from + index}\n`).join('')}`;
  const summary = (rows) => rows.reduceByKey([], { rows: count(), last: max('id') });
  const job = defineJob({
    name: 'test',
    inputs: { first: { columns: { id: int() } }, second: { columns: { id: int() } } },
    stages: ({ first, second }) => ({ first: summary(first), second: summary(second) }),
  });
  const run = async (inputs, options) =>
    (await execute(job, { inputs, workers: 0, partitionSize: 256, ...options })).outputs;
  const parts = folder({
    'a.csv': ids(0, 300),
    'b.csv.gz': gzipSync(ids(300, 600)),
    'c.jsonl': '{"id":600}\n{"id":601}\n',
  });

  test.each([0, 1, 299, 300, 301, 601, 9999])('read the first %i rows of the first input alone', async (limit) => {
    const rows = Math.min(limit, 602);
    expect(await run({ first: parts, second: parts }, { limit })).toEqual({
      first: [{ rows, last: rows === 0 ? null : rows - 1 }],
      second: [{ rows: 602, last: 601 }],
    });
  });

  test('do not see a bad row past the limit, or in an input that no chosen output needs', async () => {
    const bad = file(`${ids(0, 5)}x\n`);
    const inputs = { first: bad, second: bad };
    expect(await run(inputs, { limit: 5, only: ['first'] })).toEqual({ first: [{ rows: 5, last: 4 }] });
    await expect(run(inputs, { limit: 6, only: ['first'] })).rejects.toThrow('line 7');
    await expect(run(inputs, { only: ['frist'] })).rejects.toThrow('Did you mean "first"');
  });

  test.each([
    ['in.csv', 'id\n0\nx\n1\nx\n2\n'],
    ['in.jsonl', '{"id":0}\nx\n{"id":1}\nx\n{"id":2}\n'],
  ])('skip only the bad rows before the limit in %s', async (name, data) => {
    const inputs = { first: file(data, name), second: parts };
    const options = { inputs, workers: 0, only: ['first'], limit: 2 };
    expect((await execute(job, { ...options, onBadRow: 'skip' })).stats).toMatchObject({ rows: 2, badRows: 1 });
    await expect(execute(job, options)).rejects.toThrow(name);
  });

  test('stop reading a pipe that never ends', async () => {
    const script = `yes word | "$0" "$1" run word-count - --limit 3 --workers 2`;
    expect((await start('bash', ['-c', script, process.execPath, cliPath]).done).stdout).toBe('word,count\nword,3\n');
  });
});
