import { readFileSync } from 'node:fs';
import yargs, { type Argv } from 'yargs';
import { distPath } from '../support/dist.js';
import { MillraceError } from '../support/errors.js';
import { quoted, suggestion } from '../support/wording.js';
import { convert } from './commands/convert.js';
import { generate } from './commands/generate.js';
import { inspect } from './commands/inspect.js';
import { list } from './commands/list.js';
import { run } from './commands/run.js';
import type { Command, Flags } from './flags.js';
import { print } from './terminal.js';

export const COMMANDS: Record<string, Command> = { run, list, inspect, convert, generate };

function parserFor(words: readonly string[]): Argv {
  return yargs(words)
    .scriptName('millrace')
    .locale('en')
    .parserConfiguration({
      'camel-case-expansion': false,
      'dot-notation': false,
      'parse-numbers': false,
      'parse-positional-numbers': false,
    })
    .help(false)
    .version(false)
    .option('help', { type: 'boolean', alias: 'h', describe: 'Show this help' })
    .wrap(Math.min(process.stdout.columns || 110, 110))
    .fail((message, error) => {
      throw new MillraceError(
        'usage',
        `${(message ?? error.message).replace(/^Not enough arguments following: (.*)/, '--$1 needs a value')}.`,
      );
    });
}

function overview(): Promise<string> {
  const parser = parserFor([]).usage(
    '$0 COMMAND\n\nRuns MapReduce jobs written in TypeScript over large files, on every core.',
  );
  for (const { usage, describe } of Object.values(COMMANDS)) parser.command(usage.split(' ')[0], describe);
  return parser
    .option('version', { type: 'boolean', describe: 'Show the version' })
    .example('$0 list', '')
    .example('$0 run failure-ranking data/drives.csv', '')
    .epilogue('"millrace COMMAND --help" shows the flags of a command.')
    .getHelp();
}

export function flagNames(parser: Argv): string[] {
  return Object.keys((parser as unknown as { getOptions(): { key: object } }).getOptions().key).filter(
    (name) => name.length > 1,
  );
}

export function commandParser(command: Command, words: readonly string[]): Argv {
  return command.configure(parserFor(words).usage(`$0 ${command.usage}\n\n${command.describe}.`));
}

export async function runCommand(words: readonly string[], signal: AbortSignal): Promise<void> {
  const [name, topic] = words;
  if (name === undefined) throw new MillraceError('usage', `Name a command.\n\n${await overview()}`);
  if (name === 'help' && topic !== undefined) return runCommand([...words.slice(1), '--help'], signal);
  if (['help', '--help', '-h'].includes(name)) return print(`${await overview()}\n`);
  if (name === '--version')
    return print(`${JSON.parse(readFileSync(distPath('..', 'package.json'), 'utf8')).version}\n`);
  if (!Object.hasOwn(COMMANDS, name)) {
    throw new MillraceError('usage', `There is no command ${quoted(name)}. ${suggestion(name, Object.keys(COMMANDS))}`);
  }

  const command = COMMANDS[name];
  const parser = commandParser(command, words);
  const known = flagNames(parser);
  const flags: Flags = parser.parseSync();
  if (flags.help) return print(`${await (command.help?.(flags) ?? '')}${await commandParser(command, []).getHelp()}\n`);
  const unknown = Object.keys(flags).find((flag) => !['_', '$0', 'h', ...known].includes(flag));
  if (unknown !== undefined) {
    const flag = unknown.length > 1 ? `--${unknown}` : `-${unknown}`;
    throw new MillraceError(
      'usage',
      `${name} has no flag ${flag}. ${suggestion(
        flag,
        known.map((each) => `--${each}`),
      )}`,
    );
  }
  return command.run(flags, signal);
}
