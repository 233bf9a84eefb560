import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { millrace, start } from '../support/cli.js';
import { project, typeCheck } from '../support/project.js';
import { contents, folder } from '../support/scratch.js';

const ODD_NAMES = [
  "it's",
  'say "hi"',
  'a\nb',
  '__proto__',
  '*/ x',
  '-down',
  '',
  '`$' + '{x}`',
  'back\\',
  'constructor',
  '7',
  'count',
  'a b',
  'a_b',
  '\u2028',
  '\0rest',
];
const line = (cells) => `${cells.map((cell) => `"${cell.replaceAll('"', '""')}"`)}\n`;

const CASES = {
  typed: [
    'id,city,at,price,ok,big\n1,Oslo,2024-01-31,1.5,true,9007199254740993\n2,Rome,,,no,1\n3,Rome,2024-02-01,2,no,1\n',
    'city,count\nRome,2\nOslo,1\n',
  ],
  headerless: ['1,x,2.5\n2,x,3.5\n', 'column2,count\nx,2\n'],
  numbers: ['a,b\n1,2\n3,4\n', 'count\n2\n'],
  odd: [line(ODD_NAMES) + line(ODD_NAMES.map(() => 'x')), "it's,count_2\nx,1\n", '--header'],
  minus: ['-name,n\nx,1\n', 'column1,count\nx,1\n'],
  proto: ['__proto__,n\nx,1\n', 'column1,count\nx,1\n'],
  repeats: ['a,a,b\nx,y,z\n', 'b,count\nz,1\n'],
  flags: ['junk\nname~n\nx~1\n', 'name,count\nx,1\n', '--delimiter', '~', '--skip-rows', '1'],
  json: ['{"n":1,"tags":["a"]}\n{"n":2}\n', 'tags,count\n"[""a""]",1\n,1\n'],
};

const cwd = project();

test.each(Object.entries(CASES))(
  'the job for the file "%s" runs by the printed command',
  async (name, [data, expected, ...flags]) => {
    writeFileSync(join(cwd, `${name} data`), data);
    const made = await millrace(['new', name, '--from', `${name} data`, ...flags], { cwd });
    expect(made.code, made.stderr).toBe(0);
    expect(made.stderr).toContain(`millrace test ${name}.test.ts`);
    const command = `node_modules/.bin/${/Run it: +(.*)/.exec(made.stderr)[1]} --workers 0`;
    const run = await start('bash', ['-c', command], { cwd }).done;
    expect(run.stdout, run.stderr).toBe(expected);
  },
);

test('those jobs and their tests type-check, and the tests pass', async () => {
  const imports = Object.keys(CASES).map((name) => `import './${name}.test.js';\n`);
  writeFileSync(join(cwd, 'all.ts'), imports.join(''));
  expect(await typeCheck(cwd)).toBe('');
  const { code, stdout } = await millrace(['test', 'all.ts'], { cwd });
  expect(stdout).toContain(`pass ${imports.length}`);
  expect(code).toBe(0);
});

test('a test fails with its own line, even where millrace is not installed', async () => {
  const bare = folder({ 'in.csv': 'a\nx\n' });
  await millrace(['new', 'jobs/mine.ts', '--from', 'in.csv'], { cwd: bare });
  const path = join(bare, 'jobs/mine.test.ts');
  writeFileSync(path, readFileSync(path, 'utf8').replace('count: 2', 'count: 9'));
  const { code, stdout } = await millrace(['test', path], { cwd: bare });
  expect(code).toBe(1);
  expect(stdout).toMatch(/mine\.test\.ts:13/);
});

test.each(['mine.ts', 'mine.test.ts'])('writes nothing if %s exists', async (name) => {
  const files = { 'in.csv': 'a\nx\n', [name]: 'precious' };
  const here = folder(files);
  const { code, stderr } = await millrace(['new', 'mine', '--from', 'in.csv'], { cwd: here });
  expect([code, stderr]).toEqual([2, expect.stringContaining(`${name} already exists`)]);
  expect(contents(here)).toEqual(files);
});

test.each([
  [['mine'], 2, '--from FILE'],
  [["a'b", '--from', 'empty.csv'], 2, 'cannot be named'],
  [['mine', '--from', 'empty.csv'], 1, 'has no columns'],
])('refuses %j', async (args, code, message) => {
  const here = folder({ 'empty.csv': '' });
  expect(await millrace(['new', ...args], { cwd: here })).toMatchObject({
    code,
    stderr: expect.stringContaining(message),
  });
  expect(readdirSync(here)).toEqual(['empty.csv']);
});
