// Settles the form of a delimited file from its top. Flags come first, then what the file marks, then guesses.
import { MillraceError } from '../../support/errors.js';
import { MiB } from '../../support/units.js';
import { counted, grouped, quoted } from '../../support/wording.js';
import { bindByName, Header, noteAbsent } from '../bind.js';
import { orderShownBy, type SampledCell, settleDateOrder, settleDecimal } from '../cells/spelling.js';
import type { Spelling } from '../cells/unreadable.js';
import type { InputRequest } from '../request.js';
import { LF } from '../text/framing.js';
import type { TextHead } from '../text/text-head.js';
import type { CsvForm, Dialect } from './form.js';
import { guessLayout, Layout, looksLikeData, misfitCounter } from './layout.js';
import { type PlainRecord, parseRecords } from './plain-parser.js';

/** Where the top's first records leave the spelling open, this many are looked at. */
const SPELLING_RECORDS = 2000;

/** Looks through a whole file for a line that `pattern` matches and `test` has an answer for. */
export type LineSearch = (pattern: RegExp, test: (line: Buffer) => string | undefined) => Promise<string | undefined>;

/** The table in a file: its dialect, its header and its first rows. */
export class Table {
  readonly header: Header | undefined;
  /** The offset at which its rows start. */
  readonly dataStart: number;
  private readonly layout: Layout;
  private readonly headerRecord: PlainRecord | undefined;
  private readonly byName: boolean;
  private readonly rows: PlainRecord[];

