// Requests go through Node, which verifies certificates, and never through libavformat.
import { STATUS_CODES } from 'node:http';

import { messageOf } from '../../common/errors';
import { GstError, type GstErrorCode } from '../../index';
import { deadline } from '../internals';
import type { Job } from '../job';

const SILENCE_MS = 30_000;
const MAX_REDIRECTS = 20;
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
  /** Of the whole, if the server says. */
  size: number | undefined;
  /** Changes when the content does. */
  version: string | null;
  chunks: AsyncGenerator<Uint8Array, void>;
  /** For a body that is not read at all. */
  cancel(): void;
}

/** What errors call a URL. Its user and its query may be secrets, so they are left out. */
export const nameOf = ({ protocol, host, pathname }: URL): string =>
  `${protocol}//${host}${pathname}`;

/** Whether it is one for this module. */
export const isHttp = ({ protocol }: URL): boolean => /^https?:$/.test(protocol);

function basicAuthorization({ username, password }: URL): string | undefined {
  const secret = unescape(`${username}:${password}`);
  return secret === ':' ? undefined : `Basic ${Buffer.from(secret, 'latin1').toString('base64')}`;
}

/** The requests of one job. */
export class Http {
  readonly #job: Job;
  readonly #home: URL;
  readonly #headers: Record<string, string>;
  readonly #open = new Set<AbortController>();

  /** The user's `headers`, and the password of `home`, go to that origin alone. */
  constructor(job: Job, home: URL, headers: Record<string, string>) {
    this.#job = job;
    this.#home = home;
    this.#headers = headers;
    job.defer(() => this.#open.forEach((request) => request.abort()));
  }

  /** Throws unless the server gives the resource, or a part of it. */
  async get(first: URL, range?: ByteRange): Promise<Reply> {
    this.#job.signal.throwIfAborted();
    const request = new AbortController();
    this.#open.add(request);
    const refuse = (code: GstErrorCode, problem: string): never => {
      cancel();
      throw new GstError(code, `Cannot read ${nameOf(first)}: ${problem}`);
    };
    const cancel = (): void => {
      request.abort();
      this.#open.delete(request);
    };
    const wait = async <T>(work: Promise<T>, code: GstErrorCode, what: string): Promise<T> => {
      let isSilent = false;
      const stopTimer = deadline(SILENCE_MS, () => ((isSilent = true), request.abort()));
      try {
        return await work;
      } catch (error) {
        if (isSilent) refuse('timeout', `the server sent nothing for ${SILENCE_MS / 1000} s`);
        const { cause = error } = error as Error;
        return refuse(code, `${what} (${messageOf(cause) || (cause as GstError).code})`);
      } finally {
        stopTimer();
      }
    };

    let url = first;
    for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      const sending = this.#send(url, range, request.signal);
      const { status, headers, body } = await wait(
        sending,
        'resource/open-read',
        'the request failed',
      );
      const location = status >= 300 && status < 400 ? headers.get('location') : null;
      if (location !== null) {
        body?.cancel().catch(() => {});
        if (!URL.canParse(location, url.href) || !isHttp((url = new URL(location, url))))
          refuse('resource/open-read', 'the server redirects to what is not on the web');
        continue;
      }
      if (status === 416 && range?.[0] === 0) refuse('stream/type-not-found', 'it is empty');
      if (status !== 200 && status !== 206) {
        const words = `${status} ${STATUS_CODES[status] ?? ''}`.trim();
        refuse(CODES[status] ?? 'resource/open-read', `the server answered ${words}`);
      }
      const chunks = async function* (): AsyncGenerator<Uint8Array, void> {
        const reader = (body as ReadableStream<Uint8Array>).getReader();
        try {
          for (
            let next;
            !(next = await wait(reader.read(), 'resource/read', 'the download broke off')).done;
          )
            yield next.value;
        } finally {
          cancel();
        }
      };
      return { url, ...extentOf(status, headers), chunks: chunks(), cancel };
    }
    return refuse('resource/open-read', 'the server redirects without end');
  }

  #send(url: URL, range: ByteRange | undefined, signal: AbortSignal): Promise<Response> {
    const isHome = url.origin === this.#home.origin;
    const authorization = basicAuthorization(url) ?? (isHome && basicAuthorization(this.#home));
    const headers = new Headers(isHome ? this.#headers : {});
    if (authorization && !headers.has('authorization')) headers.set('authorization', authorization);
    if (range) headers.set('range', `bytes=${range[0]}-${range[1] - 1}`);
    const bare = Object.assign(new URL(url), { username: '', password: '' });
    return fetch(bare, { headers, signal, redirect: 'manual' });
  }
}

function extentOf(status: number, headers: Headers): Pick<Reply, 'offset' | 'size' | 'version'> {
  const [, from = '0', total] = /(\d+)-\d+\/(\d+)?/.exec(headers.get('content-range') ?? '') ?? [];
  // The length of a compressed body is not that of the bytes that we get.
  const isPlain = (headers.get('content-encoding') ?? 'identity') === 'identity';
  const size = status === 206 ? total : headers.get('content-length');
  return {
    offset: status === 206 ? Number(from) : undefined,
    size: size && isPlain ? Number(size) : undefined,
    version: headers.get('etag'),
  };
}

/** Of a reply, only the bytes within a range. A server may give more than it was asked for. */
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
