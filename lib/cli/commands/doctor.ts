import { native } from '../../core/runtime/addon';
import { installAdvice } from '../../core/runtime/systems';
import { whatToInstall } from '../../launch/check/packages';
import { whyMissing } from '../catalogs';
import { command, JSON_OPTION } from '../command';
import { columns, paint, print, toJson } from '../terminal';
import { ownVersion } from '../version';

/** An element of each set of plugins, and what is lost without it. */
const PLUGINS = [
  {
    name: 'base',
    element: 'decodebin',
    isNeeded: true,
    offers: 'decoding, converting, appsink and appsrc',
  },
  {
    name: 'good',
    element: 'qtdemux',
    isNeeded: true,
    offers: 'MP4, WebM, WAV, FLAC, JPEG, RTP and HTTP',
  },
  {
    name: 'bad',
    element: 'h264parse',
    isNeeded: false,
    offers: 'H.264 parsing, MPEG-TS, HLS and WebRTC',
  },
  { name: 'ugly', element: 'x264enc', isNeeded: false, offers: 'H.264 encoding' },
  {
    name: 'libav',
    element: 'avdec_h264',
    isNeeded: false,
    offers: 'H.264, H.265 and AAC decoding',
  },
];

/** `gst-node doctor` */
export const doctorCommand = command({
  summary: 'Check the installation, and say what is missing',
  operands: '',
  options: JSON_OPTION,
  run({ json }) {
    const failure = whyMissing();
    const plugins = (failure ? [] : PLUGINS).map((set) => ({
      ...set,
      isInstalled: native().factoryType(set.element) !== null,
    }));
    const lacksNeeded = plugins.some(({ isNeeded, isInstalled }) => isNeeded && !isInstalled);
    const problem =
      failure?.message ?? (lacksNeeded ? `Plugins are missing. ${installAdvice()}` : null);
    const versions = {
      'gst-node': ownVersion(),
      node: `${process.versions.node} on ${process.platform} ${process.arch}`,
      gstreamer: failure ? null : native().version().join('.'),
    };
    const { stdout } = process;
    const rows = plugins.map(
      ({ name, element, isNeeded, isInstalled, offers }): [string, string] => [
        `${name} plugins`,
        isInstalled
          ? paint(stdout, 'green', 'installed')
          : `${paint(stdout, isNeeded ? 'red' : 'yellow', 'missing')}, for ${offers}. ${whatToInstall(element)}`,
      ],
    );
    if (json) {
      print(
        toJson({
          ...versions,
          plugins: Object.fromEntries(plugins.map(({ name, isInstalled }) => [name, isInstalled])),
          problem,
        }),
      );
    } else {
      print(
        columns([
          ...Object.entries(versions).map(([name, version]): [string, string] => [
            name,
            version ?? paint(stdout, 'red', 'missing'),
          ]),
          ...rows,
        ]),
      );
      print(`\n${problem ?? 'All that gst-node needs is there.'}`);
    }
    return problem === null;
  },
});
