// GStreamer's debug log.
import { checkFunction, checkString, outOfRange } from '../common/check';
import { maskPasswords } from '../common/mask';
import { native } from '../core/runtime/addon';
import { raiseUncaught, route, unroute } from '../core/runtime/mailbox';
import { turnOf } from '../core/runtime/pace';
import type { LogWire } from '../core/runtime/wire';
import type { Observer } from './pad';

/** GstDebugLevel, by number. */
const LEVELS = [
  'none',
  'error',
  'warning',
  'fixme',
  'info',
  'debug',
  'log',
  'trace',
  'trace',
  'memdump',
] as const;
/** Few, since the event loop gets no turn within one, however slow the listener. */
const BATCH = 8;
/** How long a listener that is being stopped may go on with the lines that are unread. */
const FLUSH_MS = 250;

/** One line of the log. */
export interface LogEntry {
  level: Exclude<(typeof LEVELS)[number], 'none'>;
  /** Such as `videodecoder` or `GST_STATES`. */
  category: string;
  /** The name of the element or pad that it is about. */
  object: string | null;
  message: string;
}

/** Call it, or dispose of it, to stop listening. */
export interface LogObserver extends Observer {
  /** How many lines were left out because the listener was too far behind. */
  readonly dropped: number;
}

type Rule = [pattern: string, level: number];

/** Undefined if it is no rule. */
function readRule(text: string): Rule | undefined {
  const [, pattern = '', word = ''] = /^(?:([^\s:]+)\s*:\s*)?(\w+)$/.exec(text) ?? [];
  const name = word.toLowerCase().replace(/^warn$/, 'warning');
  const level = /^\d$/.test(word) ? Number(word) : (LEVELS as readonly string[]).indexOf(name);
  return level < 0 ? undefined : [pattern, level];
}

function readRules(text: string, refuse?: (rule: string) => never): Rule[] {
  const items = text.split(',').map((item) => item.trim());
  const rules = items.flatMap((item) => {
    const rule = readRule(item);
    return rule ? [rule] : item === '' ? [] : (refuse?.(item) ?? []);
  });
  // A level alone is the default, wherever it stands, and of the rest the last that fits counts.
  const defaults = rules.flatMap(([pattern, level]): Rule[] => (pattern ? [] : [['*', level]]));
  return [...defaults, ...rules.filter(([pattern]) => pattern)];
}

/**
 * Listens to GStreamer's debug log. `threshold` is as in `GST_DEBUG`, such as `2,videodecoder:5`. No
 * stream waits for the listener.
 *
 * @example
 * ```ts
 * import { launch, onLog } from 'gst-node';
 *
 * using log = onLog('warning,basesrc:info', ({ level, message }) => console.log(level, message));
 * await launch('audiotestsrc num-buffers=1 ! fakesink').run();
 * ```
 */
export function onLog(threshold: string, listener: (entry: LogEntry) => unknown): LogObserver {
  const refuse = (rule: string): never => {
    throw outOfRange('threshold', 'levels such as "2,videodecoder:debug"', rule);
  };
  const rules = readRules(checkString('threshold', threshold), refuse);
  if (rules.length === 0) refuse(threshold);
  checkFunction('listener', listener);
  const log = native().openLog(rules, readRules(process.env.GST_DEBUG ?? ''));
  let dropped = 0;
  let isOpen = true;
  let isCalling = false;

  const call = ([number, category, object, message]: LogWire): void => {
    const level = (LEVELS[number] ?? 'memdump') as LogEntry['level'];
    try {
      listener({ level, category, object, message: maskPasswords(message) });
    } catch (error) {
      raiseUncaught(error);
    }
  };
  const callWith = (entries: LogWire[], isTimeLeft = () => true): void => {
    isCalling = true;
    for (const entry of entries) {
      if (!isOpen) break;
      if (isTimeLeft()) call(entry);
      else dropped++;
    }
    isCalling = false;
  };
  const read = (most: number): LogWire[] => {
    const [entries, count] = native().readLog(log, most);
    dropped = count;
    return entries;
  };
  const receive = (): void => {
    for (let entries; isOpen && (entries = read(BATCH)).length > 0;) {
      callWith(entries);
      const turn = turnOf(receive);
      if (turn) return void turn.then(receive);
    }
  };
  const stop = (): void => {
    // What was logged before this call still counts, unless the listener itself has had enough.
    if (isOpen && !isCalling) {
      const entries = read(2 ** 31);
      const end = performance.now() + FLUSH_MS;
      callWith(entries, () => performance.now() < end);
    }
    isOpen = false;
    unroute(log);
    native().release(log);
  };
  route(log, () => ({ receive }));
  const observer = Object.assign(stop, { [Symbol.dispose]: stop, dropped });
  const countDropped = (): number => (isOpen ? native().readLog(log, 0)[1] : dropped);
  return Object.defineProperty(observer, 'dropped', { get: countDropped });
}
