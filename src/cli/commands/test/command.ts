import { type Command, required } from '../../flags.js';

export const test: Command = {
  usage: 'test FILE...',
  describe: "Run tests written in TypeScript, with Node's test runner",
  examples: ['test my-job.test.ts'],
  async run(flags, signal) {
    const files = required(flags, 'a test file', 'test my-job.test.ts');
    await (await import('./run-tests.js')).runTests(files, signal);
  },
};
