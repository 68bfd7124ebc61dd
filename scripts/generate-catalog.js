// Writes the catalog that ships with the package, and the types that come from it.
//
//   generate-catalog.js                   from the GStreamer that is installed here
//   generate-catalog.js --record          prints what is installed, as input for the next form
//   generate-catalog.js <folder>          writes what other versions change. docs/types.md says how
const { execFileSync } = require('node:child_process');
const { readdirSync, readFileSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { isDeepStrictEqual } = require('node:util');
const { toDeclarations } = require('gst-node/launch');

const CATALOG = join(__dirname, '../lib/launch/catalog/standard.json');
const TYPES = join(__dirname, '../lib/pipeline/typings/standard-elements.ts');
const MODULES = ['gstreamer', 'gst-plugins-base', 'gst-plugins-good'];

/** Debian packs these apart, so whether they are installed must not change the types. */
const PACKED_APART = /^(pango|xv?imagesink|alsa|opengl|gtk|qml.*)$/;

const inspect = (...args) => execFileSync('gst-inspect-1.0', args, { encoding: 'utf8' });
const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));
const minorOf = (version) => Number(version.split('.')[1]);
const pick = (table, test) =>
  Object.fromEntries(Object.entries(table).filter(([key, value]) => test(value, key)));
const mapValues = (table, make) =>
  Object.fromEntries(Object.entries(table ?? {}).map(([key, value]) => [key, make(value, key)]));

/** GStreamer's sentences are its own, so only facts are shipped. */
const factsOnly = (key, value) =>
  key === 'description' && typeof value === 'string' ? undefined : value;

