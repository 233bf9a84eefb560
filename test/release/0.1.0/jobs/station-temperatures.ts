import { count, defineJob, float, max, min, sum, text } from 'millrace';

export default defineJob({
  name: 'station-temperatures',
  description: 'The lowest, mean and highest temperature of each station (the One Billion Row Challenge)',
  example: 'data/measurements.txt',
  inputs: {
    measurements: { header: false, delimiter: ';', quote: false, columns: { station: text(), temperature: float() } },
  },
  stages: ({ measurements }) =>
    measurements
      // Whole tenths add up exactly, so a mean that lies on a half is rounded the right way.
      .derive({ tenths: (row) => Math.round(row.temperature * 10) })
      .reduceByKey(['station'], {
        min: min('temperature'),
        max: max('temperature'),
        total: sum('tenths'),
        count: count(),
      })
      .derive({ mean: (row) => Math.round(row.total / row.count) / 10 })
      .sortBy('station')
      .select('station', 'min', 'mean', 'max'),
});
