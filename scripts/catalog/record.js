// Records the elements of GStreamer's own plugin sets that are installed.
const { execFileSync } = require('node:child_process');
const { minorOf, pick } = require('./tables');

const SETS = /^(gstreamer|gst-plugins-(base|good|bad|ugly)|gst-libav)$/;

/** These make an element of each third-party effect that they find on the machine. */
const WRAPPERS = /^(ladspa|lv2|frei0r)$/;

const inspect = (...args) => execFileSync('gst-inspect-1.0', args, { encoding: 'utf8' });

/** GStreamer's sentences are its own, so only facts are kept. */
const factsOnly = (key, value) =>
  key === 'description' && typeof value === 'string' ? undefined : value;

function isShipped(plugin, gstreamer) {
  if (plugin === 'nice') return true;
  const [, version, source] =
    /Version\s+(\S+)[^]*Source module\s+(\S+)/.exec(inspect('--plugin', plugin)) ?? [];
  // An installation may mix versions.
  return SETS.test(source) && minorOf(version) === minorOf(gstreamer) && !WRAPPERS.test(plugin);
}

/** A catalog as JSON. */
function record() {
  const { version, gstreamer, ...all } = require('gst-node').catalog();
  const plugins = [...new Set(Object.values(all.elements).map(({ plugin }) => plugin))].filter(
    (plugin) => isShipped(plugin, gstreamer),
  );
  const elements = pick(all.elements, ({ plugin }) => plugins.includes(plugin));
  const handlers = [...inspect('--uri-handlers').matchAll(/^(\S+) \((\w+), rank \d+\): (.*)/gm)];
  const protocolsOf = (role, verb) =>
    all.protocols[role].filter((scheme) =>
      handlers.some(
        ([, name, does, list]) =>
          name in elements && does === verb && list.split(', ').includes(scheme),
      ),
    );
  const protocols = { source: protocolsOf('source', 'read'), sink: protocolsOf('sink', 'write') };
  return JSON.stringify({ version, gstreamer, protocols, elements }, factsOnly);
}

module.exports = { record };
