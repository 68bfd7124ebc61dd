// Loads the addon at its first use, so that importing the package never fails or costs.
import { dirname } from 'node:path';

import { GstError, messageOf, type GstErrorCode } from '../../common/errors';
import { maskPasswords } from '../../common/mask';
import type { Binding, Hooks } from './binding';
import { installAdvice } from './systems';

type MailHooks = Omit<Hooks, 'error'>;

let binding: Binding | undefined;
let gstArguments: string[] = [];
let mail: MailHooks = { wake() {}, deliver() {} };

function error(code: string, message: string): Error {
  if (code === 'type') return new TypeError(maskPasswords(message));
  if (code === 'range') return new RangeError(maskPasswords(message));
  return new GstError(code as GstErrorCode, message);
}

function load(): Binding {
  const addon = { exports: {} as Binding };
  let path: string;
  try {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- it has no types
    const builds = require('node-gyp-build') as { path(root: string): string };
    // The variable is for other builds, such as one with sanitizers.
    path =
      process.env.GST_NODE_ADDON ?? builds.path(dirname(require.resolve('gst-node/package.json')));
    // Not require(), whose cache could hand us an instance whose hooks belong to another copy of
    // this library.
    process.dlopen(addon, path);
  } catch (cause) {
    throw new GstError(
      'gstreamer-missing',
      `gst-node could not load its addon: ${messageOf(cause).split('\n')[0]}\n` +
        `It needs GStreamer 1.20 or later.\n${installAdvice()}\nThen run: npm rebuild gst-node`,
      { cause },
    );
  }
  addon.exports.open(path, gstArguments, {
    wake: () => mail.wake(),
    deliver: (to, payload) => mail.deliver(to, payload),
    error,
  });
  return addon.exports;
}

/** The addon. */
export function native(): Binding {
  return (binding ??= load());
}

/** Gives GStreamer options of its own, such as `--gst-debug=3`. It counts only before the first use. */
export function useGstArguments(args: string[]): void {
  gstArguments = args;
}

/** Names who takes the addon's letters. */
export function onMail(hooks: MailHooks): void {
  mail = hooks;
}

/** How many native objects this thread holds, by kind. */
export interface LiveObjects {
  pipelines: number;
  elements: number;
  pads: number;
  /** Other GObjects, such as clocks. */
  objects: number;
  /** GStreamer's buffers behind samples. */
  buffers: number;
  /** Signal connections, pad probes and the like. */
  listeners: number;
}

/** Counts the native objects held, to find leaks. */
export function liveObjects(): LiveObjects {
  const none = { pipelines: 0, elements: 0, pads: 0, objects: 0, buffers: 0, listeners: 0 };
  return { ...none, ...binding?.countHandles() };
}
