// What the jobs of query-workloads.ts share with their SQL.

export const TABLES = {
  x: ['id1', 'id2', 'id3', 'id4', 'id5', 'id6', 'v1'],
  small: ['id1', 'id4', 'v2'],
  medium: ['id1', 'id2', 'id4', 'id5', 'v2'],
  big: ['id1', 'id2', 'id3', 'id4', 'id5', 'id6', 'v2'],
};

export const JOINS = {
  q1: { table: 'small', key: 'id1', how: 'inner' },
  q2: { table: 'medium', key: 'id2', how: 'inner' },
  q3: { table: 'medium', key: 'id2', how: 'left' },
  q4: { table: 'medium', key: 'id5', how: 'inner' },
  q5: { table: 'big', key: 'id3', how: 'inner' },
} as const;

export const REQUEST = /^(\S+) \S+ \S+ \[[^\]]+\] "(\w+) \S+ [^"]*" (\d+) (\d+)/;
