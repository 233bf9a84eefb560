import { existsSync, readdirSync, statSync } from 'node:fs';
import { extname } from 'node:path';
import { isJobFile } from '../engine/loader/load-job.js';
import { shippedJobNames } from '../engine/loader/shipped.js';
import { MillraceError } from '../support/errors.js';
import { isUrl, withoutCredentials } from '../support/urls.js';
import { printable } from '../support/wording.js';
import { all, type Flags, required } from './flags.js';

/** Whether a word that stands in the job's place is rather one of its inputs. */
function isData(word: string): boolean {
  if (/\.[cm]?[jt]sx?$/.test(word)) return false;
  if (word === '-' || isUrl(word) || word.includes('*')) return true;
  if (!isJobFile(word)) return existsSync(word) && !existsSync(`${word}.ts`) && !shippedJobNames().includes(word);
  if (!existsSync(word) || !statSync(word).isDirectory()) return extname(word) !== '';
  // A folder is a job if it can be imported.
  return !readdirSync(word).some((name) => /^(index\.[jt]sx?|package\.json)$/.test(name));
}

/** The operands of a command that takes `JOB [PATH...]`. */
export function jobAndPaths(flags: Flags, example: string): [string, ...string[]] {
  const words = required(flags, 'a job', example);
  if (!isData(words[0])) return words;
  const [command] = all(flags, '_');
  const path = printable(withoutCredentials(words[0]));
  throw new MillraceError(
    'usage',
    `The job is missing: ${path} is not a shipped job, or a .ts or .js file. Name the job first, as in: millrace ${command} JOB ${path}\n` +
      '"millrace list" shows the shipped jobs, and "millrace new" starts one of your own.',
  );
}
