import {
  cpSync,
  existsSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { root, start } from '../support/cli.js';
import { folder } from '../support/scratch.js';

/** A copy of the package as it is when just installed. */
function installation() {
  const cwd = folder({ 'words.txt': 'a b a\n' });
  for (const name of ['dist', 'package.json']) cpSync(join(root, name), join(cwd, name), { recursive: true });
  symlinkSync(join(root, 'node_modules'), join(cwd, 'node_modules'), 'junction');
  const caches = join(cwd, 'dist/.bytecode');
  rmSync(caches, { recursive: true, force: true });
  const node = (args, options = '') =>
    start(process.execPath, args, { cwd, env: { ...process.env, NODE_OPTIONS: options } }).done;
  async function expectToWork(options = '') {
    const result = await node(['dist/cli.js', 'run', 'word-count', 'words.txt'], options);
    expect(result).toMatchObject({ code: 0, stdout: 'word,count\na,2\nb,1\n' });
    expect(result.stderr).not.toMatch(/warning/i);
  }
  return { cwd, caches, node, expectToWork };
}

test('the first command makes caches that V8 accepts', async () => {
  const { caches, node, expectToWork } = installation();
  await expectToWork();
  const names = readdirSync(caches).sort();
  expect(names).toEqual([expect.stringMatching(/^cli-/), expect.stringMatching(/^worker-/)]);
  for (const name of names) {
    const source = `fs.readFileSync('dist/${name.split('-')[0]}-bundle.cjs', 'utf8')`;
    const script = `new vm.Script(${source}, { cachedData: fs.readFileSync('dist/.bytecode/${name}') })`;
    expect((await node(['--print', `${script}.cachedDataRejected`])).stdout).toContain('false');
  }
});

test('a cache that is cut short, or is no cache, is passed over', async () => {
  const { caches, expectToWork } = installation();
  await expectToWork();
  const [cli, worker] = readdirSync(caches).sort();
  truncateSync(join(caches, cli), 100_000);
  writeFileSync(join(caches, worker), 'something else');
  await expectToWork();
});

test('it runs where no cache can be written', async () => {
  const { caches, expectToWork } = installation();
  writeFileSync(caches, 'in the way');
  await expectToWork();
  expect(readFileSync(caches, 'utf8')).toBe('in the way');
});

test("a run with V8's flags changed makes no cache, and does without the usual one", async () => {
  const { caches, expectToWork } = installation();
  await expectToWork('--max-old-space-size=500');
  expect(existsSync(caches)).toBe(false);
  await expectToWork();
  await expectToWork('--max-old-space-size=500');
});

test('a run needs none of the libraries that the build keeps apart', async () => {
  const { cwd, expectToWork } = installation();
  rmSync(join(cwd, 'dist/libraries'), { recursive: true });
  await expectToWork();
});
