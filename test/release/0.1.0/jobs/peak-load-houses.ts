import { defineJob, param, sum } from 'millrace';
import { house_id, LOAD, property, timestamp, value } from './schemas/plugs.js';

export default defineJob({
  name: 'peak-load-houses',
  description: 'The houses whose total load at some instant reaches a threshold',
  example: 'data/plugs.csv',
  inputs: { readings: { header: false, columns: { timestamp, value, property, house_id } } },
  params: { threshold: param.float({ default: 350, help: 'in watts' }) },
  stages: ({ readings }, { threshold }) =>
    readings
      .filter((row) => row.property === LOAD)
      .reduceByKey(['house_id', 'timestamp'], { watts: sum('value') })
      .filter((row) => row.watts >= threshold)
      .distinct('house_id')
      .sortBy('house_id'),
});
