import { perWindow, scanDrives, vaultFilter } from '../drives.js';
import { oneOf } from '../params.js';
import { sqlJob } from '../sql.js';

const defaults = { windows: '1d,3d,all', origin: 'first-day', vaults: '1000-1020', stddev: 'sample', missing: 'skip' };

export default sqlJob(defaults, async ({ inputs, params }) => {
  const divisor = oneOf(params.stddev, ['sample', 'population']) === 'sample' ? 'nullif(sum(n) - 1, 0)' : 'sum(n)';
  const fills = oneOf(params.missing, ['skip', 'moving-average']) === 'moving-average';
  // Other vaults stay, as a null vault, because their days count towards the earliest day.
  const readings = `
    SELECT date, CASE WHEN ${vaultFilter(params.vaults)} THEN vault_id END AS vault_id,
      s194_temperature_celsius AS celsius
    FROM ${await scanDrives(inputs, ['date', 'vault_id', 's194_temperature_celsius'])}`;

  return {
    setup: `
      ${fills ? createFilled(readings) : `CREATE TEMP VIEW readings AS ${readings}`};

      CREATE TEMP TABLE daily AS
      SELECT date, vault_id, count(celsius) AS n, avg(celsius) AS day_mean, var_pop(celsius) AS day_variance
      FROM readings
      GROUP BY ALL`,
    // Days merge by the law of total variance, which avoids the cancellation in a sum of squares.
    outputs: perWindow(
      params,
      (windowStart) => `
      SELECT window_start, vault_id, sum(n) AS count, any_value(window_mean) AS mean,
        sqrt(sum(n * (day_variance + (day_mean - window_mean) ** 2)) / ${divisor}) AS stddev
      FROM (
        SELECT *, sum(n * day_mean) OVER same_window / sum(n) OVER same_window AS window_mean
        FROM (SELECT *, ${windowStart} AS window_start FROM daily WHERE vault_id IS NOT NULL AND n > 0)
        WINDOW same_window AS (PARTITION BY window_start, vault_id)
      )
      GROUP BY window_start, vault_id
      ORDER BY window_start, vault_id`,
    ),
  };
});

/** A table keeps the order of its input, so `rowid` is the input order. */
function createFilled(readings: string): string {
  return `
    CREATE TEMP TABLE raw AS ${readings};

    CREATE TEMP VIEW readings AS
    WITH gaps AS (
      SELECT rowid AS position, date, vault_id FROM raw WHERE vault_id IS NOT NULL AND celsius IS NULL
    ), averages AS (
      SELECT rowid AS position, vault_id,
        avg(celsius) OVER (PARTITION BY vault_id ORDER BY rowid ROWS 9 PRECEDING) AS celsius
      FROM raw
      WHERE vault_id IS NOT NULL AND celsius IS NOT NULL
    )
    FROM raw
    UNION ALL
    SELECT date, vault_id, celsius FROM gaps ASOF JOIN averages USING (vault_id, position)`;
}
