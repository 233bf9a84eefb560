import { relative } from 'node:path';
import { distPath } from '../../../support/dist.js';
import { shellWord } from '../new/next-steps.js';

/** The example of a shipped job names the samples from the package's root. This names them from the current folder. */
export function exampleFromHere(example: string): string {
  return example.replace(/(?<=^|[ =])data\/\S+/g, (path) => {
    const whole = distPath('..', path);
    const near = relative(process.cwd(), whole);
    return shellWord(near.startsWith('..') ? whole : near);
  });
}
