import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { reportPage, speedupSvg } from '../../../src/cli/commands/scale/report/pictures.js';
import { lacksBrowser, launchBrowser, openFile } from '../../support/browser.js';
import { root } from '../../support/cli.js';
import { file } from '../../support/scratch.js';
import { copies, study, trial } from './helpers.js';

const name = `</title></svg><img src=x onerror=alert(1)>&lt;"']]>`;
const lanes = [[[400, 400, 200]], [[400, 200], [400]], [[500], [500], [250], []]];
const sample = study(
  lanes.map((times) => trial(times, { name })),
  { job: `${name}\0\uffff\ud800`, sideBySide: [copies(1100, 1100), copies(2100, 2100, 2100, 2100)] },
);

test('the page stays small however many tasks there are', () => {
  expect(reportPage(study([trial([Array(200_000).fill(0.1)])])).length).toBeLessThan(200_000);
});

test('the charting library is in none of the files that a run loads', () => {
  const dist = join(root, 'dist');
  const holders = readdirSync(dist, { recursive: true })
    .filter((path) => /\.c?js$/.test(path))
    .filter((path) => /@observablehq|linkedom\//.test(readFileSync(join(dist, path), 'utf8')));
  expect(holders.sort()).toEqual([join('libraries', 'linkedom.js'), join('libraries', 'plot.js')]);
});

describe.skipIf(lacksBrowser)('in a browser', () => {
  let browser: Awaited<ReturnType<typeof launchBrowser>>;
  beforeAll(async () => {
    browser = await launchBrowser();
  });
  afterAll(() => browser?.close());

  test('the report draws its charts, fetches nothing, and keeps names as text', async () => {
    const { page, problems, loggedErrors } = await openFile(browser, file(reportPage(sample), 'report.html'));
    expect(await page.title()).toContain(name);
    expect(await page.locator('h1').textContent()).toContain(name);
    expect(await page.locator('img, script').count()).toBe(0);
    expect(await page.locator('#speedup td:first-child').allTextContents()).toEqual(['1', '2', '*4']);
    expect(await page.locator('#speedup circle').count()).toBe(3);
    expect(await page.locator('#speedup td:last-child').allTextContents()).toEqual(['1.00', '1.84', '1.92']);
    expect(await page.locator('#speedup [aria-description=ceiling] path').count()).toBe(1);
    expect(await page.locator('#projection').textContent()).toContain('A projection, not a measurement');
    expect(await page.locator('#phases rect').count()).toBe(15);

    const timeline = page.locator('#timelines svg').last();
    expect(await timeline.locator('text', { hasText: 'worker' }).count()).toBe(4);
    const tasks = await timeline.locator('rect').filter({ hasText: name }).all();
    const [long, , short] = await Promise.all(tasks.map((task) => task.boundingBox()));
    expect(tasks).toHaveLength(3);
    expect(long.width / short.width).toBeCloseTo(2, 1);
    expect(short.y).toBeGreaterThan(long.y);

    await page.setViewportSize({ width: 375, height: 700 });
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(375);
    expect([problems, loggedErrors]).toEqual([[], []]);
  });

  test('the SVG is well-formed, and all its text is within it', async () => {
    const { page, problems, loggedErrors } = await openFile(browser, file(speedupSvg(sample), 'speedup.svg'));
    expect(await page.locator('parsererror, img').count()).toBe(0);
    const texts = (await page.locator('text').allTextContents()).join('\n');
    for (const part of [name, 'ideal', '1.66×', 'more workers than the 2 cores']) expect(texts).toContain(part);
    const clipped = await page.evaluate(() => {
      const frame = document.documentElement.getBoundingClientRect();
      return [...document.querySelectorAll('text')].filter((text) => {
        const { left, right, top, bottom } = text.getBoundingClientRect();
        return left < frame.left || right > frame.right || top < frame.top || bottom > frame.bottom;
      }).length;
    });
    expect([clipped, problems, loggedErrors]).toEqual([0, [], []]);
  });
});
