// Requests go through Node, which verifies certificates, and never through libavformat.
import { get as getPlain, STATUS_CODES, type IncomingMessage } from 'node:http';
import { get as getSecure } from 'node:https';
import { pipeline } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { unescape } from 'node:querystring';
import { createUnzip } from 'node:zlib';

import { GstError, type GstErrorCode } from '../../index';
import { deadline } from '../internals';
import type { Job } from '../job';

const SILENCE_MS = 30_000;
const MAX_REDIRECTS = 20;
/** The delay before each retry. The first retry is immediate, for an idle connection that went stale. */
const RETRY_MS = [0, 250, 1000];
const CODES: Partial<Record<number, GstErrorCode>> = {
  401: 'resource/not-authorized',
  403: 'resource/not-authorized',
  404: 'resource/not-found',
  410: 'resource/not-found',
};

/** From the first byte to the one after the last. */
export type ByteRange = [from: number, to: number];

/** A server's answer. */
export interface Reply {
  /** After redirects. */
  url: URL;
  /** Where the body begins, if it is only a part. */
  offset: number | undefined;
  /** The size of the whole resource, if the server states it. */
  size: number | undefined;
  /** Changes when the content does. */
  version: string | undefined;
  chunks: AsyncGenerator<Uint8Array, void>;
  /** For a body that is not read at all. */
  cancel(): void;
}

/** A URL's name in error messages. The credentials and the query may be secret, so they are left out. */
export const nameOf = ({ protocol, host, pathname }: URL): string =>
  `${protocol}//${host}${pathname}`;

/** Whether a URL is HTTP or HTTPS. */
export const isHttp = ({ protocol }: URL): boolean => /^https?:$/.test(protocol);

/** The error for what is wrong with a URL or its content. */
export const cannotRead = (url: URL, code: GstErrorCode, problem: string): GstError =>
  new GstError(code, `Cannot read ${nameOf(url)}: ${problem}`);

/** Transient errors, which are worth a retry. */
const passing = new WeakSet<object>();

function asPassing(error: GstError): GstError {
  passing.add(error);
  return error;
}

/** Waits for the server with a timeout, and turns network errors into `GstError`s. */
async function fromServer<T>(url: URL, work: Promise<T>, isBody: boolean): Promise<T> {
  let stopTimer = (): void => {};
  const silence = new Promise<never>((_, reject) => {
    const problem = `the server sent nothing for ${SILENCE_MS / 1000} s`;
    stopTimer = deadline(SILENCE_MS, () => reject(cannotRead(url, 'timeout', problem)));
  });
  const explain = ({ message, code = '' }: NodeJS.ErrnoException): never => {
    const error = isBody
      ? cannotRead(url, 'resource/read', `the download broke off (${message})`)
      : cannotRead(url, 'resource/open-read', `the request failed (${message || code})`);
    throw /^(ECONNRESET|EPIPE|EAI_AGAIN)$/.test(code) ? asPassing(error) : error;
  };
  return await Promise.race([work.catch(explain), silence]).finally(stopTimer);
}

function replyOf(asked: URL, url: URL, response: IncomingMessage): Reply {
  const { statusCode, headers } = response;
  const [, from = '0', total] = /(\d+)-\d+\/(\d+)?/.exec(headers['content-range'] ?? '') ?? [];
  // Some servers compress a playlist unasked, and Content-Length is then the compressed size.
  const isZipped = /gzip|deflate/.test(headers['content-encoding'] ?? '');
  const size = statusCode === 206 ? total : headers['content-length'];
  const body = isZipped ? pipeline(response, createUnzip(), () => {}) : response;
  const cancel = (): void => void body.destroy();
  async function* chunks(): AsyncGenerator<Uint8Array, void> {
    const iterator = body[Symbol.asyncIterator]() as AsyncIterator<Uint8Array>;
    try {
      for (let next; !(next = await fromServer(asked, iterator.next(), true)).done;)
        yield next.value;
    } finally {
      cancel();
    }
  }
  const offset = statusCode === 206 ? Number(from) : undefined;
  const extent = { offset, size: size && !isZipped ? Number(size) : undefined };
  return { url, ...extent, version: headers.etag, chunks: chunks(), cancel };
}

