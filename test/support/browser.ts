import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Browser } from 'playwright-core';
import { lacks } from './needs.js';

const chromiumPath =
  process.env.MILLRACE_CHROMIUM ||
  ['chromium', 'chromium-browser', 'google-chrome']
    .flatMap((name) => (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, name)))
    .find(existsSync);

export const lacksBrowser = lacks('Chromium, on the path or in MILLRACE_CHROMIUM', chromiumPath);

export async function launchBrowser() {
  const { chromium } = await import('playwright-core');
  // Playwright itself turns off background networking, updates and sync.
  return chromium.launch({ executablePath: chromiumPath, args: ['--disable-gpu', '--disable-quic'] });
}

/** `problems` collects exceptions, dialogs, and requests for anything else, which are refused. */
export async function openFile(browser: Browser, path: string) {
  const url = pathToFileURL(path).href;
  const page = await browser.newPage({ viewport: { width: 1000, height: 800 } });
  const problems: string[] = [];
  page.on('pageerror', (error) => problems.push(error.message));
  const loggedErrors: string[] = [];
  page.on('console', (message) => message.type() === 'error' && loggedErrors.push(message.text()));
  page.on('dialog', (dialog) => problems.push(dialog.message()) && dialog.dismiss());
  await page.route(
    (wanted) => wanted.href !== url,
    (route) => problems.push(route.request().url()) && route.abort(),
  );
  await page.goto(url);
  return { page, problems, loggedErrors };
}
