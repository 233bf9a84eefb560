import { inputFiles } from './files.js';
import type { Strings } from './job.js';
import { oneOf } from './params.js';
import { literal, readCsv } from './sql.js';

export function scanPlugs(inputs: Strings): string {
  return readCsv(inputFiles(inputs, 'readings'), {
    id: 'BIGINT',
    timestamp: 'BIGINT',
    value: 'DOUBLE',
    property: 'TINYINT',
    plug_id: 'INTEGER',
    household_id: 'INTEGER',
    house_id: 'INTEGER',
  });
}

/**
 * Creates the view `work`: each plug's `low` and `high` work reading in the quarter hour from `local_time`. Zone
 * offsets are whole quarters, so the slow zone lookup runs once a quarter instead of once a row.
 */
export function createWork(inputs: Strings, params: Strings): string {
  const dropsZeros = oneOf(params.zeros, ['drop', 'keep']) === 'drop';
  return `
    CREATE TEMP TABLE quarters AS
    SELECT house_id, household_id, plug_id, timestamp // 900 AS quarter, min(value) AS low, max(value) AS high
    FROM ${scanPlugs(inputs)}
    WHERE property = 0 AND ${dropsZeros ? 'value <> 0' : 'value IS NOT NULL'}
    GROUP BY ALL;

    CREATE TEMP TABLE clock AS
    SELECT quarter, timezone(${literal(params.zone)}, to_timestamp(quarter * 900)) AS local_time
    FROM (SELECT DISTINCT quarter FROM quarters);

    CREATE TEMP VIEW work AS FROM quarters JOIN clock USING (quarter)`;
}
