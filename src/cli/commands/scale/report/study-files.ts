import { join } from 'node:path';
import type { StagedFiles } from '../../../../io/storage/staged-files.js';
import type { Study } from '../study.js';
import { timingsCsv, timingsJson } from './data-files.js';

/** Loaded only once the runs are over, since a child's peak memory starts at this process's size. */
const pictures = (): Promise<typeof import('./pictures.js')> => import('./pictures.js');

const FILES: Record<string, (study: Study) => string | Promise<string>> = {
  'timings.csv': timingsCsv,
  'timings.json': timingsJson,
  'speedup.svg': async (study) => (await pictures()).speedupSvg(study),
  'report.html': async (study) => (await pictures()).reportPage(study),
};

/** Opens the files now, so that a folder that cannot be written fails before any run. Returns what fills them. */
export async function openStudyFiles(files: StagedFiles, folder: string): Promise<(study: Study) => Promise<void>> {
  const writers: ((study: Study) => Promise<void>)[] = [];
  for (const [name, text] of Object.entries(FILES)) {
    const sink = await files.create(join(folder, name));
    writers.push(async (study) => sink.write(Buffer.from(await text(study))));
  }
  return async (study) => {
    for (const write of writers) await write(study);
  };
}
