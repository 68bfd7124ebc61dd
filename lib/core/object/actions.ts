// Emits action signals. One that takes a GstPromise gives a Promise instead.
import { checkString, wrongType } from '../../common/check';
import { GstError, messageOf } from '../../common/errors';
import { native } from '../runtime/addon';
import type { Binding } from '../runtime/binding';
import type { Handle } from '../runtime/handle';
import { resultOf } from '../runtime/mailbox';
import type { SignalWire } from '../runtime/wire';
import { decode, decodeStructure } from '../values/decode';
import { encoderOfType } from '../values/encode';
import type { Fields, Value } from '../values/value';
import { overtakenErrors, superviseQueued } from './listeners';
import { guardOwnWait } from './pending-callbacks';
import { NULLABLE } from './signal-quirks';
import { findSignal } from './signals';
import { WEBRTC_ADAPTERS } from './webrtc-actions';

/** For elements with actions that could wait: gives the call to make in place of the one asked for. */
export const actionGuards = new WeakMap<Handle, (name: string) => [string, unknown[]] | void>();

/** The actions whose reply has yet to come. */
const unanswered = new Set<{ object: Handle; name: string; waiting: AbortController }>();

/** Whether the last parameter of a signal is a promise. */
export const takesPromise = ({ params }: SignalWire): boolean => params.at(-1) === 'GstPromise';

function overtaken(object: Handle, name: string, code: 'state' | 'closed'): GstError {
  const element = object.name;
  const problem = `${element} was ${code === 'state' ? 'stopped' : 'closed'} before it had answered ${name}`;
  const error = new GstError(code, problem, { element });
  overtakenErrors.add(error);
  return error;
}

/** Rejects the promise of each action within `scope`, which is being stopped or closed. */
export function abandonReplies(scope: Handle, code: 'state' | 'closed'): void {
  for (const { object, name, waiting } of unanswered)
    if (object.isWithin(scope)) waiting.abort(overtaken(object, name, code));
}

/** webrtcbin calls itself closed also before it has started. */
function explain(object: Handle, name: string, error: unknown): unknown {
  if (!/webrtcbin is closed|is_closed/.test(messageOf(error))) return error;
  const element = object.name;
  return new GstError('state', `${element} is not running. Await play() before ${name}`, {
    element,
  });
}

/** Undefined if there was nothing to do. */
function emit(
  object: Handle,
  signal: SignalWire,
  given: unknown[],
): ReturnType<Binding['emit']> | undefined {
  const { name, owner } = signal;
  const params = takesPromise(signal) ? signal.params.slice(0, -1) : signal.params;
  const adapt = WEBRTC_ADAPTERS[`${owner}.${name}`];
  const pending = (): string[] =>
    [...unanswered].flatMap((entry) => (entry.object === object ? entry.name : []));
  const args = adapt ? adapt(object, given, pending()) : given;
  if (!args) return undefined;
  const isNullable = (index: number): boolean =>
    NULLABLE[`${owner}.${name}`]?.includes(index) ?? false;
  if (args.length > params.length || params.some((_, at) => at >= args.length && !isNullable(at))) {
    const expected = `${params.length} arguments (${params.join(', ')})`;
    throw new TypeError(`Expected ${expected} for ${name}, got ${args.length}`);
  }
  const wires = params.map((type, index) => {
    const [label, value] = [`argument ${index + 1} of ${name}`, args[index]];
    if ((value ?? null) === null && isNullable(index)) return null;
    if (value === null) throw wrongType(label, `a ${type}`, null);
    return encoderOfType(type)(label, value);
  });
  try {
    const emitted = native().emit(object.id, name, wires);
    void superviseQueued(object, emitted[1], name);
    return emitted;
  } catch (error) {
    throw explain(object, name, error);
  }
}

async function ask(object: Handle, signal: SignalWire, args: unknown[]): Promise<Fields> {
  const { name } = signal;
  const [result, , reply] = emit(object, signal, args) ?? [];
  if (reply === undefined) return {};
  const element = object.name;
  if (result === false)
    throw new GstError('core/failed', `${element} refused ${name}`, { element });
  const entry = { object, name, waiting: new AbortController() };
  unanswered.add(entry);
  const wire = await guardOwnWait(
    object,
    resultOf(reply, { signal: entry.waiting.signal }),
  ).finally(() => unanswered.delete(entry));
  if (wire === undefined) throw overtaken(object, name, object.isClosed ? 'closed' : 'state');
  const fields = wire ? decodeStructure(wire, object).fields : {};
  const { error } = fields;
  if (!(error instanceof GstError)) return fields;
  const problem = `${element} could not ${name}: ${error.message}`;
  throw explain(object, name, new GstError(error.code, problem, { element }));
}

/** Emits an action signal, and gives its result or a promise of its reply. */
export function emitAction(
  object: Handle,
  asked: string,
  given: unknown[],
): Value | Promise<Fields> {
  checkString('action', asked);
  const [action, args] = actionGuards.get(object)?.(asked) ?? [asked, given];
  const signal = findSignal(object, action, true);
  if (takesPromise(signal)) return ask(object, signal, args);
  const result = decode(emit(object, signal, args)?.[0], object);
  if (result === null && signal.name === 'create-data-channel')
    throw new GstError(
      'core/failed',
      `${object.name} could not create the channel. Its id may be in use`,
    );
  return result;
}
