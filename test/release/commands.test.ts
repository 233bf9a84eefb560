import { describe, expect, test } from 'vitest';
import { root } from '../support/cli.js';
import { flagsOf, printedBy, reportKeys } from './observe.js';
import { RELEASES } from './releases.js';

describe.each(RELEASES)('release $version', ({ recorded }) => {
  test.each(Object.keys(recorded.commands))('%s still takes its flags, each of the same kind', async (command) => {
    const flags = recorded.commands[command];
    const words = Object.keys(flags)
      .filter((name) => name !== 'help')
      .flatMap((name) => (flags[name] === 'value' ? [`--${name}`, '1'] : [`--no-${name}`, `--${name}`]));
    expect(await flagsOf(root, command, words)).toMatchObject(flags);
  });

  test.each(Object.keys(recorded.reports))('the JSON keeps its keys: %s', async (line) => {
    const keys = await reportKeys(root, line);
    expect(recorded.reports[line].filter((key) => !keys.includes(key))).toEqual([]);
  });
});

test('--help refuses unknown flags, so it shows that the others are accepted', async () => {
  await expect(flagsOf(root, 'run', ['--never-a-flag', '1'])).rejects.toThrow('run has no flag --never-a-flag');
});

test.each([
  ['--version', /^\d+\.\d+\.\d+\S*\n$/],
  ['-h', /millrace run/],
  ['help run', /--workers/],
  ['run -h', /--workers/],
])('"%s" is still understood', async (line, printed) => {
  expect(await printedBy(root, line.split(' '))).toMatch(printed);
});
