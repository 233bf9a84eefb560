// HTTP requests, with redirects and retries. No error from here holds a URL, and so none holds its credentials.
import type { IncomingMessage, OutgoingHttpHeaders } from 'node:http';
import { STATUS_CODES } from 'node:http';
import { setTimeout } from 'node:timers/promises';
import { errorCode, MillraceError, messageOf } from '../../../support/errors.js';
import { counted } from '../../../support/wording.js';

const MAX_REDIRECTS = 10;
const MAX_ATTEMPTS = 6;
const FIRST_PAUSE_MILLISECONDS = 100;
const SILENCE_MILLISECONDS = 60_000;
const REDIRECTS = [301, 302, 303, 307, 308];
const TRANSIENT_STATUSES = [408, 429, 500, 502, 503, 504];
const TRANSIENT_CODES = /^(ECONN|EPIPE|ETIMEDOUT|EAI_AGAIN|EHOSTUNREACH|ENETUNREACH|ERR_STREAM_PREMATURE_CLOSE)/;

export class HttpError extends Error {
  constructor(
    message: string,
    /** Whether another attempt may fare better. */
    readonly transient: boolean,
  ) {
    super(message);
  }
}

export interface HttpRequest {
  readonly method?: string;
  readonly headers?: OutgoingHttpHeaders;
  /** It is sent only after a redirect, as WebHDFS asks: the name node is to see none of the data. */
  readonly upload?: Uint8Array;
}

/** A lone % stands for itself. */
export function percentDecoded(text: string): string {
  return text.replace(/(%[\da-f]{2})+/gi, (run) => Buffer.from(run.replaceAll('%', ''), 'hex').toString());
}

async function sendOnce(
  url: URL,
  method: string,
  headers: OutgoingHttpHeaders,
  body?: Uint8Array,
): Promise<IncomingMessage> {
  const { request } = await (url.protocol === 'https:' ? import('node:https') : import('node:http'));
  return new Promise((resolve, reject) => {
    let response: IncomingMessage | undefined;
    const sent = request(url, { method, headers, timeout: SILENCE_MILLISECONDS }, (answer) => {
      response = answer;
      resolve(answer);
    });
    sent.on('timeout', () => (response ?? sent).destroy(new HttpError('the server has stopped answering', true)));
    sent.on('error', reject).end(body);
  });
}

/** Follows redirects. The URL's user and password go only to its own origin. */
export async function send(
  first: URL,
  { method = 'GET', headers, upload }: HttpRequest = {},
): Promise<IncomingMessage> {
  const login = first.username || first.password ? percentDecoded(`${first.username}:${first.password}`) : undefined;
  let url = Object.assign(new URL(first), { username: '', password: '' });
  for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    const authorization = login && url.origin === first.origin && `Basic ${Buffer.from(login).toString('base64')}`;
    const all = { ...headers, ...(authorization && { authorization }) };
    const response = await sendOnce(url, method, all, redirects > 0 ? upload : undefined);
    const { location } = response.headers;
    if (!location || !REDIRECTS.includes(response.statusCode as number)) return response;
    response.resume();
    const next = URL.canParse(location, url.href) ? new URL(location, url) : undefined;
    if (!next || !['https:', url.protocol].includes(next.protocol))
      throw new HttpError('the server redirects to an address that is invalid or less secure', false);
    url = next;
  }
  throw new HttpError(`the server redirects more than ${MAX_REDIRECTS} times`, false);
}

/** The server's own words are left out, since they may repeat the URL. */
export function statusError({ statusCode = 0 }: IncomingMessage): HttpError {
  const status = `${statusCode} ${STATUS_CODES[statusCode] ?? ''}`.trim();
  return new HttpError(`the server answers ${status}`, TRANSIENT_STATUSES.includes(statusCode));
}

/** Bounds the attempts at one thing, such as "read URL". */
export class Attempts {
  private failures = 0;

  constructor(private readonly what: string) {}

  /** Waits until it is time to try again, or throws if there is no use in that. */
  async failed(error: unknown): Promise<void> {
    if (error instanceof MillraceError) throw error;
    const transient = error instanceof HttpError ? error.transient : TRANSIENT_CODES.test(errorCode(error) ?? '');
    if (transient && ++this.failures < MAX_ATTEMPTS)
      return setTimeout(FIRST_PAUSE_MILLISECONDS * 2 ** (this.failures - 1));
    const cause = errorCode(error) === 'ECONNRESET' ? 'the connection was cut' : messageOf(error) || errorCode(error);
    const tried = transient ? ` It was tried ${counted(this.failures, 'time')}.` : '';
    throw new MillraceError('data', `Cannot ${this.what}: ${cause}.${tried}`);
  }

  /** A long download may be cut any number of times, as long as each attempt gets further. */
  progressed(): void {
    this.failures = 0;
  }
}

export async function retrying<Result>(what: string, attempt: (isRetry: boolean) => Promise<Result>): Promise<Result> {
  const attempts = new Attempts(what);
  for (let isRetry = false; ; isRetry = true) {
    try {
      return await attempt(isRetry);
    } catch (error) {
      await attempts.failed(error);
    }
  }
}
