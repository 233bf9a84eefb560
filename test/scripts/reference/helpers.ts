import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { onTestFinished } from 'vitest';
import { runReference } from '../../../scripts/reference/reference.js';

function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'millrace-reference-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

export function temporaryFile(text) {
  const file = join(temporaryFolder(), 'input.csv');
  writeFileSync(file, text);
  return file;
}

export function readOutputs(folder) {
  return Object.fromEntries(
    readdirSync(folder).map((file) => [basename(file, '.csv'), readFileSync(join(folder, file), 'utf8')]),
  );
}

export async function run(job, inputs, params = {}) {
  const output = temporaryFolder();
  await runReference(job, inputs, params, { output, threads: 2 });
  return readOutputs(output);
}
