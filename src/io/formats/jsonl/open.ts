import { bindByName, Header, namesFor, pathsFor } from '../../input/bind.js';
import type { DataFile } from '../../input/partition.js';
import { fieldsIn, pathsInside } from '../../input/paths.js';
import type { InputRequest } from '../../input/request.js';
import { TextBoundary } from '../text/cut.js';
import { LF } from '../text/framing.js';
import type { TextSource } from '../text/text-source.js';
import type { JsonLinesForm } from './form.js';
import { parseLine } from './parse-line.js';
import { PathSearch } from './path-search.js';

const IF_OMITTED = ' If its key is left out where it is null, declare it as .optional().';

function recordsIn(lines: Buffer): Record<string, unknown>[] {
  const parsed = lines
    .toString()
    .split(/[\r\n]+/)
    .map((line) => parseLine(line.trim()));
  return parsed.filter((record) => typeof record !== 'string');
}

function addKeys(keys: Set<string>, records: readonly Record<string, unknown>[]): void {
  for (const record of records) for (const key of Object.keys(record)) keys.add(key);
}

/** JSON Lines has no header, so its columns are the keys of its first lines, and of later ones where need be. */
export async function openJsonLines(text: TextSource, request: InputRequest): Promise<DataFile> {
  const { name } = text.source;
  const head = await text.readHead(request, (top) => (top.whole || top.rest().includes('}') ? top : undefined));
  const keys = new Set<string>();
  let firstRecords: Record<string, unknown>[] | undefined;

  function readTop(): Record<string, unknown>[] {
    firstRecords ??= recordsIn(head.rest());
    addKeys(keys, firstRecords);
    return firstRecords;
  }

  /** No later key can beat a column's own name, so most files need only their first line parsed. */
  async function keysOf(final: InputRequest): Promise<string[]> {
    const [first = {}] = recordsIn(head.rest().subarray(0, head.rest().indexOf(LF) + 1));
    const names = final.columns.map((column) => namesFor(column)[0]);
    return names.every((key) => Object.hasOwn(first, key)) ? names : searchKeys(final);
  }

  async function searchKeys(final: InputRequest): Promise<string[]> {
    const wanted = final.columns.filter(({ optional, mapped }) => !optional || optional.warning || mapped);
    const paths = new PathSearch(final.columns.flatMap((column) => pathsFor(column)));
    const innerPaths = (): string[] => readTop().flatMap((record) => pathsInside(fieldsIn(record)));
    const headerSoFar = (): Header => new Header([...new Set([...keys, ...paths.found])], innerPaths);
    const allFound = (): boolean => headerSoFar().matches(wanted) === wanted.length;
    paths.add(readTop());
    for await (const lines of allFound() ? [] : text.lookAhead()) {
      const records = recordsIn(lines);
      addKeys(keys, records);
      paths.add(records);
      if (allFound()) break;
    }
    if (!allFound()) paths.finish();
    const header = headerSoFar();
    // With no object at all there is nothing to bind, and the lines themselves show what is wrong.
    const places = keys.size === 0 ? [] : bindByName(name, name, header, final, IF_OMITTED);
    return final.columns.map((column, index) => header.names[places[index]] ?? column.mapped ?? column.name);
  }

  async function detect(final: InputRequest): Promise<JsonLinesForm> {
    return {
      format: 'jsonl',
      framing: { delimiter: LF, quote: -1, lineEnd: head.lineEnd, longLines: true },
      isParsed: true,
      keys: await keysOf(final),
      mappedToPaths: final.columns.filter(({ mapped }) => mapped?.includes('.')).map(({ name }) => name),
      decimal: final.options.decimal ?? '.',
      dateFormat: final.options.dateFormat,
    };
  }

  return {
    name,
    get header() {
      readTop();
      return [...keys];
    },
    unit: 'line',
    boundary: new TextBoundary(),
    firstLine: head.linesBefore(head.offset),
    async describe(exhaustive) {
      readTop();
      for await (const lines of exhaustive ? text.consume() : []) addKeys(keys, recordsIn(lines));
      return {
        format: 'JSON Lines',
        facts: { encoding: text.encoding },
        columns: [...keys].map((key) => ({ name: key })),
      };
    },
    cut: async (final) => text.cut(await detect(final), head.offset, final),
  };
}
