// Finds the addon: that of the runtime package, or that of gst-node itself.
import { readFileSync, realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

import { show } from '../../common/check';
import { GstError } from '../../common/errors';

/** Of the addon's source that this library was built with. The bundler writes it in. */
declare const NATIVE_DIGEST: string;

/** The package with GStreamer for this platform, whether or not there is one. */
export const RUNTIME_PACKAGE = `gst-node-runtime-${process.platform}-${process.arch}`;

/** An installed runtime package. */
export interface Runtime {
  folder: string;
  /** The oldest that it runs on. */
  glibc: string;
}

function folderOf(name: string): string | undefined {
  try {
    // In an ES module that a bundler has made, there is no __filename, and that module is the program.
    const from = typeof __filename === 'string' ? __filename : realpathSync(process.argv[1]!);
    return dirname(createRequire(from).resolve(`${name}/package.json`));
  } catch {
    return undefined;
  }
}

/** The folder of this package. */
export function ownFolder(): string {
  const folder = folderOf('gst-node');
  if (folder !== undefined) return folder;
  throw new GstError(
    'gstreamer-missing',
    'gst-node cannot find its own files. A bundler has probably copied its code, but an addon cannot be bundled.\n' +
      'Mark gst-node as external (for esbuild, --external:gst-node), and ship it in node_modules.',
  );
}

/** The runtime package, if it is installed and wanted. */
export function findRuntime(): Runtime | undefined {
  const choice = process.env.GST_NODE_RUNTIME;
  if (choice === 'system') return undefined;
  if (choice) {
    throw new GstError(
      'gstreamer-missing',
      `GST_NODE_RUNTIME must be "system" or unset, not ${show(choice)}`,
    );
  }
  const folder = folderOf(RUNTIME_PACKAGE);
  if (folder === undefined) return undefined;
  const { gstNode } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')) as {
    gstNode?: { digest: string; glibc: string };
  };
  if (gstNode?.digest === NATIVE_DIGEST) return { folder, glibc: gstNode.glibc };
  throw new GstError(
    'gstreamer-missing',
    `${folder} was built for another release of gst-node.\n` +
      "Install the two from the same release, or set GST_NODE_RUNTIME=system to use the system's GStreamer.",
  );
}

/** The addon in gst-node's `folder`, which links to the system's GStreamer. Throws if there is none for this platform. */
export function ownAddon(folder: string): string {
  const builds = createRequire(join(folder, 'package.json'))('node-gyp-build') as {
    path(root: string): string;
  };
  return builds.path(folder);
}
