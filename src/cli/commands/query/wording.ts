// The user has written an expression, and knows nothing of the job file around it.
import type { DeclaredColumn } from '../../../data/column-types.js';
import { METHODS } from '../../../operators/registry.js';
import { byLikeness, quoted, suggestion } from '../../../support/wording.js';
import { shellWord } from '../new/next-steps.js';
import { blamesFraction, columnBlamedBy } from './columns.js';
import { JOB_FILE_NAME, type Query } from './job-file.js';

const EXAMPLE = "rows.reduceByKey(['shop'], { n: count() })";
const PLACE = new RegExp(`^.*\\d-${JOB_FILE_NAME}, line (\\d+): (.*)(\\n {2}.*)?`);

function closestTo(name: string, candidates: readonly string[]): string {
  return byLikeness(name, candidates)[0].difference <= 0.5 ? ` ${suggestion(name, candidates)}` : '';
}

function hintFor(problem: string, { exports, format }: Query, columns: readonly DeclaredColumn[]): string {
  const [, absent] = /uses the column "(.*?)", which its rows do not have/.exec(problem) ?? [];
  if (absent && format === 'JSON Lines')
    return ` For a key that comes late in the file, or is nested, pass --types ${shellWord(`${absent}=TYPE`)}.`;
  const [, unknown] = /^ReferenceError: (\S+) is not defined/.exec(problem) ?? [];
  if (columns.some(({ name }) => name === unknown))
    return `. For the column, write '${unknown}' in quotes, or (row) => row.${unknown} in a function.`;
  if (unknown) return `.${closestTo(unknown, ['rows', ...exports])}`;
  const [, step] = /^TypeError: rows\b.*\.(\w+) is not a function/.exec(problem) ?? [];
  return step ? `. ${suggestion(step, Object.keys(METHODS))}` : '';
}

function inTermsOfExpression(message: string, query: Query, columns: readonly DeclaredColumn[]): string {
  const [whole, number, problem, code = ''] = PLACE.exec(message) ?? [];
  if (/^(stages\(\) needs|"stages" must return)/.test(problem ?? message))
    return `The expression must give a dataset, or an object of several, as in: ${EXAMPLE}`;
  if (!whole) return message;
  if (/^\s*select\s/i.test(query.expression))
    return `The expression is JavaScript, not SQL. Write it as in: ${EXAMPLE}`;
  const lines = query.expression.split('\n').length;
  const line = Number(number) - 1;
  if (line === lines + 1) return 'The expression is incomplete, or its brackets do not match.';
  const place = line <= lines && lines > 1 ? `In line ${line} of the expression` : 'In the expression';
  const rest =
    (line <= lines ? code : '') +
    message.slice(whole.length).replace(new RegExp(`\\n${PLACE.source.slice(1)}`, 'g'), '');
  return `${place}: ${problem}${hintFor(problem, query, columns)}${rest}`;
}

/** Rewords an error or a warning of the run. */
export function reworded(message: string, query: Query, columns: readonly DeclaredColumn[]): string {
  const blamed = columnBlamedBy(message, columns);
  if (!blamed) return inTermsOfExpression(message, query, columns);
  const flag = `--types ${shellWord(`${blamed.name}=${blamesFraction(message) ? 'float' : 'text'}`)}`;
  return `${message}\nThe column ${quoted(blamed.name)} was read as ${blamed.type}. To choose another type, pass --types, as in: ${flag}`;
}
