// The benchmark's inputs. Each is generated when first needed, and kept.
import { existsSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Random } from '../../src/cli/commands/generate/random.js';
import { CLI, run, WORK } from './measure.js';

/** The path of a kept file or folder, which `make` writes if it is not there yet. */
export function kept(name: string, make: (path: string) => void): string {
  const path = join(WORK, 'data', name);
  if (existsSync(path)) return path;
  console.error(`Making ${path}`);
  const unfinished = join(WORK, 'data', `unfinished-${name}`);
  make(unfinished);
  renameSync(unfinished, path);
  return path;
}

function generate(dataset: string, rows: number, path: string, seed = 1): void {
  run([process.execPath, CLI, 'generate', dataset, '--rows', `${rows}`, '--seed', `${seed}`, '--output', path]);
}

export function generated(dataset: string, rows: number): string {
  return kept(`${dataset}-${rows}.csv`, (path) => generate(dataset, rows, path));
}

/** A folder of compressed parts, as the cluster trace is published. */
export function generatedParts(dataset: string, parts: number, rowsEach: number): string {
  return kept(`${dataset}-${parts}x${rowsEach}`, (folder) => {
    for (let part = 1; part <= parts; part++)
      generate(dataset, rowsEach, join(folder, `part-${part + 100}.csv.gz`), part);
  });
}

/** Edges between nodes that are drawn at random. */
export function randomGraph(edges: number, nodes: number): string {
  return kept(`graph-${edges}-${nodes}.csv`, (path) => {
    const random = new Random(1);
    const lines = Array.from({ length: edges }, () => `${random.below(nodes)},${random.below(nodes)}\n`);
    writeFileSync(path, `source,target\n${lines.join('')}`);
  });
}

export const drives = (): string => generated('drives', 3_000_000);
export const plugs = (): string => generated('plugs', 10_000_000);
export const groupby = (): string => generated('groupby', 10_000_000);
export const measurements = (): string => generated('measurements', 100_000_000);
