import { describe, expect, test } from 'vitest';
import { bigint, bool, count, float, int, text, timestamp } from '../../../src/index.js';
import { file, folder } from '../../support/scratch.js';
import { rowsAt, rowsIn, scan } from './helpers.js';

const columns = { city: text(), visits: int(), share: float() };
const clean = 'city,visits,share\nZürich,31,0.5\nŠibenik,1000,-2.25\n';
const rows = [
  { city: 'Zürich', visits: 31, share: 0.5 },
  { city: 'Šibenik', visits: 1000, share: -2.25 },
];
const body = clean.slice(clean.indexOf('\n') + 1);
const utf16 = (content) => Buffer.from(content, 'utf16le');
const values = async (cells, type, options = {}) =>
  (await rowsIn(`id,value\n${cells.map((cell) => `1,${cell}\n`).join('')}`, { value: type }, options)).map(
    (row) => row.value,
  );

describe("an ordinary file gives the clean file's rows", () => {
  test.for(
    Object.entries({
      'a byte-order mark': `\ufeff${clean}`,
      'UTF-16LE': utf16(`\ufeff${clean}`),
      'UTF-16BE': utf16(`\ufeff${clean}`).swap16(),
      'UTF-16 with no mark': utf16(clean),
      'Windows-1252': Buffer.from(clean.replace('Š', '\x8a'), 'latin1'),
      semicolons: clean.replaceAll(',', ';'),
      tabs: clean.replaceAll(',', '\t'),
      pipes: clean.replaceAll(',', '|'),
      'a space after each comma': clean.replaceAll(',', ', '),
      'a space before each quoted cell': clean.replace(/[^,\n]+/g, '"$&"').replaceAll(',', ', '),
      'runs of spaces': clean.replaceAll(',', '   '),
      'decimal commas': clean.replaceAll(',', ';').replaceAll('.', ','),
      'quoted decimal commas': clean.replace(/(-?\d)\.(\d+)/g, '"$1,$2"'),
      'a true minus sign': clean.replace('-', '\u2212'),
      CRLF: clean.replaceAll('\n', '\r\n'),
      CR: clean.replaceAll('\n', '\r'),
      'CR CR LF': clean.replaceAll('\n', '\r\r\n'),
      'mixed line ends': clean.replace('\n', '\r\n').replace('5\n', '5\r'),
      'no last line end': clean.trimEnd(),
      'a sep= line': `sep=;\n${clean.replaceAll(',', ';')}`,
      'a title': `Visits in 2024\n\n${clean}`,
      'a padded title': `Visits,,\n${clean}`,
      'blank rows': clean.replaceAll('\n', '\n\n'),
      'rows of only separators': `${clean.replace('5\n', '5\n,,\n')},,\n`,
      'a trailing separator': clean.replaceAll('\n', ',\n'),
      'a trailing separator in rows only': `city,visits,share\n${body.replaceAll('\n', ',\n')}`,
      'a trailing separator in the header only': clean.replace('\n', ',\n'),
      'other case and stray spaces': ` City ,VISITS, Share\n${body}`,
      'everything quoted': clean.replace(/[^,\n]+/g, '"$&"'),
      'a repeated header': clean.replace('5\n', '5\ncity,visits,share\n'),
      'integers as 31.0 and 1E3': clean.replace('31', '31.0').replace('1000', '1E3'),
      'a first name that is a signature': `PAR1,${clean.replace(/\n(?=.)/g, '\nx,')}`,
    }),
  )('%s', async ([, content]) => {
    expect(await rowsIn(content, columns)).toEqual(rows);
    expect(await rowsIn(content, columns, { partitionSize: 7 })).toEqual(rows);
  });

  test('a header where none was expected', async () => {
    for (const content of [body, clean, `town,n,part\n${body}`])
      expect(await rowsIn(content, columns, { input: { header: false } })).toEqual(rows);
  });

  test('a quoted column where the job expects no quotes', async () => {
    const [content, input] = [body.replace(/^[^,\n]+/gm, '"$&"'), { header: false, quote: false }];
    expect(await scan(file(content), columns, { input })).toMatchObject({
      rows,
      warnings: [expect.stringMatching(/--quote none/)],
    });
    expect((await rowsIn(content, columns, { input, read: { quote: false } }))[0].city).toBe('"Zürich"');
  });
});

describe('flags override guesses', () => {
  test.for([
    [{ delimiter: '::' }, clean.replaceAll(',', '::')],
    [{ quote: "'" }, clean.replace(/[^,\n]+/g, "'$&'")],
    [{ encoding: 'iso-8859-2' }, Buffer.from(clean.replace('Š', '\xa9'), 'latin1')],
    [{ header: false }, body],
    [{ skipRows: 2 }, `city,visits,share\nold,1,1\n${clean}`],
    [{ columns: { city: 'Town name' } }, clean.replace('city', 'Town name')],
  ])('%o', async ([read, content]) => expect(await rowsIn(content, columns, { read })).toEqual(rows));

  test('the date format and the decimal mark', async () => {
    expect(await values(['01.02.24'], timestamp(), { read: { dateFormat: 'DD.MM.YY' } })).toEqual([
      Date.UTC(2024, 1, 1),
    ]);
    expect(await values(['"1,234"'], float(), { read: { decimal: ',' } })).toEqual([1.234]);
  });
});

