// The options of gst-launch-1.0 that are GStreamer's own. `run` hands them to it as they are.
import type { Given, Option, Options } from './command';

const plain = (help: string): Option => ({ help });
const valued = (value: string, help: string): Option => ({ value, multiple: true, help });

/** By their long names. */
export const GST_OPTIONS: Options = {
  'gst-debug': valued('list', 'Set the levels of the debug log, as GST_DEBUG does'),
  'gst-debug-level': valued('level', 'Set the default level, from 0 to 9'),
  'gst-debug-color-mode': valued('mode', 'Colour the log: off, on, disable, auto or unix'),
  'gst-debug-no-color': plain('Do not colour the log'),
  'gst-debug-disable': plain('Keep no log'),
  'gst-debug-help': plain('List the categories of the log'),
  'gst-fatal-warnings': plain("Abort at any of GLib's warnings"),
  'gst-plugin-path': valued('paths', 'Look for plugins there too'),
  'gst-plugin-load': valued('files', 'Load these plugins'),
  'gst-plugin-spew': plain('Say more as plugins load'),
  'gst-disable-segtrap': plain('Do not catch crashes as plugins load'),
  'gst-disable-registry-update': plain('Do not look for changed plugins'),
  'gst-disable-registry-fork': plain('Look at plugins in this process'),
  'gst-version': plain("Print GStreamer's version"),
};

/** Those of them that were given, as arguments again. */
export function gstArguments(given: Given<Options>): string[] {
  return Object.keys(GST_OPTIONS).flatMap((name) => {
    const values = given[name] as string[] | true | undefined;
    return values === true ? `--${name}` : (values ?? []).map((value) => `--${name}=${value}`);
  });
}
