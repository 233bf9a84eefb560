import { printable } from '../../../support/wording.js';
import type { ExplainedStep, Explanation } from './explanation.js';

/** Mermaid reads quotes, HTML and Markdown in a label, so all but harmless characters become entity codes. */
const HARMFUL = /(?![:;] |(?<=[a-z\d])_[a-z\d])[^\p{L}\p{N} ,.()=-]/giu;

function label(...lines: string[]): string {
  const escaped = lines.map((line) => printable(line).replace(HARMFUL, (found) => `#${found.codePointAt(0)};`));
  return `"${escaped.join('<br>')}"`;
}

function stepTexts(steps: readonly ExplainedStep[]): string[] {
  return steps.flatMap(({ text, next }, index) => [
    steps.length > 1 ? `branch ${index + 1}: ${text}` : text,
    ...stepTexts(next),
  ]);
}

export function explanationMermaid({ inputs, stages, exchanges, outputs }: Explanation): string {
  const lines = [
    ...inputs.map(({ name }, index) => `input${index}[(${label(name)})]`),
    ...stages.map(({ id, source, steps }) => `stage${id}[${label(`Stage ${id}, ${source}`, ...stepTexts(steps))}]`),
    ...outputs.map(({ name }, index) => `output${index}([${label(name)}])`),
    ...inputs.flatMap(({ name }, index) =>
      stages.filter(({ input }) => input === name).map(({ id }) => `input${index} --> stage${id}`),
    ),
    ...exchanges.flatMap(({ kind, from, to }) => {
      const arrow = kind === 'broadcast' || kind === 'loop state' ? '-.->' : '-->';
      return from.flatMap((writer) => to.map((reader) => `stage${writer} ${arrow}|${kind}| stage${reader}`));
    }),
    ...outputs.flatMap(({ from }, index) => from.map((writer) => `stage${writer} --> output${index}`)),
  ];
  return `flowchart TD\n${lines.map((line) => `  ${line}\n`).join('')}`;
}
