import {
  checkFunction,
  checkOptions,
  checkSignal,
  checkString,
  outOfRange,
} from '../../common/check';
import { GstError } from '../../common/errors';
import { didYouMean } from '../../common/suggest';
import { callListener, isThenable, ListenerTable } from '../../core/object/listeners';
import type { GstObject } from '../../core/object/object';
import { PendingCallback, pendingWithin } from '../../core/object/pending-callbacks';
import { native } from '../../core/runtime/addon';
import { deadline } from '../../core/runtime/deadline';
import type { Handle } from '../../core/runtime/handle';
import { iterate, type Source } from '../../core/runtime/iterate';
import type { EmissionWire, Id, MessageWire } from '../../core/runtime/wire';
import { adopt, adoptOptional, handleBehind } from '../../core/runtime/wrappers';
import type { PipelineLifecycle } from '../run/lifecycle';
import { decodeMessage, MESSAGE_TYPES, type Message, type MessageType } from './messages';
import { review } from './review';

/** The messages that the life cycle acts on, which cross to JS whether or not a user listens. */
const FROM_ANYONE = [
  'error',
  'warning',
  'buffering',
  'latency',
  'clock-lost',
  'request-state',
  'reset-time',
  'stream-collection',
  'streams-selected',
];
const FROM_PIPELINE = ['eos', 'state-changed', 'async-done'];

const MAX_BACKLOG = 1 << 16;
const LOST_AFTER_MS = 500;

const isMessage = (notification: unknown[]): notification is MessageWire =>
  typeof notification[0] === 'string';

function checkType(type: unknown): string {
  const name = checkString('type', type);
  if ((MESSAGE_TYPES as string[]).includes(name)) return name;
  throw outOfRange(
    'type',
    'a type of message such as "eos"',
    name,
    didYouMean(name, MESSAGE_TYPES),
  );
}

/**
 * The messages that the elements of a pipeline post.
 *
 * @example
 * ```ts
 * import { launch } from 'gst-node';
 *
 * await using pipeline = launch('audiotestsrc num-buffers=50 ! level ! fakesink');
 * pipeline.bus.on('element', ({ name, fields }) => name === 'level' && console.log(fields.rms));
 * await pipeline.run();
 * ```
 */
