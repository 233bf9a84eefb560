import { delimiter, join } from 'node:path';
import { expect, test } from 'vitest';
import { start } from '../support/cli.js';
import { project } from '../support/project.js';

const cwd = project({
  'mine.ts': `import { defineJob, param, text } from 'millrace';
    console.log('loading');
    export default defineJob({ name: 'mine', inputs: { log: { columns: { a: text() } } }, params: { gap: param.int() }, stages: ({ log }) => log });`,
  'readings.csv': '',
});

// An interactive bash reads these keys through readline, so words are split and inserted as they are for a user.
const CASES = [
  ['expl\t', 'explain'],
  ['run word-\t--work\t2', 'run word-count --workers 2'],
  ['run min\tread\t', 'run mine.ts readings.csv'],
  ['run failure-ranking --param t\t3', 'run failure-ranking --param top=3'],
  [
    'run --workers 2 vault-temperature --param stddev=p\t',
    'run --workers 2 vault-temperature --param stddev=population',
  ],
  ['run failure-ranking --param top=3 --format=pa\t', 'run failure-ranking --param top=3 --format=parquet'],
  ['run mine.ts --param \t5 --input \tread\t', 'run mine.ts --param gap=5 --input log=readings.csv'],
  ['explain word-count --format m\t', 'explain word-count --format mermaid'],
  ['generate meas\t', 'generate measurements'],
  ['run absent --param x\t', 'run absent --param x'],
];

test('bash completes commands, flags, jobs, params, choices and paths', async () => {
  const PATH = [join(cwd, 'node_modules/.bin'), process.env.PATH].join(delimiter);
  // Ctrl-A goes to the start of the completed line, so that it is echoed and not run.
  const input = ['source <(millrace completion bash)\n', ...CASES.map(([keys]) => `millrace ${keys}\x01echo \n`)].join(
    '',
  );
  const env = { PATH, HOME: cwd, TERM: 'dumb', INPUTRC: '/dev/null' };
  const { stdout } = await start('bash', ['--norc', '--noprofile', '-i'], { cwd, env, input, detached: true }).done;
  expect(stdout).toBe(CASES.map(([, line]) => `millrace ${line}\n`).join(''));
});
