import { isJobFile } from '../../../engine/loader/load-job.js';
import { withJob } from '../../../engine/loader/with-job.js';
import { printable } from '../../../support/wording.js';
import { exampleFromHere } from '../list/example.js';
import { signatureOf } from './signature.js';
import { signatureText } from './text.js';

/** What `--help` shows above a command's flags, once a job is named. */
export function jobHelpText(reference: string): Promise<string> {
  return withJob(reference, ({ job }) => {
    const words = job.example && (isJobFile(reference) ? job.example : exampleFromHere(job.example));
    const example = words ? `Try it: ${printable(`millrace run ${reference} ${words}`)}\n` : '';
    const how = 'Paths after the job go to its first input. Set others with --input, and params with --param.';
    return `${signatureText(signatureOf(job))}\n${how}\n${example}\n`;
  });
}
