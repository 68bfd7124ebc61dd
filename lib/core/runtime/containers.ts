// Loads the plugin through which jobs read and write containers. It has a build for each major
// version of libavformat, and the addon links to none, so all else works without FFmpeg.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';

import { GstError } from '../../common/errors';
import { addonFolder, native, runtimeInUse } from './addon';
import { RUNTIME_PACKAGE } from './locate';
import { resultOf } from './mailbox';
import type { ContainersWire } from './registry-binding';
import { installAdvice } from './systems';

interface Build {
  major: number;
  path: string;
}

const REBUILD = 'npm explore gst-node -- npm run build:addon';

/** The loader's error for a build whose libavformat is not installed, which is true of most builds. */
const NOT_INSTALLED = /libavformat\.so\.\d+: (cannot open|No such file)|libavformat\.\d+\.dylib/;

let loading: Promise<string> | undefined;

/** The plugin's builds in the addon's folder, newest first. */
function findBuilds(): Build[] {
  const folder = addonFolder();
  return readdirSync(folder)
    .flatMap((name) => {
      const major = /^containers-(\d+)\.(so|dll)$/.exec(name)?.[1];
      return major ? [{ major: Number(major), path: join(folder, name) }] : [];
    })
    .sort((a, b) => b.major - a.major);
}

function explain(builds: Build[], { errors, refusals }: ContainersWire): string[] {
  if (refusals[0]) return [`gst-node/media cannot use this FFmpeg: ${refusals[0]}`];
  const details = errors.filter((error) => !NOT_INSTALLED.test(error));
  if (runtimeInUse()) {
    const problem = 'gst-node/media could not load its plugin on libavformat.';
    return [problem, ...errors, `Install ${RUNTIME_PACKAGE} again.`];
  }
  if (builds.length === 0) {
    return [
      "gst-node/media needs FFmpeg's libavformat, and gst-node was built without its headers.",
      installAdvice('ffmpeg'),
      `Then build it again: ${REBUILD}`,
    ];
  }
  const majors = builds.map(({ major }) => major).reverse();
  return [
    `gst-node/media needs FFmpeg's libavformat, version ${majors.join(' or ')}, and none could be loaded.`,
    ...details,
    installAdvice('ffmpeg'),
    `If you have another version, build for it: ${REBUILD}`,
  ];
}

async function load(): Promise<string> {
  const builds = findBuilds();
  const outcome = await resultOf(native().loadContainers(builds.map(({ path }) => path)));
  const { version, errors, refusals } = outcome;
  if (version === null)
    throw new GstError('gstreamer-missing', explain(builds, outcome).join('\n'));
  if (version === 0) return String(builds[errors.length + refusals.length]?.major);
  return [version >> 16, (version >> 8) & 0xff, version & 0xff].join('.');
}

/** The version of libavformat that jobs use, such as `59.27.100`. This loads it, as `loadContainers` does. */
export function libavformatVersion(): Promise<string> {
  return (loading ??= load().catch((error: unknown) => {
    // A program that runs for long need not be restarted once FFmpeg has been installed.
    loading = undefined;
    throw error;
  }));
}

/** Registers the plugin's elements, once for the process. Rejects with `gstreamer-missing` if no build can be used. */
export async function loadContainers(): Promise<void> {
  await libavformatVersion();
}
