import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { findColumn, inputFiles, readLines } from '../files.js';
import type { ReferenceJob, Run, Strings } from '../job.js';
import { number } from '../params.js';

const RECENT = 'recent_failures';
const DAY_MILLISECONDS = 86_400_000;
const BLOCK_READINGS = 1024;

type Scale = (value: number) => number;

interface Cluster {
  id: number;
  position: Float64Array;
}

interface Day {
  vaults: number[];
  failedVaults: number[];
  /** Scaled points, end to end, `BLOCK_READINGS` to a block. */
  blocks: Float64Array[];
}

export default { defaults: { days: '30' }, run } satisfies ReferenceJob;

/** Holds every reading in memory, at 8 bytes a coordinate, because days may come in any order. */
async function run({ inputs, params, output }: Run): Promise<void> {
  const lookBack = number(params.days);
  const centroidRows = await readTable(inputs, 'centroids');
  const columns = Object.keys(centroidRows[0]).filter((name) => !['cluster', '', RECENT].includes(name));
  const coordinates = [...columns, RECENT];
  const scales = await readScales(inputs, coordinates, lookBack);
  const clusters: Cluster[] = centroidRows
    .map((row) => ({
      id: number(row.cluster),
      position: Float64Array.from(coordinates, (name) => Number(row[name] ?? 0)),
    }))
    .sort((a, b) => a.id - b.id);
  const days = await readDays(inputs, columns, scales);

  const counts = ['date,cluster,drives'];
  for (const [today, day] of [...days].sort(([a], [b]) => a - b)) {
    const recent = countFailures(days, today - lookBack, today - 1);
    const sums = clusters.map(() => new Float64Array(coordinates.length));
    const sizes = clusters.map(() => 0);
    day.vaults.forEach((vault, reading) => {
      const point = pointAt(day, reading, coordinates.length);
      point[columns.length] = scales[columns.length](recent.get(vault) ?? 0);
      const nearest = findNearest(clusters, point);
      sizes[nearest]++;
      for (let axis = 0; axis < point.length; axis++) sums[nearest][axis] += point[axis];
    });

    const date = new Date(today * DAY_MILLISECONDS).toISOString().slice(0, 10);
    clusters.forEach((cluster, index) => {
      counts.push(`${date},${cluster.id},${sizes[index]}`);
      if (sizes[index] > 0) cluster.position = sums[index].map((sum) => sum / sizes[index]);
    });
  }

  const centroids = [
    `cluster,${coordinates.join(',')}`,
    ...clusters.map(({ id, position }) => `${id},${position.join(',')}`),
  ];
  await writeFile(join(output, 'counts.csv'), `${counts.join('\n')}\n`);
  await writeFile(join(output, 'centroids.csv'), `${centroids.join('\n')}\n`);
}

function findNearest(clusters: Cluster[], point: Float64Array): number {
  let nearest = 0;
  let least = Infinity;
  for (let index = 0; index < clusters.length; index++) {
    const { position } = clusters[index];
    let distance = 0;
    for (let axis = 0; axis < point.length && distance < least; axis++) {
      const difference = point[axis] - position[axis];
      distance += difference * difference;
    }
    if (distance < least) {
      least = distance;
      nearest = index;
    }
  }
  return nearest;
}

function countFailures(days: Map<number, Day>, first: number, last: number): Map<number, number> {
  const failures = new Map<number, number>();
  for (let day = first; day <= last; day++) {
    for (const vault of days.get(day)?.failedVaults ?? []) failures.set(vault, (failures.get(vault) ?? 0) + 1);
  }
  return failures;
}

function pointAt(day: Day, reading: number, width: number): Float64Array {
  const block = Math.floor(reading / BLOCK_READINGS);
  const start = (reading % BLOCK_READINGS) * width;
  day.blocks[block] ??= new Float64Array(BLOCK_READINGS * width);
  return day.blocks[block].subarray(start, start + width);
}

async function readScales(inputs: Strings, coordinates: string[], lookBack: number): Promise<Scale[]> {
  const ranges = [...(await readTable(inputs, 'ranges')), { column: RECENT, min: '0', max: `${lookBack}` }];
  const logRanges = inputs.log_ranges === undefined ? [] : await readTable(inputs, 'log_ranges');
  return coordinates.map((name): Scale => {
    const logRange = logRanges.find(({ column }) => column === name);
    if (logRange) {
      const logMax = Math.log1p(number(logRange.max));
      return (value) => (logMax === 0 ? 0 : Math.log1p(value) / logMax);
    }
    const range = ranges.find(({ column }) => column === name);
    if (!range) throw new Error(`The ranges lack ${name}`);
    const [min, max] = [number(range.min), number(range.max)];
    return (value) => (max === min ? 0 : (value - min) / (max - min));
  });
}

async function readDays(inputs: Strings, columns: string[], scales: Scale[]): Promise<Map<number, Day>> {
  const days = new Map<number, Day>();
  for (const file of inputFiles(inputs, 'drives')) {
    await forEachRow(file, (header) => {
      const [date, failure, vault, ...smart] = ['date', 'failure', 'vault_id', ...columns].map((column) => {
        const name = findColumn(header, column);
        if (name === undefined) throw new Error(`${file} has no column ${column}`);
        return header.indexOf(name);
      });
      return (cells) => {
        const today = Date.parse(cells[date].slice(0, 10)) / DAY_MILLISECONDS;
        const day = days.get(today) ?? { vaults: [], failedVaults: [], blocks: [] };
        days.set(today, day);
        const point = pointAt(day, day.vaults.length, scales.length);
        for (let axis = 0; axis < smart.length; axis++) point[axis] = scales[axis](Number(cells[smart[axis]]));
        day.vaults.push(Number(cells[vault]));
        if (Number(cells[failure]) === 1) day.failedVaults.push(Number(cells[vault]));
      };
    });
  }
  return days;
}

async function readTable(inputs: Strings, name: string): Promise<Strings[]> {
  const rows: Strings[] = [];
  for (const file of inputFiles(inputs, name)) {
    await forEachRow(file, (header) => (cells) => {
      rows.push(Object.fromEntries(header.map((column, index) => [column, cells[index]])));
    });
  }
  return rows;
}

/** Gives the header to `start`, and each data row to the function that it returns. */
async function forEachRow(file: string, start: (header: string[]) => (cells: string[]) => void): Promise<void> {
  let header: string[] = [];
  let visit: ((cells: string[]) => void) | undefined;
  for await (const line of readLines(file)) {
    if (line === '') continue;
    const cells: string[] = line.includes('"') ? parse(line, { bom: true })[0] : line.split(',');
    if (visit === undefined) {
      header = cells.map((name) => name.trim());
      visit = start(header);
    } else if (cells.length !== header.length) {
      throw new Error(`${file} has a row of ${cells.length} cells under a header of ${header.length}`);
    } else if (cells[0] !== header[0]) {
      visit(cells);
    }
  }
}
