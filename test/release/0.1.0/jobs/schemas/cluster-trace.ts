// Google's cluster trace of 2011, which has no headers. Times are in microseconds.
import { float, int } from 'millrace';

export const time = int().at(0);
export const machine_id = int().at(1);
export const event_type = int().at(2);
export const cpu_capacity = float().nullable().at(4).alias('CPUs');

/** The values of a machine's `event_type`. */
export const ADD = 0;
export const REMOVE = 1;
export const UPDATE = 2;

export const job_id = int().at(2);
export const task_index = int().at(3);
