import { perWindow, scanDrives } from '../drives.js';
import { number } from '../params.js';
import { sqlJob } from '../sql.js';

export default sqlJob({ windows: '1d,3d,all', origin: 'first-day', top: '10' }, async ({ inputs, params }) => ({
  // Healthy drives collapse into one row a day, which is kept for the sake of the earliest day.
  setup: `
    CREATE TEMP TABLE daily AS
    SELECT date, CASE WHEN failure = 1 THEN vault_id END AS vault_id,
      CASE WHEN failure = 1 THEN concat(model, ':', serial_number) END AS drive, count(*) AS n
    FROM ${await scanDrives(inputs, ['date', 'serial_number', 'model', 'failure', 'vault_id'])}
    GROUP BY 1, 2, 3`,
  outputs: perWindow(
    params,
    (windowStart) => `
    SELECT window_start, row_number() OVER (PARTITION BY window_start ORDER BY failures DESC, vault_id) AS rank,
      vault_id, failures, drives
    FROM (
      SELECT window_start, vault_id, sum(n) AS failures, string_agg(DISTINCT drive, ';' ORDER BY drive) AS drives
      FROM (SELECT *, ${windowStart} AS window_start FROM daily WHERE vault_id IS NOT NULL)
      GROUP BY ALL
    )
    QUALIFY rank <= ${number(params.top)}
    ORDER BY window_start, rank`,
  ),
}));
