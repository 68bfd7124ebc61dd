import { lookup } from 'node:dns/promises';

import { untilAborted, type WaitOptions } from '../common/abort';
import {
  checkInteger,
  checkOptions,
  checkSignal,
  checkString,
  checkTimeout,
} from '../common/check';
import { GstError, messageOf } from '../common/errors';
import { GstObject } from '../core/object/object';
import { native } from '../core/runtime/addon';
import type { Handle } from '../core/runtime/handle';
import { keepAlive, resultOf } from '../core/runtime/mailbox';
import { adopt, registerClass } from '../core/runtime/wrappers';

const LOOPBACK = '127.0.0.1';
const MAX_PORT = 65535;
const CONNECT_TIMEOUT_MS = 10_000;

/** Answers those who ask for a clock's time. Like a server of Node's, it keeps the process alive. */
export interface ClockServer extends Disposable {
  /** Its UDP port. */
  readonly port: number;
  /** Stops answering. May be called again. */
  close(): void;
}

/** For `Clock.connect`. */
export interface ConnectOptions extends WaitOptions {
  /** Loopback by default. */
  host?: string;
  port: number;
  /** How long the server has to answer. Ten seconds by default. */
  timeoutMs?: number;
}

async function addressOf(host: string): Promise<string> {
  try {
    const found = await lookup(host, { all: true });
    return (found.find(({ family }) => family === 4) ?? found[0]!).address;
  } catch (cause) {
    throw new GstError('resource/not-found', `The host ${host} was not found`, { cause });
  }
}

/**
 * What a pipeline keeps time by. Pipelines that share one, and a base time, play in step.
 *
 * @example
 * ```ts
 * import { Clock, launch } from 'gst-node';
 *
 * await using first = launch('audiotestsrc is-live=true ! fakesink');
 * await using second = launch('videotestsrc is-live=true ! fakesink');
 * const baseTime = Clock.system.time;
 * for (const pipeline of [first, second]) await pipeline.useClock(Clock.system, { baseTime }).play();
 * first.baseTime === second.baseTime; // => true
 * ```
 */
export class Clock extends GstObject {
  /** The machine's monotonic clock. */
  static get system(): Clock {
    return adopt(native().systemClock()).wrapper as Clock;
  }

  /** A clock that follows one which `serve` offers. Resolves once the two agree. */
  static async connect(options: ConnectOptions): Promise<Clock> {
    const given = checkOptions(options, ['host', 'port', 'timeoutMs', 'signal']);
    const host = checkString('host', given.host ?? LOOPBACK) || LOOPBACK;
    const port = checkInteger('port', given.port, 1, MAX_PORT);
    const timeoutMs = checkTimeout('timeoutMs', given.timeoutMs ?? CONNECT_TIMEOUT_MS, 1);
    const signal = checkSignal(given.signal);
    signal?.throwIfAborted();
    const address = await untilAborted(addressOf(host), signal);
    const job = native().connectClock(address, port, BigInt(Math.round(timeoutMs * 1e6)));
    const id = await resultOf(job, { signal });
    if (id !== 0) return adopt(id).wrapper as Clock;
    throw new GstError('timeout', `No clock at ${host}:${port} answered within ${timeoutMs} ms`);
  }

  readonly #handle: Handle;

  /** @internal */
  constructor(handle: Handle) {
    super(handle);
    this.#handle = handle;
  }

  /** Now, in nanoseconds since a moment of its own. */
  get time(): bigint {
    return native().timeOf(this.#handle.id);
  }

  /** Offers this clock over UDP: by default on loopback and a free port. `host` is an IP address. */
  serve(options?: { host?: string; port?: number }): ClockServer {
    const given = checkOptions(options, ['host', 'port']);
    const host = checkString('host', given.host ?? LOOPBACK);
    const wanted = checkInteger('port', given.port ?? 0, 0, MAX_PORT);
    const clock = this.#handle.id;
    try {
      const [id, port] = native().serveClock(clock, host === 'localhost' ? LOOPBACK : host, wanted);
      const close = (): void => {
        keepAlive(server, false);
        native().release(id);
      };
      const server = Object.freeze({ port, close, [Symbol.dispose]: close });
      keepAlive(server, true);
      return server;
    } catch (error) {
      const problem = `Cannot serve a clock at ${host}:${wanted}: ${messageOf(error)}`;
      throw new GstError('resource/open-read-write', problem);
    }
  }

  /** Lets go of it. The system's is everyone's, and stays. */
  override [Symbol.dispose](): void {
    if (this !== Clock.system) super[Symbol.dispose]();
  }
}

registerClass('Clock', Clock);
