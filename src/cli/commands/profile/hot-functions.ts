import type { Profiler, Runtime } from 'node:inspector';
import { pathToFileURL } from 'node:url';
import type { Row } from '../../../data/codec/rows.js';
import { distPath } from '../../../support/dist.js';
import type { ThreadProfile } from './cpu-profiles.js';

const SHOWN = 10;

function ownerOf({ url, functionName }: Runtime.CallFrame): string {
  if (url.startsWith('node:')) return 'Node';
  if (url.startsWith('wasm:')) return 'Millrace kernel';
  // Native code has no file, and neither have the loops that the engine generates.
  if (url === '') return functionName.startsWith('rowLoop') ? 'Millrace' : 'native code';
  if (url.startsWith(pathToFileURL(distPath('jobs')).href)) return 'the job';
  if (url.startsWith(pathToFileURL(distPath()).href)) return 'Millrace';
  return /.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(url)?.[1] ?? 'the job';
}

/** The functions in which the threads that run tasks spent most time, not counting what those functions call. */
export function hotFunctions(profiles: readonly ThreadProfile[]): Row[] {
  const functions = new Map<string, { name: string; owner: string; samples: number }>();
  let allSamples = 0;
  for (const { bytes } of profiles.length > 1 ? profiles.slice(1) : profiles) {
    const { nodes }: Profiler.Profile = JSON.parse(bytes.toString());
    for (const { callFrame, hitCount = 0 } of nodes) {
      const { functionName, url, lineNumber, columnNumber } = callFrame;
      // A worker that waits for a task does so in Atomics.wait, called by this function of the pool's.
      if (functionName === '(idle)' || functionName === 'atomicsWaitLoop' || hitCount === 0) continue;
      const key = [functionName, url, lineNumber, columnNumber].join();
      const entry = functions.get(key) ?? {
        name: functionName || '(anonymous)',
        owner: ownerOf(callFrame),
        samples: 0,
      };
      functions.set(key, entry);
      entry.samples += hitCount;
      allSamples += hitCount;
    }
  }
  return [...functions.values()]
    .sort((a, b) => b.samples - a.samples)
    .slice(0, SHOWN)
    .map(({ name, owner, samples }) => ({
      '% of samples': Math.round((samples / allSamples) * 100),
      function: name,
      from: owner,
    }));
}