/** The requests of one job. */
export class Http {
  readonly #job: Job;
  readonly #home: URL;
  readonly #headers: Record<string, string>;
  /** By origin and name. Streaming servers set a cookie with the playlist, and require it for segments. */
  readonly #cookies = new Map<string, Map<string, string>>();
  readonly #open = new Set<{ destroy(): unknown }>();

  /** The user's `headers`, and the password of `home`, go to that origin alone. */
  constructor(job: Job, home: URL, headers: Record<string, string>) {
    this.#job = job;
    this.#home = home;
    this.#headers = headers;
    job.defer(() => this.#open.forEach((request) => request.destroy()));
  }

  /** Requests the resource or a range, and passes the reply to `read`. A transient error retries both. */
  async get<T>(
    url: URL,
    range: ByteRange | undefined,
    read: (reply: Reply) => T,
  ): Promise<Awaited<T>> {
    for (const ms of RETRY_MS) {
      try {
        return await read(await this.#follow(url, range));
      } catch (error) {
        if (!passing.has(error as object)) throw error;
        await sleep(ms, undefined, { signal: this.#job.signal });
      }
    }
    return await read(await this.#follow(url, range));
  }

  async #follow(asked: URL, range: ByteRange | undefined): Promise<Reply> {
    for (let url = asked, redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      this.#job.signal.throwIfAborted();
      const response = await fromServer(asked, this.#send(url, range), false);
      const { statusCode: status = 0, headers } = response.on('error', () => {});
      const cookies = this.#cookies.get(url.origin) ?? new Map<string, string>();
      for (const cookie of headers['set-cookie'] ?? [])
        this.#cookies.set(url.origin, cookies.set(cookie.split('=')[0]!, cookie.split(';')[0]!));
      if (status === 200 || status === 206) return replyOf(asked, url, response);
      response.destroy();
      if (status === 416 && range?.[0] === 0)
        throw cannotRead(asked, 'stream/type-not-found', 'it is empty');
      const { location = '' } = headers;
      if (status >= 400 || !location) {
        const problem = `the server answered ${status} ${STATUS_CODES[status] ?? ''}`.trim();
        const error = cannotRead(asked, CODES[status] ?? 'resource/open-read', problem);
        throw status >= 500 ? asPassing(error) : error;
      }
      if (!URL.canParse(location, url.href) || !isHttp((url = new URL(location, url))))
        throw cannotRead(asked, 'resource/open-read', 'it redirects to what is not on the web');
    }
    throw cannotRead(asked, 'resource/open-read', 'it redirects without end');
  }

  #send(url: URL, range: ByteRange | undefined): Promise<IncomingMessage> {
    const isHome = url.origin === this.#home.origin;
    const { username, password } = isHome && !url.username ? this.#home : url;
    const cookies = [...(this.#cookies.get(url.origin)?.values() ?? [])];
    return new Promise((resolve, reject) => {
      const given = isHome ? this.#headers : {};
      const own = Object.entries(given).flatMap(([name, value]) =>
        /^cookie$/i.test(name) ? value : [],
      );
      const headers = {
        'user-agent': 'gst-node',
        ...given,
        ...(cookies.length > 0 && { cookie: [...own, ...cookies].join('; ') }),
        ...(range && { range: `bytes=${range[0]}-${range[1] - 1}` }),
      };
      const bare = Object.assign(new URL(url), { username: '', password: '' });
      const auth = username || password ? unescape(`${username}:${password}`) : undefined;
      const get = url.protocol === 'https:' ? getSecure : getPlain;
      const request = get(bare, { headers, auth }, resolve).on('error', reject);
      this.#open.add(request.on('close', () => this.#open.delete(request)));
    });
  }
}

/** The bytes of a reply that lie within a range. A server may send more than was requested. */
export async function* chunksWithin(
  reply: Reply,
  [from, to]: ByteRange,
): AsyncGenerator<Uint8Array, void> {
  let at = reply.offset ?? 0;
  if (at > from) return reply.cancel();
  for await (const chunk of reply.chunks) {
    yield chunk.subarray(Math.max(from - at, 0), Math.max(to - at, 0));
    // A body that ends just here is read to its end, so that its connection can be used again.
    if ((at += chunk.length) > to) return;
  }
}
