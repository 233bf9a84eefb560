import { printable } from '../../../../support/wording.js';
import type { Study } from '../study.js';
import { notes, phaseTable, projectionNote, projectionTable, speedTable, type Table, workload } from './tables.js';

/** Every cell is a figure with its unit, so all go to the right. */
function aligned([header, ...rows]: Table): string {
  const widths = header.map((name, column) => Math.max(name.length, ...rows.map((row) => row[column].length)));
  return [header, widths.map((width) => '─'.repeat(width)), ...rows]
    .map((row) => row.map((cell, column) => cell.padStart(widths[column])).join('  '))
    .join('\n');
}

export function studyText(study: Study): string {
  const title = `${printable(study.job)}: ${workload(study)}`;
  const tables = [speedTable(study), phaseTable(study)].map(aligned);
  const projection =
    study.projections.length > 0 ? [projectionNote(study).join('\n'), aligned(projectionTable(study))] : [];
  const verdict = [study.limit, ...study.findings].join('\n');
  return `${[title, ...tables, notes(study).join('\n'), ...projection, verdict].join('\n\n')}\n`;
}
