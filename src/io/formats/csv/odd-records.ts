// What to make of a record that is not a plain row. All readers of delimited text ask here.

import type { DeclaredColumn } from '../../../data/column-types.js';
import { heap } from '../../../data/kernel/heap.js';
import { counted, quoted } from '../../../support/wording.js';
import { Header, looseName, namesFor } from '../../input/bind.js';
import type { Tally } from '../../input/tally.js';
import type { Chunk } from '../text/record-scanner.js';
import { type CsvForm, SPACES } from './form.js';
import { isBlank } from './plain-parser.js';

export const UNPAIRED_QUOTES = 'its quotes do not pair up';
const STRAY_QUOTE =
  'a quoted value goes on after its closing quote. Double the quotes inside a value, or pass --quote none if quotes are ordinary characters';
const RUNAWAY_QUOTE =
  'a quote opens here and runs into a later line without closing properly. Close it, or pass --quote none if quotes are ordinary characters';

/** Collects a chunk's bad records, and reports them in the order of their lines. */
export class Faults {
  private readonly problems = new Map<number, string>();

  constructor(
    private readonly chunk: Chunk,
    private readonly form: CsvForm,
    private readonly columns: readonly DeclaredColumn[],
    private readonly tally: Tally,
  ) {
    for (const address of chunk.strayQuotes) {
      if (address < chunk.end && !this.delimiterAt(address)) this.add(chunk.recordAt(address), STRAY_QUOTE);
    }
  }

  get isEmpty(): boolean {
    return this.problems.size === 0;
  }

  has(record: number): boolean {
    return this.problems.has(record);
  }

  add(record: number, problem: string): void {
    if (!this.problems.has(record)) this.problems.set(record, problem);
  }

  /** Whether a record is a row. If it is not, it is counted or becomes a fault. */
  admits(record: number, fields: readonly string[]): boolean {
    const { form, tally } = this;
    if (this.has(record)) return false;
    if (this.isFiller(record, fields)) tally.report.emptyRows++;
    else if (this.repeatsHeader(fields)) tally.report.repeatedHeaders++;
    else if (fields.length === form.width && !(form.trailingSeparator && fields[form.width - 1] !== '')) return true;
    else this.add(record, this.wrongWidth(fields));
    return false;
  }

  /** A bad row may still be filler, or a header that is spelt differently from the first. */
  report(fieldsOf: (record: number) => readonly string[]): void {
    const { chunk, tally } = this;
    for (const [record, problem] of [...this.problems].sort(([a], [b]) => a - b)) {
      const line = chunk.lineAt(chunk.startOf(record));
      const raw = chunk.bytesOf(record);
      const fields = fieldsOf(record);
      if (problem === STRAY_QUOTE && chunk.lineAt(chunk.endOf(record)) > line) tally.fail(line, RUNAWAY_QUOTE, raw);
      const places = this.placesNamedBy(fields);
      if (this.isFiller(record, fields)) tally.report.emptyRows++;
      else if (!places) tally.reject(line, problem + this.hint(line, fields), raw);
      else if (places.every((place, index) => place === this.form.places[index])) tally.report.repeatedHeaders++;
      else
        tally.fail(
          line,
          'a second header has the columns in another order. Split the file here, and give the parts as one input',
          raw,
        );
    }
  }

  /** What looks like a stray quote to the kernel can be the start of a longer delimiter. */
  private delimiterAt(address: number): boolean {
    const { delimiter } = this.form;
    const following = heap.bytes.toString(undefined, address, address + Buffer.byteLength(delimiter));
    return following === delimiter || (delimiter === SPACES && following === '\t');
  }

  /** Nothing but separators and spaces. Quotes make it a row of empty cells. */
  private isFiller(record: number, fields: readonly string[]): boolean {
    const { chunk, form } = this;
    return (
      isBlank(fields) &&
      !heap.bytes
        .subarray(chunk.startOf(record), chunk.endOf(record))
        .includes(form.framing.quote < 0 ? '\n' : form.framing.quote)
    );
  }

  private repeatsHeader(fields: readonly string[]): boolean {
    const { header } = this.form;
    // In a single column of text, the header's word is as likely to be a value.
    if (!header || header.length === 1 || fields.length !== header.length) return false;
    // The first name may keep the byte-order mark of a joined file, which also hides its quotes.
    const first = fields[0].replace(/^\ufeff"(.*)"$|^\ufeff/, '$1');
    return header.every((name, place) => name === (place === 0 ? first : fields[place]));
  }

  /** Where the fields, taken as names, have the declared columns. */
  private placesNamedBy(fields: readonly string[]): number[] | undefined {
    const [first] = this.columns;
    const names = first ? namesFor(first).map(looseName) : [];
    if (!fields.some((field) => field.length < 200 && names.includes(looseName(field)))) return undefined;
    const header = new Header(fields);
    const places = this.columns.map((column) => header.placesOf(column)[0] ?? -1);
    const complete = places.every((place, index) => place >= 0 || this.form.places[index] < 0);
    // One word could be a bad value that happens to be its column's name, unless the rest are the header's too.
    const known = new Set(this.form.header?.map(looseName));
    return complete && (places.length > 1 || fields.every((field) => known.has(looseName(field)))) ? places : undefined;
  }

  private wrongWidth(fields: readonly string[]): string {
    const { width, header, trailingSeparator } = this.form;
    const expected = header && !trailingSeparator ? `the header has ${header.length}` : `other rows have ${width}`;
    // Padding alone is filler, so this record has a quote that csv-parse counted to another.
    if (fields.length === 0) return UNPAIRED_QUOTES;
    if (fields.length === width) return 'the row has a value after its last column';
    const lacking = header?.[fields.length];
    const detail =
      fields.length > width
        ? 'A value that holds the delimiter must be in quotes'
        : `It ends ${lacking ? `before column ${quoted(lacking)}` : 'early'}, after ${quoted(fields[fields.length - 1])}`;
    return `the row has ${counted(fields.length, 'field')}, but ${expected}. ${detail}`;
  }

  private hint(line: number, fields: readonly string[]): string {
    const mayBeTop = line === 0 && !this.form.header && !fields.some((field) => /^[-+.\d]+$/.test(field));
    return mayBeTop ? '. If this line is a header or a title, pass --header or --skip-rows' : '';
  }
}
