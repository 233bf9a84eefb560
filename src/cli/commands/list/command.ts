import { tmpdir } from 'node:os';
import { loadJob } from '../../../engine/loader/load-job.js';
import { shippedJobNames } from '../../../engine/loader/shipped.js';
import { TempFolder } from '../../../support/temp-folder.js';
import type { Command } from '../../flags.js';
import { print } from '../../terminal.js';
import { exampleFromHere } from './example.js';

export const list: Command = {
  usage: 'list',
  describe: 'List the shipped jobs, each with a command to try it',
  async run() {
    const temp = new TempFolder(tmpdir());
    for (const name of shippedJobNames()) {
      const { job } = await loadJob(name, temp);
      const params = Object.entries(job.params).map(([param, { defaultText }]) => `${param}=${defaultText ?? '?'}`);
      const lines = [
        job.description,
        params.length > 0 && `params: ${params.join('  ')}`,
        job.example && `try:    millrace run ${name} ${exampleFromHere(job.example)}`,
      ];
      await print(`${name}\n${lines.flatMap((line) => (line ? `  ${line}\n` : [])).join('')}\n`);
    }
  },
};
