import { linesForm, settleForm } from '../csv/settle.js';
import { Table } from '../csv/table.js';
import type { Piece } from '../partition.js';
import type { InputRequest } from '../request.js';
import type { TextSource } from './text-source.js';

export async function linesPiece(text: TextSource, request: InputRequest): Promise<Piece> {
  const head = await text.readHead(request, (top) =>
    top.whole || !request.options.skipRows || top.rest().length > 0 ? top : undefined,
  );
  return {
    name: text.source.name,
    header: [],
    unit: 'line',
    firstLine: head.linesBefore(head.offset),
    describe: async () => ({ format: 'lines', facts: { encoding: text.encoding }, columns: [] }),
    cut: async (final) => text.cut(linesForm(head, final), head.offset, final),
  };
}

export async function csvPiece(text: TextSource, request: InputRequest): Promise<Piece> {
  const { head, table } = await text.readHead(request, (top) => {
    const found = new Table(top, request);
    return found.needsMore(request) ? undefined : { head: top, table: found };
  });
  return {
    name: text.source.name,
    header: table.header?.names ?? [],
    unit: 'line',
    firstLine: head.linesBefore(table.dataStart),
    describe: async () => ({
      format: 'CSV',
      facts: { encoding: text.encoding, ...table.facts() },
      columns: table.columnNames().map((name) => ({ name, type: 'text' })),
      byPosition: !table.byName,
    }),
    async cut(final) {
      if (!table.isEmpty)
        return text.cut(await settleForm(table, final, () => text.lookAhead()), table.dataStart, final);
      final.warn(`${text.source.name} is empty.`, 'empty file');
      return [];
    },
  };
}
