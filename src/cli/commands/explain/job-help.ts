import { withJob } from '../../../engine/loader/with-job.js';
import { printable } from '../../../support/wording.js';
import { signatureOf } from './signature.js';
import { signatureText } from './text.js';

/** What `--help` shows above a command's flags, once a job is named. */
export function jobHelpText(reference: string): Promise<string> {
  return withJob(reference, ({ job }) => {
    const example = job.example ? `Try it: ${printable(`millrace run ${reference} ${job.example}`)}\n` : '';
    const how = 'Paths after the job go to its first input. Set others with --input, and params with --param.';
    return `${signatureText(signatureOf(job))}\n${how}\n${example}\n`;
  });
}
