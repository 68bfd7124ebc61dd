import { maskPasswords } from './mask';
import type { Span } from './span';

/** Why something failed. Codes are stable; messages are for people. */
export type GstErrorCode =
  | 'syntax'
  | 'no-such-element'
  | 'no-such-property'
  | 'link'
  | 'could-not-set-property'
  | 'empty-bin'
  | 'empty'
  | 'delayed-link'
  | `${'core' | 'library' | 'resource' | 'stream'}/${string}`
  | 'state'
  | 'closed'
  | 'timeout'
  | 'busy'
  | 'stalled'
  | 'limit'
  | 'not-enough-data'
  | 'gstreamer-missing';

/**
 * What a `GstError` may carry besides its code and message.
 *
 * @inline
 */
export interface GstErrorDetails {
  element?: string;
  debug?: string;
  span?: Span;
  hint?: string;
  cause?: unknown;
}

/**
 * Every failure that is not a bad argument.
 *
 * @example
 * ```ts
 * import { GstError, launch } from 'gst-node';
 *
 * try {
 *   await launch('filesrc location=missing.wav ! fakesink').run();
 * } catch (error) {
 *   if (!(error instanceof GstError)) throw error;
 *   error.code; // => 'resource/not-found'
 * }
 * ```
 */
export class GstError extends Error {
  static {
    this.prototype.name = 'GstError';
  }

  readonly code: GstErrorCode;
  /** The name of the element that failed. */
  declare readonly element?: string;
  /** GStreamer's account of the failure, for developers. */
  declare readonly debug?: string;
  /** Where in a text the fault lies. */
  declare readonly span?: Span;
  /** What to do about it. */
  declare readonly hint?: string;

  constructor(code: GstErrorCode, message: string, details: GstErrorDetails = {}) {
    super(maskPasswords(message), 'cause' in details ? { cause: details.cause } : undefined);
    this.code = code;
    if (details.element !== undefined) this.element = details.element;
    if (details.span !== undefined) this.span = details.span;
    if (details.hint !== undefined) this.hint = maskPasswords(details.hint);
    if (details.debug !== undefined) this.debug = maskPasswords(details.debug);
  }
}

/** The result of `read`, or undefined if it throws `busy` because a blocked stream holds it up. */
export function unlessBusy<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof GstError && error.code === 'busy') return undefined;
    throw error;
  }
}

/** The message of whatever was thrown. */
export function messageOf(thrown: unknown): string {
  const message = (thrown as Partial<Error> | null | undefined)?.message ?? thrown;
  return typeof message === 'string' ? message : 'no message was given';
}

/** The message of a file system's error, without the call and the path that Node adds to it. */
export const reasonOf = (thrown: unknown): string => messageOf(thrown).replace(/,.*/s, '');
