import { defineJob, max, mean, min, stddev, sum } from 'millrace';
import { house_id, household_id, plug_id, property, timestamp, value, WORK, workParams } from './schemas/plugs.js';

export default defineJob({
  name: 'slot-consumption',
  description: "The mean and deviation of each house's consumption in the four 6-hour parts of the local day",
  example: 'data/plugs.csv',
  inputs: { readings: { header: false, columns: { timestamp, value, property, plug_id, household_id, house_id } } },
  params: workParams,
  stages: ({ readings }, { zone, zeros }) =>
    readings
      .filter((row) => row.property === WORK && (zeros === 'keep' || row.value !== 0))
      .derive({ day: (row) => zone.day(row.timestamp), slot: (row) => Math.floor(zone.hour(row.timestamp) / 6) })
      .reduceByKey(['house_id', 'household_id', 'plug_id', 'day', 'slot'], { low: min('value'), high: max('value') })
      .derive({ kwh: (plug) => plug.high - plug.low })
      .reduceByKey(['house_id', 'day', 'slot'], { kwh: sum('kwh') })
      .reduceByKey(['house_id', 'slot'], { mean: mean('kwh'), stddev: stddev('kwh', { population: true }) })
      .sortBy('house_id', 'slot'),
});
