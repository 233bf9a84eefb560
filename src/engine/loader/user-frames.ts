// Finds the user's own file and line in a stack trace.
import { readFileSync } from 'node:fs';
import { SourceMap } from 'node:module';
import { isAbsolute, relative } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { distPath } from '../../support/dist.js';
import { isMillraceError, MillraceError } from '../../support/errors.js';
import { describeValue } from '../../support/values.js';
import { excerpt } from '../../support/wording.js';

export interface Frame {
  readonly path: string;
  readonly line: number;
  readonly column: number;
  /** The code came from `eval` or `new Function`, and this is the place that made it. */
  readonly evaluated?: boolean;
}

const FRAME = /^\s+at (?:.*? \()?(?:async )?((?:file:|\/|[A-Za-z]:\\).*):(\d+):(\d+)\)?$/;
/** As in `at f (eval at g (/job.js:1:5), <anonymous>:3:6)`, with one `eval at` for each level. */
const EVAL_FRAME = /^\s+at (?:.*? \()?(?:eval at [^(]*\()+((?:file:|\/|[A-Za-z]:\\).*):(\d+):(\d+)\)+, /;

export function framesOf(stack: string): Frame[] {
  return stack.split('\n').flatMap((text) => {
    const evaluated = /(?:^\s+at |\()eval at /.test(text);
    const [, place, line, column] = (evaluated ? EVAL_FRAME : FRAME).exec(text) ?? [];
    if (place === undefined) return [];
    const path = place.startsWith('file:') ? fileURLToPath(place) : place;
    return { path, line: Number(line), column: Number(column), evaluated };
  });
}

function throughSourceMap(frame: Frame): Frame {
  const encoded = /sourceMappingURL=data:application\/json;base64,(.*)\s*$/.exec(readFileSync(frame.path, 'utf8'))?.[1];
  if (!encoded) return frame;
  const entry = new SourceMap(JSON.parse(Buffer.from(encoded, 'base64').toString())).findEntry(
    frame.line - 1,
    frame.column - 1,
  );
  if (!('originalSource' in entry)) return frame;
  const path = fileURLToPath(new URL(entry.originalSource, pathToFileURL(frame.path)));
  return { path, line: entry.originalLine + 1, column: entry.originalColumn + 1 };
}

function show(found: Frame): { where: string; code: string } {
  let frame = found;
  let code = '';
  try {
    frame = throughSourceMap(found);
    code = readFileSync(frame.path, 'utf8').split('\n')[frame.line - 1]?.trim() ?? '';
  } catch {
    // The place is worth showing even without its text.
  }
  const near = relative(process.cwd(), frame.path);
  return { where: `${near.startsWith('..') || isAbsolute(near) ? frame.path : near}, line ${frame.line}`, code };
}

/** The message with the innermost place in the job's code before it, or undefined if the stack has none. */
export function placeInJob(message: string, stack: string, moduleUrl: string | undefined): string | undefined {
  const frames = framesOf(stack);
  const modulePath = moduleUrl && fileURLToPath(moduleUrl);
  const isEngine = ({ path }: Frame): boolean => path.startsWith(distPath()) || /[/\\]node_modules[/\\]/.test(path);
  const frame = frames.find(({ path }) => path === modulePath) ?? frames.find((each) => !isEngine(each));
  if (!frame) return undefined;
  const { where, code } = show(frame);
  return `${where}: ${message}${code ? `\n  ${excerpt(code)}` : ''}`;
}

/** For an exception from code of the job's that runs in the driver. */
export function jobError(error: unknown, moduleUrl: string | undefined): MillraceError {
  if (isMillraceError(error) && error.kind !== 'job') return error;
  if (!(error instanceof Error))
    return new MillraceError('job', `The job threw ${describeValue(error)}.`, { cause: error });
  const message = isMillraceError(error) ? error.message : `${error.name}: ${error.message}`;
  return new MillraceError('job', placeInJob(message, error.stack ?? '', moduleUrl) ?? message, { cause: error });
}
