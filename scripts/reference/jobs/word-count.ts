import { inputFiles } from '../files.js';
import { readCsv, sqlJob } from '../sql.js';
import { utf16Order } from '../text-order.js';

/** The delimiter is a control character that text does not hold, so that each line is one cell. */
const WHOLE_LINES = "header = false, delim = '\x1f', quote = '', escape = '', strict_mode = false";

/** DuckDB lowers one letter at a time. Unicode's full rules differ for a dotted İ and for a Σ that ends a word. */
const LOWER_CASE = String.raw`
  lower(regexp_replace(replace(spelling, 'İ', 'i' || chr(775)), '(\pL\pM*)Σ(\pM*(?:\pN|$))', '\1ς\2', 'g'))`;

export default sqlJob({}, ({ inputs }) => {
  const lines = readCsv(inputFiles(inputs, 'text'), { line: 'VARCHAR' }, WHOLE_LINES);
  // Counting space-separated tokens first leaves the slow regular expressions only the distinct ones.
  const result = String.raw`
    WITH tokens AS (
      SELECT token, count(*) AS n FROM (SELECT unnest(string_split(line, ' ')) AS token FROM ${lines}) GROUP BY token
    ), spellings AS (
      SELECT unnest(regexp_extract_all(token, '[\pL\pM\pN]+')) AS spelling, n FROM tokens
    )
    SELECT ${LOWER_CASE} AS word, sum(n) AS count
    FROM spellings
    GROUP BY word
    ORDER BY count DESC, ${utf16Order('word')}`;
  return { outputs: { result } };
});
