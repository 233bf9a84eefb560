import { tmpdir } from 'node:os';
import { TempFolder } from '../../support/temp-folder.js';
import { type LoadedJob, loadJob } from './load-job.js';

/** Loads a job for a command that only looks at it. */
export async function withJob<Result>(
  reference: string,
  work: (loaded: LoadedJob, temp: TempFolder) => Result | Promise<Result>,
  tempDir = tmpdir(),
): Promise<Result> {
  const temp = new TempFolder(tempDir);
  try {
    return await work(await loadJob(reference, temp), temp);
  } finally {
    temp.remove();
  }
}
