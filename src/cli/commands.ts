import { completion } from './commands/completion.js';
import { convert } from './commands/convert.js';
import { explain } from './commands/explain.js';
import { generate } from './commands/generate.js';
import { inspect } from './commands/inspect.js';
import { list } from './commands/list.js';
import { newJob } from './commands/new.js';
import { profile } from './commands/profile.js';
import { run } from './commands/run.js';
import { scale } from './commands/scale.js';
import { test } from './commands/test.js';
import type { Command } from './flags.js';

/** All of these load for every command, so each imports what is heavy only when it runs. */
export const COMMANDS: Record<string, Command> = {
  run,
  list,
  new: newJob,
  explain,
  test,

  inspect,
  convert,

  scale,
  profile,

  generate,
  completion,
};
