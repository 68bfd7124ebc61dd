// Loads the addon at its first use, so that importing the package is cheap and never fails.
import { dirname, join, resolve } from 'node:path';

import { GstError, messageOf, type GstErrorCode } from '../../common/errors';
import { maskPasswords } from '../../common/mask';
import type { Binding, Hooks } from './binding';
import { findRuntime, ownAddon, ownFolder, RUNTIME_PACKAGE, type Runtime } from './locate';
import { installAdvice } from './systems';

type MailHooks = Omit<Hooks, 'error'>;

let binding: Binding | undefined;
let addonPath = '';
let runtime: Runtime | undefined;
let gstArguments: string[] = [];
let mail: MailHooks = { wake() {}, deliver() {} };

function error(code: string, message: string): Error {
  if (code === 'type') return new TypeError(maskPasswords(message));
  if (code === 'range') return new RangeError(maskPasswords(message));
  return new GstError(code as GstErrorCode, message);
}

function adviceOnLoading(): string {
  if (runtime) {
    return (
      `That of ${RUNTIME_PACKAGE} needs glibc ${runtime.glibc} or later, and no older GLib or GStreamer in the process.\n` +
      "To use the system's GStreamer, set GST_NODE_RUNTIME=system."
    );
  }
  const hasPackage = RUNTIME_PACKAGE.endsWith('-linux-x64');
  return [
    `It needs GStreamer 1.20 or later${hasPackage ? `, from the package ${RUNTIME_PACKAGE} or from the system` : ''}.`,
    installAdvice(),
    'If it still does not load, build it: npm explore gst-node -- npm run build:addon',
  ].join('\n');
}

function load(): Binding {
  const addon = { exports: {} as Binding };
  // The variable is for other builds, such as one with sanitizers.
  let path = process.env.GST_NODE_ADDON;
  try {
    runtime = path === undefined ? findRuntime() : undefined;
    path ??= runtime ? join(runtime.folder, 'lib', 'gst_node.node') : ownAddon(ownFolder());
    // Not require(), whose cache could hand us an instance whose hooks belong to another copy of
    // this library.
    process.dlopen(addon, path);
  } catch (cause) {
    if (cause instanceof GstError) throw cause;
    throw new GstError(
      'gstreamer-missing',
      `gst-node could not load its addon: ${messageOf(cause).split('\n')[0]}\n${adviceOnLoading()}`,
      { cause },
    );
  }
  addonPath = resolve(path);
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

/** The addon, if it has been used. */
export function nativeIfLoaded(): Binding | undefined {
  return binding;
}

/** The folder that the addon is in. This loads it. */
export function addonFolder(): string {
  native();
  return dirname(addonPath);
}

/** The runtime package that the addon came from, if it did. */
export function runtimeInUse(): Runtime | undefined {
  return runtime;
}

/** Gives GStreamer options of its own, such as `--gst-debug=3`. It counts only before the first use. */
export function useGstArguments(args: string[]): void {
  gstArguments = args;
}

/** Sets the hooks that receive the addon's notifications. */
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
