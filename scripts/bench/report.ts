import type { Measured } from './measure.js';

/** Prints a Markdown table a row at a time, since each can take minutes. */
export function startTable(title: string, ...columns: string[]): void {
  console.log(`\n${title}\n`);
  printRow(...columns);
  printRow(...columns.map(() => '---'));
}

export function printRow(...cells: string[]): void {
  console.log(`| ${cells.join(' | ')} |`);
}

export function cost(measured: Measured | undefined): string {
  if (!measured) return '';
  return `${measured.seconds.toFixed(2)} s${Number.isNaN(measured.mebibytes) ? '' : `, ${Math.round(measured.mebibytes)} MiB`}`;
}

/** A figure beside its target. A miss is marked, and makes the benchmark exit with 1. */
export function against(figure: number, bound: 'at most' | 'at least', target: number, digits = 2): [string, string] {
  const met = bound === 'at most' ? figure <= target : figure >= target;
  if (!met && !Number.isNaN(figure)) process.exitCode = 1;
  return [`${figure.toFixed(digits)}${met || Number.isNaN(figure) ? '' : ' (missed)'}`, `${bound} ${target}`];
}