/** The installed elements of core, base and good, of the plugins that pass `isWanted`. */
function record(isWanted = () => true) {
  const { version, gstreamer, ...all } = require('gst-node').catalog();
  const plugins = [...new Set(Object.values(all.elements).map(({ plugin }) => plugin))].filter(
    (plugin) => {
      const [, own, source] =
        /Version\s+(\S+)[^]*Source module\s+(\S+)/.exec(inspect('--plugin', plugin)) ?? [];
      return MODULES.includes(source) && minorOf(own) === minorOf(gstreamer) && isWanted(plugin);
    },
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
  return { version, gstreamer, protocols, elements };
}

/** A line for each element keeps a diff readable. */
function toText({ elements, ...head }) {
  const lines = Object.entries(elements).map(
    ([name, entry]) => `${JSON.stringify(name)}:${JSON.stringify(entry, factsOnly)}`,
  );
  return `${JSON.stringify(head).slice(0, -1)},"elements":{\n${lines.join(',\n')}\n}}`;
}

function writeCatalog(catalog, otherVersions) {
  const others = otherVersions.map(toText).join(',\n');
  const own = toText({ ...catalog, otherVersions: undefined });
  writeFileSync(CATALOG, `${own.slice(0, -1)},"otherVersions":[\n${others}\n]}\n`);
}

/** Adds what an installation lacks, from a gst_plugins_cache.json of GStreamer's source. */
function addDocumented(elements, plugins) {
  const recorded = Object.values(elements).flatMap(({ properties }) => Object.entries(properties));
  for (const [plugin, { elements: documented, 'other-types': types }] of Object.entries(plugins)) {
    // Only names are taken, so any value passes for these.
    const named = (owner, table) =>
      mapValues(table, () => ({ owner, kind: 'other', access: 'rw' }));
    for (const [name, { hierarchy, interfaces, properties, ...rest }] of Object.entries(
      documented,
    )) {
      const entry = (elements[name] ??= {
        plugin,
        class: hierarchy.includes('GstBin') ? 'Bin' : 'Element',
        properties: Object.assign(
          {},
          ...hierarchy.map((type) => named(type, types?.[type]?.properties)),
        ),
        pads: mapValues(rest['pad-templates'], ({ direction, presence }) => ({
          direction,
          presence,
          caps: 'ANY',
        })),
        ...(interfaces?.includes('GstChildProxy') && { children: {} }),
      });
      const inherited = Object.fromEntries(
        recorded.filter(([, { owner }]) => hierarchy.slice(1).includes(owner)),
      );
      entry.properties = { ...named(hierarchy[0], properties), ...inherited, ...entry.properties };
    }
  }
}

/** What decides whether a description is accepted. */
const essence = (value) =>
  JSON.parse(
    JSON.stringify(value ?? null, (key, inner) =>
      key === 'signals' || (/^(default|description)$/.test(key) && typeof inner === 'string')
        ? undefined
        : inner,
    ),
  );

/** The elements of `next` that differ from `known`, with only the members that do. Updates `known`. */
function changesTo(known, next) {
  const differing = (old, table) =>
    pick(table, (value, key) => !isDeepStrictEqual(essence(old?.[key]), value));
  const changes = mapValues(essence(next), ({ properties, pads, ...rest }, name) => {
    const old = known[name];
    const changed = {
      properties: differing(old?.properties, properties),
      pads: differing(old?.pads, pads),
    };
    known[name] = {
      ...old,
      ...rest,
      properties: { ...old?.properties, ...properties },
      pads: { ...old?.pads, ...pads },
    };
    return { ...differing(old, rest), ...pick(changed, (table) => Object.keys(table).length > 0) };
  });
  return pick(changes, (changed) => Object.keys(changed).length > 0);
}

/** `folder` has a folder for each version, with a record.json and any number of GStreamer's caches. */
function writeVersions(folder) {
  const base = readJson(CATALOG);
  const records = readdirSync(folder)
    .sort()
    .map((version) => {
      const read = (file) => readJson(join(folder, version, file));
      const caches = readdirSync(join(folder, version)).filter((file) => file !== 'record.json');
      return { ...read('record.json'), caches: caches.sort().map(read) };
    });
  const isEarlier = ({ gstreamer }) => minorOf(gstreamer) < minorOf(base.gstreamer);
  let known = structuredClone(base);
  const changes = records
    .sort((a, b) => isEarlier(a) - isEarlier(b))
    .map(({ gstreamer, ...found }) => {
      if (isEarlier({ gstreamer })) known = structuredClone(base);
      const elements = { ...structuredClone(known.elements), ...found.elements };
      for (const cache of found.caches) addDocumented(elements, cache);
      known.protocols = mapValues(known.protocols, (list, role) =>
        [...new Set([...list, ...found.protocols[role]])].sort(),
      );
      return {
        gstreamer,
        protocols: known.protocols,
        elements: changesTo(known.elements, elements),
      };
    });
  writeCatalog(base, changes);
}

/** The declarations that a user would get, turned into a module of the package itself. */
function standardTypes() {
  return toDeclarations(readJson(CATALOG))
    .replace(/^.*\n/, '// Generated by scripts/generate-catalog.js.\n')
    .replace('from "gst-node"', 'from "./exported-types"')
    .replace(
      'declare module "gst-node" {\ninterface Elements',
      '/** The elements of core, base and good. */\nexport interface StandardElements',
    )
    .replace(/}\n$/, '');
}

function writeStandard() {
  const [before, catalog] = [readJson(CATALOG), record((plugin) => !PACKED_APART.test(plugin))];
  // GLib lists signals in an order that depends on which other plugins there are.
  for (const [name, entry] of Object.entries(catalog.elements)) {
    const kept = pick(before.elements[name]?.signals ?? {}, (_, signal) => signal in entry.signals);
    entry.signals = { ...kept, ...entry.signals };
  }
  writeCatalog(catalog, before.otherVersions);
  writeFileSync(TYPES, standardTypes());
}

if (require.main === module) {
  const [, , argument] = process.argv;
  if (argument === '--record') console.log(toText(record()));
  else if (argument) writeVersions(argument);
  else writeStandard();
}

module.exports = { standardTypes, TYPES };
