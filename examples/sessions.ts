import { counter, defineJob, param, parseTime, text } from 'millrace';

/** The start of a line in the Common Log Format: `192.0.2.1 - - [31/Jan/2024:10:00:00 +0100] "GET /a HTTP/1.1"`. */
const REQUEST = /^(\S+) \S+ \S+ \[([^\]]+)\] "\S+ (\S+)/;

const unreadable = counter('lines that are no request');

type Request = { visitor: string; time: number; path: string };

function parseRequest(line: string): Request[] {
  const [, visitor, clock, path] = REQUEST.exec(line) ?? [];
  const time = parseTime(clock);
  if (time !== null) return [{ visitor, time, path }];
  unreadable.add();
  return [];
}

function splitAtGaps(requests: Request[], gap: number): Request[][] {
  const sessions: Request[][] = [];
  for (const [index, request] of requests.entries()) {
    if (index === 0 || request.time - requests[index - 1].time > gap) sessions.push([]);
    sessions[sessions.length - 1].push(request);
  }
  return sessions;
}

export default defineJob({
  name: 'sessions',
  description: "Each visitor's sessions in a web server's log",
  inputs: { log: { format: 'lines', columns: { line: text() } } },
  params: { gap: param.int({ default: 30, min: 0, help: 'the minutes of silence that end a session' }) },
  stages: ({ log }, { gap }) =>
    log
      .flatMap((row) => parseRequest(row.line))
      .mapGroups(
        ['visitor'],
        (requests, { visitor }) =>
          splitAtGaps(requests, gap * 60_000).map((session) => ({
            visitor,
            start: new Date(session[0].time),
            seconds: (session[session.length - 1].time - session[0].time) / 1000,
            requests: session.length,
            landing: session[0].path,
          })),
        { orderBy: ['time'] },
      )
      .sortBy('start', 'visitor'),
});
