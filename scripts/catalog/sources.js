// Reads names out of the C of a plugin set, for the plugins that have neither a record nor a cache.
//
// It cannot tell which element of a plugin a name belongs to, so each gets it: that lets a mistake
// pass, where the other way would refuse what is right.
const { existsSync, readdirSync, readFileSync } = require('node:fs');
const { dirname, join } = require('node:path');
const { aliasOf } = require('./alias');
const { joinChoices, mapValues, pick } = require('./tables');

const PLUGIN = /GST_PLUGIN_DEFINE\s*\(\s*\w+,\s*\w+,\s*(\w+)/;
const ELEMENT = /(?:GST_ELEMENT_REGISTER_DEFINE\w*|gst_element_register)\s*\(\s*\w+,\s*"([\w-]+)"/g;
const PROPERTY = /\bg(?:st)?_param_spec_(\w+)\s*\(\s*"([\w-]+)"/g;
const SIGNAL = /\bg_signal_new(?:_class_handler)?\s*\(\s*"([\w-]+)"([^;]*)\);/g;
const TABLE = /\bG(?:Enum|Flags)Value\s+\w+\s*\[\]\s*=\s*\{([^]*?)\};/g;
const CHOICE = /\{\s*([^{}",]+),\s*((?:"[^"]*"\s*)+),\s*"([^"]+)"\s*\}/g;
const KIND = /^(boolean|u?int(64)?|float|double|string)$/;

function signalOf(text) {
  // After the name come six arguments, the result, and the count of the parameters.
  const [returns, , ...params] = text
    .replace(/\([^()]*\)/g, '')
    .split(',')
    .slice(7);
  const action = text.includes('G_SIGNAL_ACTION');
  return {
    ...(action && { action }),
    params: params.map(() => 'other'),
    ...(action && /GST_TYPE_PROMISE/.test(params.at(-1)) && { promise: true }),
    ...(!/G_TYPE_NONE/.test(returns) && { returns: 'other' }),
  };
}

/** A value that is a constant's name is taken to be its place in the table, as it nearly always is. */
const choicesIn = (table) =>
  Array.from(table.matchAll(CHOICE), ([, value, name, nick], index) => ({
    nick,
    value: Number.isInteger(Number(value)) ? Number(value) : index,
    alias: aliasOf(name.trim().replace(/"\s*"|^"|"$/g, '')),
  }));

function namesIn(text) {
  const all = (pattern, make) => Array.from(text.matchAll(pattern), (found) => make(...found));
  const property = (_, kind, name) => [
    name.replaceAll('_', '-'),
    { kind: KIND.test(kind) ? kind : 'other', access: 'rw' },
  ];
  return {
    elements: all(ELEMENT, (_, name) => name),
    properties: Object.fromEntries(all(PROPERTY, property)),
    signals: Object.fromEntries(all(SIGNAL, (_, name, rest) => [name, signalOf(rest)])),
    tables: all(TABLE, (_, table) => choicesIn(table)),
  };
}

/** The names in each file under `folder`, with the plugin that it is part of. */
function readSources(folder) {
  if (!existsSync(folder)) return {};
  const texts = readdirSync(folder, { recursive: true })
    .filter((path) => /\.(c|cc|cpp|m|mm)$/.test(path))
    .sort()
    .map((path) => [path, readFileSync(join(folder, path), 'utf8')]);
  const plugins = new Map(
    texts.flatMap(([path, text]) =>
      PLUGIN.test(text) ? [[dirname(path), PLUGIN.exec(text)[1]]] : [],
    ),
  );
  return Object.fromEntries(
    texts.map(([path, text]) => [path, { plugin: plugins.get(dirname(path)), ...namesIn(text) }]),
  );
}

function withNicks(property, tables) {
  const has = (table) => (choice) => table.some(({ nick }) => nick === choice.nick);
  const table = property.choices && tables.find((it) => property.choices.every(has(it)));
  return table ? { ...property, choices: joinChoices(property.choices, table) } : property;
}

/** An element with the names that its plugin has in `sources`, and did not have in `baseline`. */
function withSources(entry, sources, baseline) {
  const files = Object.entries(pick(sources, ({ plugin }) => plugin === entry.plugin));
  const added = (key) =>
    Object.assign(
      {},
      ...files.map(([path, names]) =>
        mapValues(
          pick(names[key], (_, name) => !baseline[path]?.[key][name]),
          (member) => ({ owner: entry.plugin, ...member }),
        ),
      ),
    );
  const nicksOf = (table) => table.map(({ nick }) => nick).join();
  const tables = files.flatMap(([path, names]) =>
    names.tables.filter(
      (it) => !baseline[path]?.tables.some((old) => nicksOf(old) === nicksOf(it)),
    ),
  );
  return {
    ...entry,
    properties: {
      ...added('properties'),
      ...mapValues(entry.properties, (property) => withNicks(property, tables)),
    },
    signals: { ...added('signals'), ...entry.signals },
  };
}

module.exports = { readSources, withSources };
