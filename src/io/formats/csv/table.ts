// Finds the table in a delimited file. Flags come first, then what the file marks, then guesses.
import { MiB } from '../../../support/units.js';
import { counted, quoted } from '../../../support/wording.js';
import { bindByName, Header, noteAbsent } from '../../input/bind.js';
import type { InputRequest } from '../../input/request.js';
import type { TextHead } from '../text/text-head.js';
import { type Dialect, SPACES } from './form.js';
import { findHeader } from './header.js';
import { guessLayout, Layout, looksLikeData, spacedLayout } from './layout.js';
import { type PlainRecord, parseRecords } from './plain-parser.js';

const SEPARATOR_LINE = /^"?sep=(.)"?[,;\t]*(\r*\n|\r|$)/i;
const DELIMITER_NAMES: Record<string, string> = { '\t': 'tab', [SPACES]: 'runs of spaces' };

/** Whether some column is in quotes on every line, as no writer that takes quotes for ordinary would have it. */
function hasQuotedColumn({ records }: Layout): boolean {
  const isQuoted = (field = ''): boolean => /^".*"$/.test(field);
  return records[0]?.fields.some((_, place) => records.every(({ fields }) => isQuoted(fields[place]))) ?? false;
}

/** Moves the head past a `sep=` line. */
function findLayout(head: TextHead, { options, declared, columns, warn }: InputRequest): Layout {
  const marked = SEPARATOR_LINE.exec(head.rest().toString('utf8', 0, 256));
  if (marked) head.offset += Buffer.byteLength(marked[0]);
  const delimiter = options.delimiter ?? marked?.[1];
  const byPosition = !(options.header ?? declared.header ?? true);
  const layoutWith = (quote: string | false): Layout =>
    delimiter
      ? new Layout(head.rest(), { delimiter, quote })
      : guessLayout(head.rest(), quote, declared.delimiter ?? ',', columns, byPosition);

  const layout = layoutWith(options.quote ?? declared.quote ?? '"');
  // Around numbers and names, spaces do no harm.
  const readsText = columns.length === 0 || columns.some(({ type }) => type === 'text' || type === undefined);
  const spaced = !delimiter && readsText ? spacedLayout(head.rest(), layout) : undefined;
  if (spaced) {
    const flag = `--delimiter ${quoted(layout.dialect.delimiter)}`;
    warn(
      `${head.file}: a space follows every delimiter, so it is taken as part of that. To keep the spaces, pass ${flag}.`,
      'spaces',
    );
    return spaced;
  }
  if (options.quote !== undefined || declared.quote !== false || !hasQuotedColumn(layout)) return layout;
  warn(
    `${head.file}: a column is quoted on every line, so quotes are taken off. To keep them, pass --quote none.`,
    'quotes',
  );
  return layoutWith('"');
}

/** The table in a file: its dialect, its header and its first rows. */
export class Table {
  readonly header: Header | undefined;
  readonly headerRecord: PlainRecord | undefined;
  /** False if the job's columns go by position, even though there may be a header. */
  readonly byName: boolean;
  readonly rows: PlainRecord[];
  /** The offset at which its rows start. */
  readonly dataStart: number;
  private readonly layout: Layout;

  constructor(
    readonly head: TextHead,
    request: InputRequest,
  ) {
    this.layout = findLayout(head, request);
    const { records } = this.layout;
    const { index, byName } = findHeader(this.layout, request, (record) => this.where(record));
    this.headerRecord = records[index];
    this.header = this.headerRecord && new Header(this.headerRecord.fields);
    this.byName = byName && this.header !== undefined;
    this.rows = records.slice(index + 1);
    this.dataStart = head.offset + (this.headerRecord?.end ?? 0);
    if (this.header && index > 0) {
      request.warn(
        `${this.where(records[0])}: passed over ${counted(index, 'line')} above the header, from ${quoted(records[0].fields.join(' ').trim())}.`,
        'title',
      );
    }
  }

  get dialect(): Dialect {
    return this.layout.dialect;
  }

  get width(): number {
    return this.header?.names.length ?? this.layout.width;
  }

  get isEmpty(): boolean {
    const { head, layout } = this;
    return head.whole && layout.records.length === 0 && /^([\s,;|]|"")*$/.test(head.rest().toString('latin1'));
  }

  /** Whether the header's last name, and all under it, are empty, as they are if every line ends in a separator. */
  get endsInSeparator(): boolean {
    const last = this.width - 1;
    return this.header?.names[last] === '' && this.rows.every(({ fields }) => !fields[last]);
  }

  /** Whether the top of the file is too short to go by. A first row that never ends is left for a task to report. */
  needsMore({ limits }: InputRequest): boolean {
    if (this.layout.records.length === 0) return !this.isEmpty;
    return !this.head.whole && this.rows.length === 0 && this.head.size < Math.min(limits.maxRecordBytes, MiB);
  }

  where(record: PlainRecord | undefined): string {
    return this.head.where(this.head.offset + (record?.start ?? 0));
  }

  /** More rows than `rows` has, as far as the top of the file goes. */
  moreRows(limit: number): PlainRecord[] {
    const from = this.dataStart - this.head.offset;
    const records = parseRecords(this.head.rest().subarray(from), this.dialect, limit);
    return records.map(({ fields, start, end }) => ({ fields, start: start + from, end: end + from }));
  }

  columnNames(): string[] {
    const { distinctNames } = this.header ?? new Header(new Array(this.width).fill(''));
    return this.endsInSeparator ? distinctNames.slice(0, -1) : distinctNames;
  }

  facts(): Record<string, string> {
    const { head, dialect, headerRecord } = this;
    const headerLine = head.linesBefore(head.pastBlankLines(head.offset + (headerRecord?.start ?? 0))) + 1;
    return {
      delimiter: DELIMITER_NAMES[dialect.delimiter] ?? dialect.delimiter,
      quote: dialect.quote || 'none',
      header: headerRecord ? `line ${headerLine}` : 'none',
    };
  }

  /** The field of each of the request's columns, or -1. */
  bind(request: InputRequest): number[] {
    const { header, head } = this;
    if (header && this.byName) {
      const advice = looksLikeData(header.names)
        ? ' If the file has no header, pass --no-header.'
        : ' See also --delimiter and --skip-rows.';
      const hint = header.matches(request.columns) === 0 ? advice : '';
      return bindByName(head.file, this.where(this.headerRecord), header, request, hint);
    }
    const own = new Header(this.columnNames());
    return request.columns.map((column) => {
      const place = column.fromFile ? (own.placesOf(column)[0] ?? this.width) : column.position;
      return column.optional && place >= this.width ? noteAbsent(head.file, column, request) : place;
    });
  }
}
