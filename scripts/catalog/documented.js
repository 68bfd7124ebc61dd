// Reads a gst_plugins_cache.json of GStreamer's source, for what no recorded installation has.
const { aliasOf } = require('./alias');
const { joinChoices, mapValues } = require('./tables');

const KINDS = {
  gboolean: 'boolean',
  gint: 'int',
  guint: 'uint',
  gint64: 'int64',
  guint64: 'uint64',
  gfloat: 'float',
  gdouble: 'double',
  gchararray: 'string',
  GstFraction: 'fraction',
  GstCaps: 'caps',
  GstStructure: 'structure',
  GstElement: 'element',
  GstPad: 'pad',
};

/** Caps that take any format of the media types that `caps` has. */
function mediaTypesOf(caps) {
  const names = new Set(caps.match(/(?<=^|; |\n)[a-z][\w-]*\/[\w.+-]+/g));
  return names.size > 0 ? Array.from(names, (name) => `${name}(ANY)`).join('; ') : 'ANY';
}

function propertyOf(owner, { type, readable, writable, controllable, ...rest }, types) {
  const { kind = KINDS[type] ?? 'other', values } = types[type]?.values ? types[type] : {};
  const access = { r: readable, w: writable, c: rest['construct-only'], a: controllable };
  const choices = values?.map(({ name, desc, value }) => ({
    nick: name,
    value: Number(value),
    alias: aliasOf(desc),
  }));
  const letters = Object.keys(access).filter((letter) => access[letter]);
  return { owner, kind, access: letters.join(''), ...(choices && { choices }) };
}

function signalOf(owner, { action, args, 'return-type': returns }) {
  return {
    owner,
    ...(action && { action }),
    params: args.map(({ type }) => KINDS[type] ?? 'other'),
    ...(action && args.at(-1)?.type === 'GstPromise' && { promise: true }),
    ...(returns !== 'void' && { returns: KINDS[returns] ?? 'other' }),
  };
}

/** The elements that some caches describe. Each has its `hierarchy`, and caps in the caches' own notation. */
function readDocumented(caches) {
  const plugins = caches.flatMap((cache) => Object.entries(cache));
  const types = Object.assign({}, ...plugins.map(([, plugin]) => plugin['other-types']));
  const entryOf = (plugin, element) => {
    const { hierarchy, interfaces } = element;
    const members = (key, make) =>
      Object.assign(
        {},
        ...hierarchy.map((owner, depth) =>
          mapValues((depth === 0 ? element : types[owner])?.[key], (it) => make(owner, it, types)),
        ),
      );
    const pads = Object.entries(element['pad-templates'] ?? {}).map(
      ([name, { direction, presence, caps }]) => [
        name.replaceAll('%%', '%'),
        { direction, presence, caps },
      ],
    );
    return {
      plugin,
      class: hierarchy.includes('GstBin') ? 'Bin' : 'Element',
      hierarchy,
      properties: members('properties', propertyOf),
      pads: Object.fromEntries(pads),
      signals: members('signals', signalOf),
      ...(interfaces?.includes('GstChildProxy') && { children: {} }),
    };
  };
  return Object.assign(
    {},
    ...plugins.map(([plugin, { elements }]) => mapValues(elements, (it) => entryOf(plugin, it))),
  );
}

/**
 * An element as it was `known`, with what `documented` adds. Of caps that differ from those in
 * `baseline`, which is the first version's cache, only the media types are taken.
 */
function withDocumented(known, documented, baseline) {
  const properties = mapValues(documented.properties, (property, name) => {
    const old = known?.properties[name];
    if (!old) return property;
    return old.choices ? { ...old, choices: joinChoices(old.choices, property.choices) } : old;
  });
  const pads = mapValues(documented.pads, (pad, name) =>
    known?.pads[name] && baseline?.pads[name]?.caps === pad.caps
      ? known.pads[name]
      : { ...known?.pads[name], ...pad, caps: mediaTypesOf(pad.caps) },
  );
  const { plugin, children } = documented;
  return {
    plugin,
    class: documented.class,
    children,
    ...known,
    properties: { ...known?.properties, ...properties },
    pads: { ...known?.pads, ...pads },
    signals: { ...documented.signals, ...known?.signals },
  };
}

module.exports = { mediaTypesOf, readDocumented, withDocumented };
