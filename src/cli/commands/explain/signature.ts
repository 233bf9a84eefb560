import { declareColumns } from '../../../api/columns.js';
import type { Job } from '../../../api/define-job.js';
import type { DeclaredColumn } from '../../../data/column-types.js';
import type { GivenParam } from '../../../support/given-param.js';
import type { ExplainedColumn, Signature } from './explanation.js';

export function explainColumn({ name, type, nullable, optional, fileName }: DeclaredColumn): ExplainedColumn {
  return { name, type, nullable, optional: optional !== undefined, fileName };
}

export function signatureOf(job: Job, given: Record<string, GivenParam> = {}): Signature {
  return {
    job: job.name,
    description: job.description,
    inputs: Object.entries(job.inputs).map(([name, { columns, optional = false }]) => ({
      name,
      optional,
      columns: declareColumns(columns).map(explainColumn),
      read: true,
    })),
    params: Object.entries(job.params).map(([name, { kind, help, defaultText }]) => ({
      name,
      kind,
      help,
      default: defaultText,
      given: Object.hasOwn(given, name) ? String(given[name]) : undefined,
    })),
  };
}