describe('cells', () => {
  test('null words are null only outside text', async () => {
    expect(await values(['NA', 'NULL', '\\N', '', '2'], int().nullable())).toEqual([null, null, null, null, 2]);
    expect(await values(['NA', 'NULL', '\\N'], text().nullable())).toEqual(['NA', 'NULL', '\\N']);
    await expect(values(['NA'], int())).rejects.toThrow(/line 2: .*\.nullable\(\)/);
  });

  test('booleans', async () => expect(await values(['true', 'FALSE'], bool())).toEqual([true, false]));

  test('ISO dates', async () => {
    const cells = ['2024-03-01', '2024-03-01 10:30', '2024-03-01T10:30:00.25Z', '2024-03-01T10:30:00+02:00'];
    const day = Date.UTC(2024, 2, 1);
    expect(await values(cells, timestamp())).toEqual([day, day + 37_800_000, day + 37_800_250, day + 30_600_000]);
  });

  test('the order of day and month is settled by any date in the file', async () => {
    const early = new Array(10_000).fill('01/02/2024');
    expect((await values([...early, '13/02/2024'], timestamp()))[0]).toBe(Date.UTC(2024, 1, 1));
    expect((await values([...early, '02/13/2024'], timestamp()))[0]).toBe(Date.UTC(2024, 0, 2));
    expect((await values([...new Array(100).fill(''), '13/02/2024'], timestamp().nullable()))[100]).toBe(
      Date.UTC(2024, 1, 13),
    );
    await expect(values(early, timestamp())).rejects.toThrow(/line 2: .*--date-format/);
    await expect(values(['13/02/2024', '02/13/2024'], timestamp())).rejects.toThrow(/line 3: .*--date-format/);
  });

  test('a mark that may separate thousands is not guessed', async () => {
    await expect(values(['"1,234"'], float())).rejects.toThrow(/line 2: .*--decimal/);
    await expect(rowsIn('a;b\nx;1.234\n', { b: float() })).rejects.toThrow(/line 2: .*--decimal/);
  });

  test('leading zeros stay in text', async () => {
    expect(await values(['0000010'], text())).toEqual(['0000010']);
    expect(await values(['0000010'], int())).toEqual([10]);
  });

  test('a 20-digit id is never rounded', async () => {
    const id = '12345678901234567891';
    await expect(values([id], int())).rejects.toThrow(/line 2: .*bigint\(\) or text\(\)/);
    expect(await values([id], bigint())).toEqual([BigInt(id)]);
  });

  test('in a lone column, a value may be the same as the header', async () => {
    expect(await rowsIn('word\na\nword\n', { word: text() })).toEqual([{ word: 'a' }, { word: 'word' }]);
  });
});

describe('faults', () => {
  test('invalid bytes late in a file are reported', async () => {
    const top = `city,visits,share\n${'Zürich,1,1\n'.repeat(20_000)}`;
    const late = Buffer.concat([Buffer.from(top), Buffer.from('Z\xfcrich,1,1\n', 'latin1')]);
    await expect(rowsIn(late, columns)).rejects.toThrow(/line 20002: .*--encoding/);
    await expect(rowsIn(utf16(`\ufeff${top}Z\ud800,1,1\n`), columns)).rejects.toThrow(/line 20002: .*--encoding/);
  });

  test('a missing column names the closest and the flag', async () => {
    await expect(rowsIn(clean, { vists: int() })).rejects.toThrow(/no column "vists".*"visits".*--column vists=HEADER/);
  });

  test('an empty file draws a warning', async () => {
    expect(await scan(file(''), columns)).toMatchObject({
      rows: [],
      warnings: [expect.stringMatching(/input.csv is empty/)],
    });
  });

  test('files line up by name, and clutter is passed over', async () => {
    const path = folder({
      'a.csv': 'a,b\n1,2\n',
      'b.csv': 'extra;b;a\nx;4;3\n',
      'c.csv': 'a,b\n5,\n',
      _SUCCESS: 'done',
      '.a.csv.crc': '\0\xff',
      '__MACOSX/a.csv': '\0\xff',
    });
    expect((await rowsAt(path, { a: int(), b: int().nullable() })).map(Object.values)).toEqual([
      [1, 2],
      [3, 4],
      [5, null],
    ]);
  });

  test('a quoted CRLF keeps both bytes wherever the file is cut', async () => {
    for (let partitionSize = 1; partitionSize < 24; partitionSize++) {
      const found = await rowsIn('a,b\r\n"x\r\ny",1\r\n"\r\n",2\r\n', { a: text() }, { partitionSize });
      expect(found).toEqual([{ a: 'x\r\ny' }, { a: '\r\n' }]);
    }
  });

  test('columns and keys named like the properties of objects', async () => {
    const stages = (input) => input.reduceByKey(['__proto__'], { constructor: count() }).sortBy('__proto__');
    const found = await rowsIn(
      '__proto__\nconstructor\n__proto__\nconstructor\n',
      { ['__proto__']: text() },
      { stages },
    );
    expect(JSON.stringify(found)).toBe(
      '[{"__proto__":"__proto__","constructor":1},{"__proto__":"constructor","constructor":2}]',
    );
  });

  test('keys that join to the same text stay apart', async () => {
    const stages = (input) => input.reduceByKey(['x', 'y'], { n: count() });
    expect(await rowsIn('x,y\n"a,b",c\na,"b,c"\n', { x: text(), y: text() }, { stages })).toHaveLength(2);
  });
});

test('spaces after delimiters are dropped only if every line has them, and never against a flag', async () => {
  const pair = { a: text(), b: text() };
  const spaced = await scan(file('a, b\nx, y\n'), pair);
  expect(spaced).toMatchObject({ rows: [{ a: 'x', b: 'y' }], warnings: [expect.stringContaining('--delimiter')] });
  expect(await rowsIn('a, b\nx, y\n', pair, { read: { delimiter: ',' } })).toEqual([{ a: 'x', b: ' y' }]);
  expect(await rowsIn('a, b\nx, y\nx,y\n', pair)).toEqual([
    { a: 'x', b: ' y' },
    { a: 'x', b: 'y' },
  ]);
});
