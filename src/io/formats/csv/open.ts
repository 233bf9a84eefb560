import type { DataFile } from '../../input/partition.js';
import type { InputRequest } from '../../input/request.js';
import { TextBoundary } from '../text/cut.js';
import type { TextSource } from '../text/text-source.js';
import { detectForm, linesForm } from './detect-form.js';
import { Table } from './table.js';

export async function openLines(text: TextSource, request: InputRequest): Promise<DataFile> {
  const head = await text.readHead(request, (top) =>
    top.whole || !request.options.skipRows || top.rest().length > 0 ? top : undefined,
  );
  return {
    name: text.source.name,
    header: [],
    unit: 'line',
    boundary: new TextBoundary(),
    firstLine: head.linesBefore(head.offset),
    describe: async () => ({ format: 'lines', facts: { encoding: text.encoding }, columns: [] }),
    cut: async (final) => text.cut(linesForm(head, final), head.offset, final),
  };
}

export async function openCsv(text: TextSource, request: InputRequest): Promise<DataFile> {
  const { head, table } = await text.readHead(request, (top) => {
    const found = new Table(top, request);
    return found.needsMore(request) ? undefined : { head: top, table: found };
  });
  return {
    name: text.source.name,
    header: table.header?.names ?? [],
    unit: 'line',
    boundary: new TextBoundary(),
    firstLine: head.linesBefore(table.dataStart),
    describe: async () => ({
      format: 'CSV',
      facts: { encoding: text.encoding, ...table.facts() },
      columns: table.columnNames().map((name) => ({ name, type: 'text' })),
      byPosition: !table.byName,
    }),
    async cut(final) {
      if (!table.isEmpty)
        return text.cut(await detectForm(table, final, () => text.lookAhead()), table.dataStart, final);
      final.warn(`${text.source.name} is empty.`, 'empty file');
      return [];
    },
  };
}
