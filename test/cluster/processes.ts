// What the cluster's processes are and where they listen, from Linux's /proc.
import { readdirSync, readFileSync, readlinkSync } from 'node:fs';

/** A process can end while it is looked at. */
function orElse(read, fallback) {
  try {
    return read();
  } catch {
    return fallback;
  }
}

/** These processes, and all that they have started. */
export function family(pids) {
  const all = readdirSync('/proc')
    .filter((name) => /^\d+$/.test(name))
    .map((pid) => ({
      pid: Number(pid),
      parent: orElse(() => Number(/\) \S (\d+)[^)]*$/.exec(readFileSync(`/proc/${pid}/stat`, 'utf8'))[1]), 0),
      command: orElse(() => readFileSync(`/proc/${pid}/cmdline`, 'utf8'), ''),
    }));
  const withChildren = (each) => [each, ...all.filter(({ parent }) => parent === each.pid).flatMap(withChildren)];
  return all.filter(({ pid }) => pids.includes(pid)).flatMap(withChildren);
}

/** The address of each socket on which they listen, in the kernel's hexadecimal. */
export function listeningAddresses(processes) {
  const sockets = processes.flatMap(({ pid }) =>
    orElse(() => readdirSync(`/proc/${pid}/fd`), []).map((fd) =>
      orElse(() => readlinkSync(`/proc/${pid}/fd/${fd}`), ''),
    ),
  );
  return ['tcp', 'tcp6']
    .flatMap((table) => orElse(() => readFileSync(`/proc/net/${table}`, 'utf8'), '').split('\n'))
    .map((line) => line.trim().split(/\s+/))
    .filter((fields) => fields[3] === '0A' && sockets.includes(`socket:[${fields[9]}]`))
    .map((fields) => fields[1].split(':')[0]);
}
