// A small client for Node's inspector. Node 20 has no WebSocket of its own, so this frames its messages itself.
import { EventEmitter, once } from 'node:events';
import { get } from 'node:http';

export async function connectDebugger(url) {
  const headers = {
    Connection: 'Upgrade',
    Upgrade: 'websocket',
    'Sec-WebSocket-Version': 13,
    'Sec-WebSocket-Key': `${'A'.repeat(22)}==`,
  };
  const [, socket] = await once(get(url.replace('ws:', 'http:'), { headers }), 'upgrade');
  const events = new EventEmitter();
  let pending = Buffer.alloc(0);
  socket.on('error', () => {});
  socket.on('data', (chunk) => {
    pending = Buffer.concat([pending, chunk]);
    while (pending.length >= 10) {
      const short = pending[1];
      const [start, length] =
        short < 126 ? [2, short] : short === 126 ? [4, pending.readUInt16BE(2)] : [10, pending.readUInt32BE(6)];
      if (pending.length < start + length) return;
      const message = JSON.parse(pending.toString('utf8', start, start + length));
      pending = pending.subarray(start + length);
      events.emit(message.method ?? `reply ${message.id}`, message.params ?? message);
    }
  });

  let id = 0;
  async function call(method, params = {}) {
    const text = Buffer.from(JSON.stringify({ id: ++id, method, params }));
    // A client must mask its text, and a mask of zeros leaves it as it is.
    const length = text.length < 126 ? [0x80 | text.length] : [0xfe, text.length >> 8, text.length & 0xff];
    socket.write(Buffer.concat([Buffer.from([0x81, ...length, 0, 0, 0, 0]), text]));
    const [{ result, error }] = await once(events, `reply ${id}`);
    if (error) throw new Error(error.message);
    return result;
  }
  return { events, call, close: () => socket.destroy() };
}
