import { completion } from './commands/completion/command.js';
import { convert } from './commands/convert/command.js';
import { explain } from './commands/explain/command.js';
import { generate } from './commands/generate/command.js';
import { inspect } from './commands/inspect/command.js';
import { list } from './commands/list/command.js';
import { newJob } from './commands/new/command.js';
import { profile } from './commands/profile/command.js';
import { query } from './commands/query/command.js';
import { run } from './commands/run/command.js';
import { scale } from './commands/scale/command.js';
import { test } from './commands/test/command.js';
import type { Command } from './flags.js';

/** All of these load for every command, so each imports what is heavy only when it runs. */
export const COMMANDS: Record<string, Command> = {
  run,
  list,
  new: newJob,
  explain,
  test,

  inspect,
  query,
  convert,

  scale,
  profile,

  generate,
  completion,
};
