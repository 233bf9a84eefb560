// Smart-plug readings from the DEBS 2014 Grand Challenge, which have no header:
// id, timestamp, value, property, plug_id, household_id, house_id.
import { calendar, float, int, param, timestamp as timestampColumn } from 'millrace';

export const timestamp = timestampColumn({ unit: 'seconds' }).at(1);
export const value = float().at(2);
export const property = int().at(3);
export const plug_id = int().at(4);
export const household_id = int().at(5);
export const house_id = int().at(6);

/** The values of `property`: accumulated work in kWh, and load in watts. */
export const WORK = 0;
export const LOAD = 1;

export const workParams = {
  zone: param.parsed(calendar, { default: 'Europe/Berlin', help: 'the IANA time zone of the houses' }),
  zeros: param.choice(['drop', 'keep'], { default: 'drop', help: 'what to do with work readings of 0' }),
};
