// Other projects' CSV suites. MILLRACE_DATA names the folder that holds csv/; without it these are skipped.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { inspectInput } from '../../../src/cli/commands/inspect/inspect-input.js';
import { text } from '../../../src/index.js';
import { lacks } from '../../support/needs.js';
import { rowsAt, scan } from './helpers.js';

const data = process.env.MILLRACE_DATA;
const noData = lacks('the real data in MILLRACE_DATA', data);
const at = (...parts) => join(data, 'csv', ...parts);
const answers = (suite) => (data ? readdirSync(at(suite, 'json')).map((name) => name.replace('.json', '')) : []);
const answer = (suite, name) => JSON.parse(readFileSync(at(suite, 'json', `${name}.json`), 'utf8'));

/** The header and the rows, with nothing declared. */
async function table(path) {
  const { columns, rows } = await inspectInput(path);
  return [columns.map(({ name }) => name), ...rows.map((row) => row.map((cell) => cell ?? ''))];
}

const records = ([header, ...rows]) => rows.map((row) => Object.fromEntries(header.map((name, at) => [name, row[at]])));

describe.skipIf(noData)('csv-spectrum', () => {
  test.for(answers('csv-spectrum'))('%s', async (name) => {
    expect(records(await table(at('csv-spectrum', 'csvs', `${name}.csv`)))).toEqual(answer('csv-spectrum', name));
  });
});

describe.skipIf(noData)('csv-test-data', () => {
  const path = (name) => at('csv-test-data', 'csv', `${name}.csv`);
  const columns = { foo: text(), bar: text(), baz: text() };
  // The suite reads a blank line as a row.
  const withoutBlankLines = { 'all-empty': [[]], 'empty-one-column': [['foo']] };

  test.for(answers('csv-test-data'))('%s', async (name) => {
    const found = await table(path(name));
    expect(name.startsWith('header-') ? records(found) : found).toEqual(
      withoutBlankLines[name] ?? answer('csv-test-data', name),
    );
  });

  test.for([
    ['bad-header-less-fields', /line 2: the row has 2 fields/],
    ['bad-header-more-fields', /line 2: the row has 4 fields/],
    ['bad-header-wrong-header', /line 1: there is no column "foo"/],
    ['bad-missing-quote', /line 2: a quote opens here and is never closed/],
    ['bad-quotes-with-unescaped-quote', /line 2: .*quote/],
  ])('%s is refused', ([name, message]) => expect(rowsAt(path(name), columns)).rejects.toThrow(message));

  test('bad-header-no-header is empty, with a warning', async () => {
    expect(await scan(path('bad-header-no-header'), columns)).toMatchObject({
      rows: [],
      warnings: [expect.stringMatching(/empty/)],
    });
  });

  test('bad-unescaped-quote keeps its quotes', async () => {
    expect((await rowsAt(path('bad-unescaped-quote'), columns))[0].bar).toBe('This "quotes" must be escaped');
  });
});

describe.skipIf(noData)('csvkit', () => {
  const plain = 'a,b,c/1,2,3';
  test.for(
    Object.entries({
      'blanks.csv': 'a,b,c,d,e,f/,NA,N/A,NONE,NULL,.',
      'blanks_converted.csv': 'a,b,c,d,e,f',
      'date_like_number.csv': 'a/4.5',
      'dummy.csv': plain,
      'dummy.csv.gz': plain,
      'dummy.tsv': plain,
      'dummy_col_shuffled.csv': 'b,c,a/2,3,1',
      'dummy_col_shuffled_ragged.csv': 'b,c,a,d/2,3,1,4',
      'empty.csv': '',
      'mac_newlines.csv': `${plain}/Once upon\ra time,5,6`,
      'no_header_row.csv': 'column1,column2,column3/1,2,3',
      'optional_quote_characters.csv': plain,
      'test_header_newline.csv': '\t\n\v\f\r start \t\n\v\f\r end \t\n\v\f\r,b,c/d,e,f',
      'test_latin1.csv': `${plain}/4,5,©`,
      'test_locale.csv': 'a,b,c/1,7,200.000.000,',
      'test_locale_converted.csv': 'a,b,c/1.7,200000000,',
      'test_no_leading_zeroes.csv': 'a,b,c/01,00.11,0.1',
      'test_precision.csv': 'a/1.234567',
      'test_skip_lines.csv': plain,
      'test_utf16_big.csv': `${plain}/4,5,ʤ`,
      'test_utf16_little.csv': `${plain}/4,5,ʤ`,
      'test_utf8.csv': 'foo,bar,baz/1,2,3/4,5,ʤ',
      'test_utf8_bom.csv': 'foo,bar,baz/1,2,3/4,5,ʤ',
    }),
  )('%s', async ([name, expected]) => expect((await table(at('csvkit', name))).join('/')).toBe(expected));

  test('ragged rows are refused at their line', async () => {
    await expect(table(at('csvkit', 'test_empty_columns.csv'))).rejects.toThrow(/line 3: the row has 4 fields/);
    await expect(table(at('csvkit', 'bad.csv'))).rejects.toThrow(/line 2: the row has 4 fields/);
    await expect(table(at('csvkit', 'bad_skip_lines.csv'))).rejects.toThrow(/line 5: the row has 4 fields/);
  });
});
