import { convert } from './commands/convert.js';
import { generate } from './commands/generate.js';
import { inspect } from './commands/inspect.js';
import { list } from './commands/list.js';
import { profile } from './commands/profile.js';
import { run } from './commands/run.js';
import { scale } from './commands/scale.js';
import type { Command } from './flags.js';

/** All of these load for every command, so each imports what is heavy only when it runs. */
export const COMMANDS: Record<string, Command> = {
  run,
  list,

  inspect,
  convert,

  scale,
  profile,

  generate,
};
