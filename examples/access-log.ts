import { count, countDistinct, counter, defineJob, param, parseTime, sum, text, timestamp } from 'millrace';

/** Apache's and nginx's default: `192.0.2.1 - - [31/Jan/2024:10:00:00 +0100] "GET /a?b=1 HTTP/1.1" 200 512 ...`. */
const REQUEST = /^(\S+) \S+ \S+ \[([^\]]+)\] "\S+ ([^\s?]+)\S* [^"]*" (\d{3}) (\d+|-)/;

const unreadable = counter('lines that are no request');

function parseRequest(line: string) {
  const [, visitor, clock, path, status, size] = REQUEST.exec(line) ?? [];
  const time = parseTime(clock);
  if (time === null) {
    unreadable.add();
    return [];
  }
  return [{ visitor, time, path, failed: Number(status) >= 500 ? 1 : 0, size: size === '-' ? 0 : Number(size) }];
}

export default defineJob({
  name: 'access-log',
  description: "A web server's traffic in each hour, and its most visited paths",
  inputs: { log: { format: 'lines', columns: { line: text() } } },
  params: { top: param.int({ default: 10, min: 0, help: 'how many paths to show' }) },
  stages({ log }, { top }) {
    const requests = log.flatMap((row) => parseRequest(row.line)).cast({ time: timestamp() });
    const traffic = {
      requests: count(),
      visitors: countDistinct('visitor'),
      errors: sum('failed'),
      bytes: sum('size'),
    };
    return {
      hours: requests.reduceByWindow({ time: 'time', size: '1h' }, [], traffic).sortBy('window_start'),
      paths: requests.reduceByKey(['path'], traffic).sortBy('-requests', 'path').take(top),
    };
  },
});