  constructor(
    private readonly head: TextHead,
    request: InputRequest,
  ) {
    const { options, declared, columns } = request;
    const marked = /^"?sep=(.)"?[,;\t]*(\r*\n|\r|$)/i.exec(head.rest().toString('utf8', 0, 256));
    if (marked) head.offset += Buffer.byteLength(marked[0]);
    const quote = options.quote ?? declared.quote ?? '"';
    const delimiter = options.delimiter ?? marked?.[1];
    const expectsHeader = options.header ?? declared.header ?? true;
    this.layout = delimiter
      ? new Layout(head.rest(), { delimiter, quote })
      : guessLayout(head.rest(), quote, declared.delimiter ?? ',', columns, !expectsHeader);

    const { records } = this.layout;
    const { index, byName } = this.findHeader(request, expectsHeader);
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

  /** Whether the top of the file is too short to go by. A first row that never ends is left for a task to report. */
  needsMore({ limits }: InputRequest): boolean {
    if (this.layout.records.length === 0) return !this.isEmpty;
    return !this.head.whole && this.rows.length === 0 && this.head.size < Math.min(limits.maxRecordBytes, MiB);
  }

  get isEmpty(): boolean {
    return (
      this.head.whole && this.layout.records.length === 0 && /^([\s,;|]|"")*$/.test(this.head.rest().toString('latin1'))
    );
  }

  get width(): number {
    return this.header?.names.length ?? this.layout.width;
  }

  sampleRows(limit: number): string[][] {
    return this.moreRows(limit).map((record) => record.fields);
  }

  async settle(request: InputRequest, search: LineSearch): Promise<CsvForm> {
    const { head, header, headerRecord, dialect } = this;
    if (this.width > request.limits.maxColumns) {
      throw new MillraceError(
        'data',
        `${head.where(head.offset)}: there are ${grouped(this.width)} columns, and the limit is ${grouped(request.limits.maxColumns)}. If that is right, raise --max-columns.`,
      );
    }
    const places = this.bind(request);
    const lineStart = head.pastBlankLines(head.offset + (headerRecord?.start ?? 0)) - head.offset;
    const headerLine = head.rest().subarray(lineStart, headerRecord?.end ?? 0);
    const delimiterBytes = Buffer.from(dialect.delimiter);
    return {
      format: 'csv',
      ...dialect,
      framing: {
        delimiter: delimiterBytes[delimiterBytes.length - 1],
        quote: dialect.quote === false ? -1 : dialect.quote.charCodeAt(0),
        lineEnd: head.lineEnd,
      },
      header: header?.names,
      headerStart: Uint8Array.from(
        headerLine.subarray(0, Math.min(16, headerLine.toString('latin1').search(/[\r\n]|$/))),
      ),
      ...this.rowWidth(places),
      places,
      ...(await this.settleSpelling(request, places, search)),
    };
  }

  private where(record: PlainRecord | undefined): string {
    return this.head.where(this.head.offset + (record?.start ?? 0));
  }

  /** Index -1 means that there is no header. One that is not `byName` is passed over, and positions count. */
  private findHeader({ options, columns, warn }: InputRequest, expected: boolean): { index: number; byName: boolean } {
    const { layout } = this;
    if (options.header === false || layout.records.length === 0) return { index: -1, byName: false };
    const named = layout.namedHeader(columns);
    const top = options.skipRows === undefined ? layout.firstFullRecord() : 0;
    const byPosition = !expected || (options.header === true && columns.length > 0 && !named);
    if (!byPosition) return { index: options.skipRows === undefined ? (named?.index ?? top) : 0, byName: true };

    const misfits = misfitCounter(columns);
    const required = columns.filter((column) => !column.optional).length;
    if (named && named.matches >= required && (named.matches > 1 || misfits(layout.records[named.index].fields) > 0)) {
      return { index: named.index, byName: true };
    }
    const { fields } = layout.records[top];
    const wordsForValues = !looksLikeData(fields) && fields.length >= layout.width && misfits(fields) > (named ? 0 : 1);
    if (!options.header && !wordsForValues) return { index: -1, byName: false };
    warn(
      `${this.where(layout.records[top])}: took this line for a header. Its names are not the job's, so columns go by position.`,
      'unnamed header',
    );
    return { index: top, byName: false };
  }

  private bind(request: InputRequest): number[] {
    const { header, head } = this;
    if (!header || !this.byName) {
      return request.columns.map((column) =>
        column.optional && column.position >= this.width ? noteAbsent(head.file, column, request) : column.position,
      );
    }
    let hint = '';
    if (header.matches(request.columns) === 0) {
      hint = looksLikeData(header.names)
        ? ' If the file has no header, pass --no-header.'
        : ' See also --delimiter and --skip-rows.';
    }
    return bindByName(head.file, this.where(this.headerRecord), header, request, hint);
  }

  private rowWidth(places: readonly number[]): Pick<CsvForm, 'width' | 'trailingSeparator'> {
    const { header, rows } = this;
    const width = Math.max(this.width, ...places.map((place) => place + 1));
    const most = (test: (fields: string[]) => boolean): boolean =>
      rows.filter(({ fields }) => test(fields)).length * 2 > rows.length;
    if (!header) return { width, trailingSeparator: false };
    if (most((fields) => fields.length === width + 1 && fields[width] === ''))
      return { width: width + 1, trailingSeparator: true };
    const headerOnly =
      header.names[width - 1] === '' && !places.includes(width - 1) && most((fields) => fields.length === width - 1);
    return { width: headerOnly ? width - 1 : width, trailingSeparator: false };
  }

  private moreRows(limit: number): PlainRecord[] {
    const from = this.dataStart - this.head.offset;
    const records = parseRecords(this.head.rest().subarray(from), this.dialect, limit);
    return records.map(({ fields, start, end }) => ({ fields, start: start + from, end: end + from }));
  }

  private async settleSpelling(
    { columns, options }: InputRequest,
    places: readonly number[],
    search: LineSearch,
  ): Promise<Spelling> {
    const cellsOf = (rows: PlainRecord[], wanted: (type: string) => boolean): SampledCell[] =>
      columns.flatMap(({ name, type, unit }, index) =>
        places[index] >= 0 && wanted(unit ? 'float' : type)
          ? rows.map((row) => ({
              text: row.fields[places[index]]?.trim() ?? '',
              column: name,
              where: () => this.where(row),
            }))
          : [],
      );
    const isNumeric = (type: string): boolean => type === 'int' || type === 'float' || type === 'bigint';
    const { delimiter } = this.dialect;
    const commaFree = delimiter === ',' && !cellsOf(this.rows, isNumeric).some(({ text }) => text.includes(','));
    const decimal =
      options.decimal ??
      (commaFree ? '.' : settleDecimal(cellsOf(this.moreRows(SPELLING_RECORDS), isNumeric), delimiter === ';'));

    const datePlaces = places.filter((place, index) => place >= 0 && columns[index].type === 'timestamp');
    const searchRest = (): Promise<string | undefined> =>
      search(/\b(?:(?:1[3-9]|[23]\d)[-/.]\d\d?|\d\d?[-/.](?:1[3-9]|[23]\d))[-/.]\d{4}/g, (line) => {
        const [record] = parseRecords(line, this.dialect, 1);
        return datePlaces.map((place) => orderShownBy(record?.fields[place]?.trim() ?? '')).find(Boolean);
      });
    const dateFormat =
      options.dateFormat ??
      (await settleDateOrder(
        cellsOf(this.rows, (type) => type === 'timestamp'),
        searchRest,
      ));
    return { decimal, dateFormat };
  }
}

/** Plain lines are a table of one column, which nothing delimits or quotes. */
export function linesForm(head: TextHead, { options }: InputRequest): CsvForm {
  return {
    format: 'csv',
    delimiter: '\n',
    quote: false,
    framing: { delimiter: LF, quote: -1, lineEnd: head.lineEnd },
    headerStart: new Uint8Array(0),
    width: 1,
    trailingSeparator: false,
    places: [0],
    decimal: options.decimal ?? '.',
    dateFormat: options.dateFormat,
  };
}
