import { cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { lacksBrowser, launchBrowser, openFile } from '../support/browser.js';
import { millrace, root, start } from '../support/cli.js';
import { expectCleanInterruption } from '../support/interrupt.js';
import { contents, folder } from '../support/scratch.js';
import { ENDLESS_JOB, jobSource, NUMBERS } from './scale/helpers.js';

/** Each thread waits in it until as many threads have arrived as the run has, so that every worker gets a task. */
const HOT_JOB = jobSource(
  'grindSlowly(row.n)',
  `import { readdirSync, writeFileSync } from 'node:fs';
import { threadId } from 'node:worker_threads';
function grindSlowly(n) {
  if (threadId > 0) writeFileSync('threads/' + threadId, '');
  do for (let i = 0; i < 400_000; i++) n = (n * 31 + i) % 1000003;
  while (threadId > 0 && readdirSync('threads').length < 3);
  return n;
}`,
);

describe('a profile', () => {
  const cwd = folder({ 'job.ts': HOT_JOB, 'n [1].csv': NUMBERS, 'threads/none': '' });
  let summary: string;
  let files: Record<string, string>;
  beforeAll(async () => {
    const flags = '--workers 2 --partition-size 20 --temp-dir .'.split(' ');
    const { code, stdout, stderr } = await millrace(['profile', 'job.ts', 'n [1].csv', ...flags], { cwd });
    expect(code, stderr).toBe(0);
    summary = stdout;
    files = contents(join(cwd, 'profile'));
  });

  test('leaves its files and no others', () => {
    expect(readdirSync(cwd).sort()).toEqual(['job.ts', 'n [1].csv', 'profile', 'threads']);
    expect(Object.keys(files).join(' ')).toBe(
      'doctor.html driver.cpuprofile flame.html worker-1.cpuprofile worker-2.cpuprofile',
    );
  });

  test("has the job's hot function in each worker, and not in the driver", () => {
    const sampled = (thread) =>
      JSON.parse(files[`${thread}.cpuprofile`]).nodes.some(
        ({ callFrame, hitCount }) => callFrame.functionName === 'grindSlowly' && hitCount > 0,
      );
    expect(['driver', 'worker-1', 'worker-2'].map(sampled)).toEqual([false, true, true]);
    expect(summary).toMatch(/\d+ +grindSlowly +the job/);
  });

  test("has it in the flame graph's data, as the job's own", () => {
    expect(files['flame.html']).toMatch(/"functionName":"grindSlowly"[^{}]*"category":"app"/);
  });

  test.skipIf(lacksBrowser)("has Clinic's pages, which open and fetch nothing", async () => {
    const browser = await launchBrowser();
    try {
      for (const [tool, text] of Object.entries({ flame: 'hottest frame', doctor: 'Memory Usage' })) {
        // What Clinic logs is its own affair: doctor can give the shading of a short run a negative width.
        const { page, problems } = await openFile(browser, join(cwd, `profile/${tool}.html`));
        await page.getByText(text).first().waitFor();
        expect(problems).toEqual([]);
      }
    } finally {
      await browser.close();
    }
  });
});

test('without Clinic, it says how to install it', async () => {
  const cwd = folder({ 'words.txt': 'a b\n' });
  for (const name of ['dist', 'package.json']) cpSync(join(root, name), join(cwd, name), { recursive: true });
  const profile = (...flags) =>
    start(process.execPath, ['dist/cli.js', 'profile', 'word-count', 'words.txt', ...flags], {
      cwd,
      env: { ...process.env, NODE_PATH: '' },
    }).done;
  const stderr = expect.stringContaining('npm install --save-dev clinic');
  expect(await profile('--tool', 'flame')).toMatchObject({ code: 2, stderr });
  expect(await profile('--workers', '0')).toMatchObject({ code: 0, stderr });
  expect(readdirSync(join(cwd, 'profile'))).toEqual(['driver.cpuprofile']);
});

test.each([
  ['--tool flam', /Did you mean "flame"/],
  ['--tool flame --param tpo=1', /Error: .*no param "tpo".*\n$/],
  ['--tool doctor --param tpo=1', /Error: .*no param "tpo".*\n$/],
])('"%s" is wrong usage', async (words, message) => {
  const cwd = folder({ 'words.txt': 'a b\n' });
  const result = await millrace(`profile word-count words.txt --temp-dir . ${words}`.split(' '), { cwd });
  expect(result).toMatchObject({ code: 2, stderr: expect.stringMatching(message) });
  expect(readdirSync(cwd)).toEqual(['words.txt']);
});

test('Ctrl-C ends Clinic and the job under it', async () => {
  const cwd = folder({ 'job.ts': ENDLESS_JOB, 'n.csv': NUMBERS });
  await expectCleanInterruption(['profile', 'job.ts', 'n.csv', '--tool', 'flame'], cwd);
});
