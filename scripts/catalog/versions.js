// Makes one catalog out of what is known of each version.
const { readdirSync } = require('node:fs');
const { join } = require('node:path');
const { isDeepStrictEqual } = require('node:util');
const { mediaTypesOf, readDocumented, withDocumented } = require('./documented');
const { readSources, withSources } = require('./sources');
const { joinChoices, mapValues, minorOf, pick, readJson } = require('./tables');

const TABLES = ['properties', 'pads', 'signals'];

const joinProtocols = (all) =>
  mapValues(all[0], (_, role) => [...new Set(all.flatMap((it) => it[role]))].sort());

function readVersion(folder) {
  const read = (pattern) =>
    readdirSync(folder)
      .filter((file) => pattern.test(file))
      .sort()
      .map((file) => readJson(join(folder, file)));
  const records = read(/^record.*\.json$/);
  return {
    gstreamer: records.at(-1).gstreamer,
    protocols: joinProtocols(records.map(({ protocols }) => protocols)),
    recorded: Object.assign({}, ...records.map(({ elements }) => elements)),
    documented: readDocumented(read(/^cache.*\.json$/)),
    sources: readSources(join(folder, 'bad')),
  };
}

/** An element with the members that its base classes have in the `recorded` elements. */
function inheritor(recorded) {
  const byOwner = { properties: {}, signals: {} };
  for (const entry of Object.values(recorded))
    for (const [key, owners] of Object.entries(byOwner))
      for (const [name, member] of Object.entries(entry[key]))
        (owners[member.owner] ??= {})[name] = member;
  return (entry, hierarchy) => ({
    ...entry,
    ...mapValues(byOwner, (owners, key) =>
      Object.assign({}, ...hierarchy.map((owner) => owners[owner]), entry[key]),
    ),
  });
}

/** The elements of a version: each as it was recorded or, failing that, as well as can be told. */
function elementsOf({ recorded, documented, sources }, known, first) {
  const inherit = inheritor(recorded);
  const recordedPlugins = new Set(Object.values(recorded).map(({ plugin }) => plugin));
  const sourcePlugins = new Set(Object.values(sources).map(({ plugin }) => plugin));
  const estimate = (name) => {
    const [old, told] = [known[name], documented[name]];
    if (told) {
      const entry = withDocumented(recorded[name] ?? old, told, first.documented[name]);
      // A record has exact caps, but may be of a build that lacks some properties.
      if (recorded[name]) return { ...entry, pads: recorded[name].pads };
      return inherit(entry, told.hierarchy);
    }
    if (recorded[name] || recordedPlugins.has(old.plugin)) return recorded[name] ?? old;
    if (sources === first.sources || !sourcePlugins.has(old.plugin)) return old;
    const owners = Object.values({ ...old.properties, ...old.signals }).map(({ owner }) => owner);
    const pads = mapValues(old.pads, (pad) => ({ ...pad, caps: mediaTypesOf(pad.caps) }));
    return inherit(withSources({ ...old, pads }, sources, first.sources), [...new Set(owners)]);
  };
  const names = Object.keys({ ...known, ...documented, ...recorded }).sort();
  return Object.fromEntries(names.map((name) => [name, estimate(name)]));
}

/** Defaults decide nothing about a description, and often have the version in them. */
const essence = (value) =>
  JSON.parse(
    JSON.stringify(value ?? null, (key, inner) =>
      key === 'default' && typeof inner === 'string' ? undefined : inner,
    ),
  );

/** Builds differ in the choices that they offer, so one that an earlier version had is kept. */
const keepingChoices = (properties, old) =>
  mapValues(properties, (property, name) =>
    property.choices && property.kind === old?.[name]?.kind
      ? { ...property, choices: joinChoices(property.choices, old[name].choices) }
      : property,
  );

/** The elements of `next` that differ from `known`, with only the members that do. Updates `known`. */
function changesTo(known, next) {
  const differing = (old, table) =>
    pick(table, (value, key) => !isDeepStrictEqual(essence(old?.[key]), value));
  const changes = mapValues(essence(next), (entry, name) => {
    const old = known[name];
    entry.properties = keepingChoices(entry.properties, old?.properties);
    const rest = pick(entry, (_, key) => !TABLES.includes(key));
    const changed = differing(old, rest);
    known[name] = { ...old, ...rest };
    for (const key of TABLES) {
      const members = differing(old?.[key], entry[key]);
      if (Object.keys(members).length > 0) changed[key] = members;
      known[name][key] = { ...old?.[key], ...entry[key] };
    }
    return changed;
  });
  return pick(changes, (changed) => Object.keys(changed).length > 0);
}

/** The entry of an earlier version, without what it only guessed and `elements` now knows. */
function withoutGuesses(earlier, elements) {
  const changes = mapValues(earlier.elements, (changed, name) => {
    const known = elements[name];
    const sure = (key, isGuess) =>
      changed[key] && {
        [key]: pick(changed[key], (member, id) => !(isGuess(member) && known?.[key][id])),
      };
    return {
      ...changed,
      ...sure('properties', ({ kind }) => kind === 'other'),
      ...sure('pads', ({ caps }) => caps === 'ANY'),
    };
  });
  return { ...earlier, elements: changes };
}

/**
 * `folder` has a folder for each version, and the first is the catalog's own. What `previous`, the
 * catalog so far, has of versions before that is kept.
 */
function catalogFrom(folder, previous) {
  const versions = readdirSync(folder)
    .sort()
    .map((name) => readVersion(join(folder, name)));
  const [first] = versions;
  const known = structuredClone(first.recorded);
  const seen = new Set();
  const later = versions.map((version, index) => {
    const elements = changesTo(known, elementsOf(version, known, first));
    const named = Object.values(version.sources).flatMap((file) => file.elements);
    const undescribed = [...new Set(named)].filter((name) => !known[name] && !seen.has(name));
    for (const name of named) seen.add(name);
    return {
      gstreamer: version.gstreamer,
      protocols: joinProtocols(versions.slice(0, index + 1).map(({ protocols }) => protocols)),
      undescribed: undescribed.sort(),
      elements,
    };
  });
  const earlier = previous.otherVersions
    .filter(({ gstreamer }) => minorOf(gstreamer) < minorOf(first.gstreamer))
    .map((entry) => withoutGuesses(entry, first.recorded));
  const { gstreamer, protocols, recorded: elements } = first;
  return { version: 1, gstreamer, protocols, elements, otherVersions: [...later, ...earlier] };
}

module.exports = { catalogFrom };
