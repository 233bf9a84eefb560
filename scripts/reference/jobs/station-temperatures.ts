import { inputFiles } from '../files.js';
import { readCsv, sqlJob } from '../sql.js';
import { utf16Order } from '../text-order.js';

// A decimal is held as whole tenths, so its sum is exact.
const COLUMNS = { station: 'VARCHAR', temperature: 'DECIMAL(9, 1)' };
const DIALECT = "header = false, delim = ';', quote = '', escape = ''";

export default sqlJob({}, ({ inputs }) => ({
  outputs: {
    result: `
      SELECT station, min(temperature) AS min,
        floor((sum(temperature) * 10)::BIGINT / count(*) + 0.5) / 10 AS mean, max(temperature) AS max
      FROM ${readCsv(inputFiles(inputs, 'measurements'), COLUMNS, DIALECT)}
      GROUP BY station
      ORDER BY ${utf16Order('station')}`,
  },
}));
