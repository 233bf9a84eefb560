import { inputFiles } from './files.js';
import type { Strings } from './job.js';
import { readCsv } from './sql.js';

export function scanMachineEvents(inputs: Strings): string {
  return readCsv(inputFiles(inputs, 'machine_events'), {
    time: 'BIGINT',
    machine_id: 'BIGINT',
    event_type: 'TINYINT',
    platform_id: 'VARCHAR',
    cpu_capacity: 'DOUBLE',
    memory_capacity: 'DOUBLE',
  });
}

export function scanTaskEvents(inputs: Strings): string {
  return readCsv(inputFiles(inputs, 'task_events'), {
    time: 'BIGINT',
    missing_info: 'TINYINT',
    job_id: 'BIGINT',
    task_index: 'INTEGER',
    machine_id: 'BIGINT',
    event_type: 'TINYINT',
    user: 'VARCHAR',
    scheduling_class: 'TINYINT',
    priority: 'TINYINT',
    cpu_request: 'DOUBLE',
    memory_request: 'DOUBLE',
    disk_request: 'DOUBLE',
    different_machines: 'BOOLEAN',
  });
}