export class Bus implements AsyncIterable<Message> {
  readonly #pipeline: Handle;
  readonly #lifecycle: PipelineLifecycle;
  readonly #watch: Id;
  readonly #wanted = new Set<string>();
  /** The unread messages of each loop. */
  readonly #backlogs = new Set<Message[]>();
  readonly #listeners = new ListenerTable((type, isWanted) => {
    if (isWanted) this.#wanted.add(type);
    else this.#wanted.delete(type);
    this.#updateFilter();
  });

  /** @internal */
  constructor(pipeline: Handle, lifecycle: PipelineLifecycle) {
    if (lifecycle === undefined) throw new TypeError('A bus comes with its pipeline, not from new');
    this.#pipeline = pipeline;
    this.#lifecycle = lifecycle;
    this.#watch = native().watchBus(pipeline.id);
    pipeline.subscribe(this.#watch, {
      receive: (notification: MessageWire | EmissionWire<MessageWire>) =>
        isMessage(notification)
          ? void this.#receive(notification)
          : this.#askForContext(notification),
    });
    this.#updateFilter();
  }

  /** @internal */
  static post(bus: Bus, type: 'error' | 'warning', source: Handle, error: GstError): void {
    if (type === 'warning') bus.#warnIfUnheard(error);
    bus.#dispatch({ type, source: source.wrapper as GstObject, error });
  }

  /** Listens to one type of message. */
  on<Type extends MessageType>(type: Type, listener: (message: Message<Type>) => unknown): this {
    return this.#add(type, listener, false);
  }

  /** Listens to the next message of a type. */
  once<Type extends MessageType>(type: Type, listener: (message: Message<Type>) => unknown): this {
    return this.#add(type, listener, true);
  }

  /** Removes a listener. */
  off<Type extends MessageType>(type: Type, listener: (message: Message<Type>) => unknown): this {
    checkFunction('listener', listener);
    this.#listeners.remove(checkType(type), listener);
    return this;
  }

  /** Every message from now until the pipeline has ended or stopped. */
  messages(options?: { signal?: AbortSignal }): AsyncIterableIterator<Message> {
    const signal = checkSignal(checkOptions(options, ['signal']).signal);
    if (this.#pipeline.isClosed) throw this.#pipeline.closedError();
    const backlog: Message[] = [];
    this.#backlogs.add(backlog);
    this.#updateFilter();
    const source: Source<Message> = {
      changes: this.#lifecycle.changes,
      line: [],
      take: () => {
        if (backlog.length > 0) return backlog.shift();
        if (this.#backlogs.has(backlog)) return this.#lifecycle.isFinished ? null : undefined;
        throw new GstError('limit', `The loop fell ${MAX_BACKLOG} messages behind the bus`);
      },
    };
    return iterate(source, signal, () => {
      this.#backlogs.delete(backlog);
      this.#updateFilter();
    });
  }

  /** The same as `messages()`. */
  [Symbol.asyncIterator](): AsyncIterableIterator<Message> {
    return this.messages();
  }

  #add(type: string, listener: (message: never) => unknown, once: boolean): this {
    checkFunction('listener', listener);
    if (this.#pipeline.isClosed) throw this.#pipeline.closedError();
    this.#listeners.add(checkType(type), listener, once);
    return this;
  }

  #updateFilter(): void {
    if (this.#pipeline.isClosed) return;
    const wanted = [...(this.#backlogs.size > 0 ? ['*'] : FROM_ANYONE), ...this.#wanted];
    native().filterBus(this.#watch, wanted, FROM_PIPELINE);
  }

  /** An error within a decodebin, which either passes it on, gives the element up, or loses it. */
  #interceptDecodebinError([, source, body]: MessageWire): void {
    const element = adopt(source, this.#pipeline);
    const { run } = this.#lifecycle;
    const recover = (): void => {
      if (!run || run.isOver || element.isClosed || !native().hasParent(element.id)) return;
      this.#receive(['error', element.id, body]);
    };
    const scope = this.#pipeline;
    deadline(LOST_AFTER_MS, recover, {
      scope,
      isCounting: () => pendingWithin(scope).length === 0,
    });
  }

  /** An element looks for its context straight after asking, so it waits for the listeners. */
  #askForContext([wire, emission, isWaiting]: EmissionWire<MessageWire>): void {
    const source = adoptOptional(wire[1], this.#pipeline) ?? this.#pipeline;
    const release = (): void => native().release(emission);
    const callback = new PendingCallback(source, wire[0], emission, 'nothing', release);
    let results: unknown[] = [];
    try {
      results = callback.run(() => this.#receive(wire), isWaiting);
    } finally {
      if (isWaiting && results.some(isThenable)) callback.until(Promise.all(results));
      else callback.end();
    }
  }

  #receive(wire: MessageWire): unknown[] {
    if (wire[0] === 'decodebin-error') {
      this.#interceptDecodebinError(wire);
      return [];
    }
    // After a failure, an EOS only completes the files. It does not mean that the streams played to the
    // end.
    if (wire[0] === 'eos' && this.#lifecycle.hasFailed) return [];
    const message = decodeMessage(wire, this.#pipeline);
    if (message.type === 'warning' && message.error.debug === 'automation')
      this.#warnIfUnheard(message.error);
    return this.#dispatch(review(this.#pipeline, this.#lifecycle, message));
  }

  /** Our own warnings, unlike those of plugins, always need somebody to act. */
  #warnIfUnheard({ message, code }: GstError): void {
    if (!this.#wanted.has('warning')) process.emitWarning(message, { type: 'GstWarning', code });
  }

  /** Gives what the listeners returned. */
  #dispatch(message: Message): unknown[] {
    for (const backlog of this.#backlogs) {
      if (backlog.push(message) >= MAX_BACKLOG) this.#backlogs.delete(backlog);
    }
    // A listener that stops the pipeline at an error must not make a success of it.
    if (message.type === 'error') {
      // Our own errors have no `debug`, and their source is only where a listener was.
      const source = message.error.debug ? handleBehind(message.source) : undefined;
      this.#lifecycle.run?.current.noteFailure(message.error, source);
    }
    // Otherwise listeners come first: one that throws at the EOS still fails the run.
    const results = this.#listeners
      .take(message.type)
      .map((listener) => callListener(this.#pipeline, message.type, listener, [message], this));
    this.#lifecycle.handle(message);
    return results;
  }
}
