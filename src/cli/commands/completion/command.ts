import { type Command, required } from '../../flags.js';
import { print } from '../../terminal.js';

export const completion: Command = {
  usage: 'completion bash|zsh',
  describe: 'Print a script that completes commands, flags, jobs and params. Source it in your shell',
  examples: ['completion bash >> ~/.bashrc'],
  async run(flags) {
    const [shell] = required(flags, 'a shell', 'completion bash');
    await print((await import('./scripts.js')).scriptFor(shell));
  },
};
