// The driver's end of `harness.py`, which lives under spark-submit for as long as the run.
import { type ChildProcess, spawn } from 'node:child_process';
import { randomBytes, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { MillraceError } from '../../../support/errors.js';
import { MessageReader, writeMessage } from './frames.js';

/** How long Spark may take to stop before it is killed. */
const STOP_MILLISECONDS = 15_000;

export interface Reply<Body> {
  readonly body: Body;
  readonly parts: Buffer[];
}

interface Waiter {
  resolve(reply: Reply<never>): void;
  reject(error: unknown): void;
}

export class Harness {
  private readonly server = createServer({ noDelay: true }, (socket) => this.admit(socket));
  /** Any user of this machine can reach the port, so the harness must first say this. */
  private readonly secret = randomBytes(32).toString('hex');
  private readonly sockets = new Set<Socket>();
  private readonly waiters = new Map<number, Waiter>();
  private readonly unsent: Uint8Array[][] = [];
  private readonly exited: Promise<void>;
  private child: ChildProcess | undefined;
  private socket: Socket | undefined;
  private failure: Error | undefined;
  private requests = 0;

  constructor(program: string, args: readonly string[]) {
    this.exited = this.launch(program, args).then(
      (how) => this.fail(`spark-submit ended ${how} before the job was done. Its log above should say why.`),
      (error) => this.fail(`Cannot start ${program}: ${error.message}.`),
    );
  }

  /** The harness takes requests up in the order that they are made, and answers each when it is done. */
  request<Body>(op: string, body: object, parts: readonly Uint8Array[] = []): Promise<Reply<Body>> {
    if (this.failure) return Promise.reject(this.failure);
    const id = this.requests++;
    const message = [Buffer.from(JSON.stringify({ id, op, body })), ...parts];
    if (this.socket) writeMessage(this.socket, message);
    else this.unsent.push(message);
    return new Promise((resolve, reject) => this.waiters.set(id, { resolve, reject }));
  }

  /** The harness stops Spark when its socket closes, as it also does if this process is killed. */
  async close(): Promise<void> {
    this.fail('The run has ended.');
    if (!this.socket) this.signal('SIGTERM');
    for (const socket of this.sockets) socket.destroy();
    const timer = setTimeout(() => this.signal('SIGKILL'), STOP_MILLISECONDS);
    await this.exited;
    clearTimeout(timer);
    this.server.close();
  }

  private async launch(program: string, args: readonly string[]): Promise<string> {
    await once(this.server.listen(0, '127.0.0.1'), 'listening');
    if (this.failure) return '';
    const { port } = this.server.address() as AddressInfo;
    this.child = spawn(program, args, {
      // Standard input may be the job's data, and standard output is for results.
      stdio: ['ignore', 2, 2],
      // In a group of its own, it is spared a Ctrl-C, and can be stopped in good order.
      detached: true,
      env: { ...process.env, MILLRACE_DRIVER: `${port} ${this.secret}` },
    });
    const [code, signal] = await once(this.child, 'exit');
    return signal ? `on ${signal}` : `with code ${code}`;
  }

  private signal(name: NodeJS.Signals): void {
    const { child } = this;
    if (child?.pid === undefined || child.exitCode !== null || child.signalCode !== null) return;
    try {
      process.kill(-child.pid, name);
    } catch {
      // It has only just ended.
    }
  }

  private async admit(socket: Socket): Promise<void> {
    this.sockets.add(socket);
    const messages = new MessageReader(socket);
    try {
      const said = await messages.bytes(this.secret.length);
      if (this.failure || !said || !timingSafeEqual(said, Buffer.from(this.secret))) return;
      this.server.close();
      this.socket = socket;
      for (const message of this.unsent.splice(0)) writeMessage(socket, message);
      for (let message = await messages.next(); message; message = await messages.next()) this.answer(message);
    } catch {
      // If that was the harness, its exit is about to be reported.
    } finally {
      socket.destroy();
    }
  }

  private answer([head, ...parts]: Buffer[]): void {
    const { id, error, body } = JSON.parse(head.toString());
    const waiter = this.waiters.get(id);
    this.waiters.delete(id);
    if (error === undefined) waiter?.resolve({ body: body as never, parts });
    else waiter?.reject(new MillraceError('job', error));
  }

  private fail(message: string): void {
    this.failure ??= new MillraceError('job', message);
    for (const waiter of this.waiters.values()) waiter.reject(this.failure);
    this.waiters.clear();
  }
}
