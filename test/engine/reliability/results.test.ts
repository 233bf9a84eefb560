import { existsSync, linkSync, openSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { StagedFiles } from '../../../src/io/storage/staged-files.js';
import { cliPath, millrace, start } from '../../support/cli.js';
import { lacks } from '../../support/needs.js';
import { contents, file, folder } from '../../support/scratch.js';
import { scene, TOTAL } from './helpers.js';

const HANG_ONCE = 'if (first()) for (;;);';

describe.skipIf(lacks('POSIX signals', process.platform !== 'win32'))('a run that is stopped', () => {
  test.each([
    ['SIGINT', 130, ''],
    ['SIGTERM', 143, ''],
    ['SIGINT', 130, '--workers 0'],
  ])('by %s exits with %i and leaves nothing %s', async (signal, code, flags) => {
    const place = scene(HANG_ONCE);
    const { child, done } = place.start(flags);
    await place.struck();
    const [temp] = place.temporary();
    expect(statSync(join(place.cwd, 'temp', temp)).mode & 0o777).toBe(0o700);
    child.kill(signal);
    expect(await done).toMatchObject({ code, stdout: '' });
    expect(place.results()).toEqual(place.earlier);
    expect(place.temporary()).toEqual([]);
  });

  test('while it waits for standard input exits too', async () => {
    const temp = folder();
    const { child, done } = start(
      process.execPath,
      [cliPath, 'run', 'word-count', '-', '--temp-dir', temp, '--memory', '1'],
      { input: null },
    );
    await new Promise((resolve) => child.stderr.once('data', resolve));
    child.kill('SIGINT');
    expect(await done).toMatchObject({ code: 130, stdout: '' });
    expect(readdirSync(temp)).toEqual([]);
  });

  test('by kill -9 is cleared up by a later run, but not while it lives', async () => {
    const place = scene(HANG_ONCE);
    const { child, done } = place.start();
    try {
      await place.struck();
      const itsOwn = place.temporary();
      expect(Object.keys(place.results())).toHaveLength(4);
      expect(place.results()).toMatchObject(place.earlier);
      expect((await place.run()).code).toBe(0);
      expect(place.temporary()).toEqual(itsOwn);
      expect(Object.keys(place.results())).toHaveLength(4);
    } finally {
      child.kill('SIGKILL');
    }
    await done;
    expect(place.temporary()).toHaveLength(1);
    expect((await place.run()).code).toBe(0);
    expect(readdirSync(join(place.cwd, 'temp'))).toEqual(['other']);
    expect(Object.keys(place.results())).toEqual(['rows.csv', 'total.csv']);
    expect(place.results()['total.csv']).toBe(`sum\n${TOTAL}\n`);
  });
});

describe.skipIf(lacks('Linux', process.platform === 'linux'))('a write that fails', () => {
  test.each([
    ['a result', '--memory 1GiB', /Cannot write out\/rows.csv: the file is larger/],
    ['a spill file', '--partition-size 1MiB', /Cannot write the temporary file .* --temp-dir/],
  ])('to %s leaves earlier results', async (_, flags, message) => {
    const place = scene();
    const limited = ['-c', 'ulimit -f 10 && exec "$@"', 'bash', process.execPath, ...place.args(flags)];
    const { code, stderr } = await start('bash', limited, { cwd: place.cwd }).done;
    expect(stderr).toMatch(message);
    expect(code).toBe(1);
    expect(place.results()).toEqual(place.earlier);
    expect(place.temporary()).toEqual([]);
  });

  test('on a full disk says so', async () => {
    const stdio = ['ignore', openSync('/dev/full', 'w'), 'pipe'];
    const { code, stderr } = await millrace(['run', 'word-count', 'data/text.txt'], { stdio });
    expect([code, stderr]).toEqual([1, 'Error: Cannot write standard output: the disk is full.\n']);
  });

  test('to a closed pipe ends quietly', async () => {
    const words = file(Array.from({ length: 100_000 }, (_, index) => `w${index}\n`).join(''), 'words.txt');
    const script = '"$@" | head -1; echo $PIPESTATUS';
    const run = await start('bash', ['-c', script, 'bash', process.execPath, cliPath, 'run', 'word-count', words]).done;
    expect(run).toMatchObject({ stdout: 'word,count\n0\n', stderr: '' });
  });
});

test('a failed run leaves no folder that it made', async () => {
  const place = scene('throw new Error("no good");');
  expect((await place.run('--output new/deeper')).code).toBe(1);
  expect(existsSync(join(place.cwd, 'new'))).toBe(false);
});

test.each([
  ['by its name', () => ['--output', '.']],
  ['by a symbolic link', (cwd) => [symlinkSync('result.csv', join(cwd, 'link')) ?? '--stats', 'link']],
  [
    'by a hard link',
    (cwd) => [linkSync(join(cwd, 'result.csv'), join(cwd, 'link')) ?? '--rejects', 'link', '--on-bad-row', 'skip'],
  ],
])('output never overwrites an input %s', async (_, flagsIn) => {
  const cwd = folder({ 'result.csv': 'some words\n' });
  const { code, stderr } = await millrace(['run', 'word-count', 'result.csv', ...flagsIn(cwd)], { cwd });
  expect([code, stderr]).toEqual([2, expect.stringContaining('would overwrite the input')]);
  expect(contents(cwd)['result.csv']).toBe('some words\n');
});

test('standard output is not appended to an input', async () => {
  const path = file('some words\n');
  const { code } = await millrace(['run', 'word-count', path], { stdio: ['ignore', openSync(path, 'a'), 'pipe'] });
  expect([code, readFileSync(path, 'utf8')]).toEqual([2, 'some words\n']);
});

test.each([
  ['grows', 'appendFileSync("input.csv", "1,k\\n");'],
  ['shrinks', 'truncateSync("input.csv", 10);'],
  ['is rewritten at the same size', 'writeFileSync("input.csv", "ID", { flag: "r+" });'],
])('an input that %s during the run is an error', async (_, fault) => {
  const place = scene(fault);
  const { code, stderr } = await place.run();
  expect([code, stderr]).toEqual([1, expect.stringContaining('input.csv changed while it was being read')]);
  expect(place.results()).toEqual(place.earlier);
});

test('files that are discarded while one is being made leave nothing', async () => {
  const parent = folder();
  const files = new StagedFiles([]);
  const first = files.create(join(parent, 'new', 'first.csv'));
  await files.discard();
  await first;
  await expect(files.create(join(parent, 'new', 'second.csv'))).rejects.toThrow('the run has ended');
  expect(readdirSync(parent)).toEqual([]);
});

test('a file on HDFS is not begun once the files are discarded', async () => {
  const files = new StagedFiles([]);
  const requests = [];
  const server = createServer((request, response) => requests.push(request.url) && response.writeHead(403).end());
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const made = files.create(`webhdfs://127.0.0.1:${server.address().port}/results/first.csv`);
  await files.discard();
  await expect(made.finally(() => server.close())).rejects.toThrow('the run has ended');
  expect(requests).toEqual([]);
});
