import { basename } from 'node:path';
import { styleText } from 'node:util';

import { messageOf } from '../../common/errors';
import { native, runtimeInUse } from '../../core/runtime/addon';
import { libavformatVersion } from '../../core/runtime/containers';
import { installAdvice } from '../../core/runtime/systems';
import { packageOf } from '../../launch/check/packages';
import { whatToInstall } from '../../pipeline/registry/advice';
import { whyMissing } from '../catalogs';
import { command, JSON_OPTION } from '../command';
import { columns, print, toJson } from '../terminal';
import { ownVersion } from '../version';

/** An element of each set of plugins, the plugin that has it, and what is lost without the set. */
const PLUGINS = [
  {
    name: 'base',
    element: 'decodebin',
    plugin: 'playback',
    isNeeded: true,
    offers: 'decoding, converting, appsink and appsrc',
  },
  {
    name: 'good',
    element: 'qtdemux',
    plugin: 'isomp4',
    isNeeded: true,
    offers: 'MP4, WebM, WAV, FLAC, JPEG, RTP and HTTP',
  },
  {
    name: 'bad',
    element: 'h264parse',
    plugin: 'videoparsersbad',
    isNeeded: false,
    offers: 'H.264 parsing, MPEG-TS, HLS and WebRTC',
  },
  { name: 'ugly', element: 'x264enc', plugin: 'x264', isNeeded: false, offers: 'H.264 encoding' },
  {
    name: 'libav',
    element: 'avdec_h264',
    plugin: 'libav',
    isNeeded: false,
    offers: 'H.264, H.265 and AAC decoding',
  },
];

type PluginSet = (typeof PLUGINS)[number] & { isInstalled: boolean };

function describeSet(set: PluginSet, blacklisted: string[]): string {
  const { element, plugin, isNeeded, isInstalled, offers } = set;
  if (isInstalled) return styleText('green', 'installed');
  const broken = blacklisted
    .map((path) => basename(path))
    .find((name) => name.includes(`gst${plugin}.`));
  const state = styleText(isNeeded ? 'red' : 'yellow', broken ? 'broken' : 'missing');
  return `${state}, for ${offers}. ${broken ? `${broken} did not load` : whatToInstall(packageOf(element)!)}`;
}

function describeBlacklist(files: string[]): string {
  const { env } = process;
  const runtime = runtimeInUse();
  const [inspect, cache] = runtime
    ? [`${runtime.folder}/bin/gst-inspect-1.0`, 'gst-node in your cache folder']
    : [
        'gst-inspect-1.0',
        env.GST_REGISTRY_1_0 ?? env.GST_REGISTRY ?? 'gstreamer-1.0 in your cache folder',
      ];
  return [
    'These plugins are installed but did not load, so GStreamer has blacklisted them:',
    ...files.map((file) => `  ${file}`),
    `For the cause, give the file to ${inspect}. GStreamer tries a plugin again only when its file changes,`,
    `so once the cause is gone, delete its cache (${cache}).`,
  ].join('\n');
}

function problemWith(sets: PluginSet[], blacklisted: string[]): string | null {
  if (sets.every(({ isNeeded, isInstalled }) => isInstalled || !isNeeded)) return null;
  if (runtimeInUse()) return 'Plugins are missing. Install the runtime package again.';
  return `Plugins are missing${blacklisted.length > 0 ? ' or broken' : ''}. ${installAdvice()}`;
}

/** The version of libavformat that jobs use, or why they have none. */
function findLibavformat(): Promise<{ version?: string; problem?: string }> {
  return libavformatVersion().then(
    (version) => ({ version }),
    (error: unknown) => ({ problem: messageOf(error) }),
  );
}

/** `gst-node doctor` */
export const doctorCommand = command({
  summary: 'Check the installation, and say what is missing',
  operands: '',
  options: JSON_OPTION,
  async run({ json }) {
    const failure = whyMissing();
    const sets = (failure ? [] : PLUGINS).map((set) => ({
      ...set,
      isInstalled: native().factoryType(set.element) !== null,
    }));
    const blacklisted = failure ? [] : native().blacklistedPlugins().sort();
    const libavformat = failure ? {} : await findLibavformat();
    const problems = [failure?.message ?? problemWith(sets, blacklisted), libavformat.problem];
    const problem = problems.filter(Boolean).join('\n') || null;
    const facts = {
      'gst-node': ownVersion(),
      node: `${process.versions.node} on ${process.platform} ${process.arch}`,
      gstreamer: failure ? null : native().version().join('.'),
      libavformat: libavformat.version ?? null,
      runtime: failure ? null : (runtimeInUse()?.folder ?? 'system'),
    };
    if (json) {
      const plugins = Object.fromEntries(sets.map(({ name, isInstalled }) => [name, isInstalled]));
      print(toJson({ ...facts, plugins, blacklisted, problem }));
      return problem === null;
    }
    print(
      columns([
        ...Object.entries(facts).map(([name, fact]): [string, string] => [
          name,
          fact ?? styleText('red', 'missing'),
        ]),
        ...sets.map((set): [string, string] => [
          `${set.name} plugins`,
          describeSet(set, blacklisted),
        ]),
      ]),
    );
    if (blacklisted.length > 0) print(`\n${describeBlacklist(blacklisted)}`);
    const extraPath = process.env.GST_PLUGIN_PATH_1_0 ?? process.env.GST_PLUGIN_PATH;
    if (runtimeInUse() && extraPath)
      print(
        `\nGST_PLUGIN_PATH puts ${extraPath} first. It must not hold another GStreamer's plugins.`,
      );
    const isComplete = blacklisted.length === 0 && sets.every(({ isInstalled }) => isInstalled);
    print(
      `\n${problem ?? (isComplete ? 'All that gst-node needs is there.' : 'gst-node works, but without those plugins.')}`,
    );
    return problem === null;
  },
});
