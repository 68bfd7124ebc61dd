// Writes a catalog in the form that lib/launch/catalog/packed.ts reads.
const { mapValues } = require('./tables');

/** Gives each distinct value an index. */
class Pool {
  #indexes = new Map();

  indexOf(value) {
    const text = JSON.stringify(value);
    if (!this.#indexes.has(text)) this.#indexes.set(text, this.#indexes.size);
    return this.#indexes.get(text);
  }

  get text() {
    return `[\n${[...this.#indexes.keys()].join(',\n')}\n]`;
  }
}

/** JSON with a line for each element and each shared value, which keeps it fit for a diff. */
function pack({ otherVersions, ...own }) {
  const pools = { caps: new Pool(), choices: new Pool(), groups: new Pool() };
  const packMembers = (table) => {
    const runs = [];
    for (const [name, { owner, choices, ...rest }] of Object.entries(table)) {
      if (runs.at(-1)?.owner !== owner) runs.push({ owner, members: {} });
      runs.at(-1).members[name] = { ...rest, choices: choices && pools.choices.indexOf(choices) };
    }
    return runs.map(({ owner, members }) => [owner, pools.groups.indexOf(members)]);
  };
  const packPad = (pad) => ({
    ...pad,
    caps: pools.caps.indexOf(pad.caps),
    properties: pad.properties && packMembers(pad.properties),
  });
  const packElement = (entry) => ({
    ...entry,
    properties: entry.properties && packMembers(entry.properties),
    pads: entry.pads && mapValues(entry.pads, packPad),
    signals: entry.signals && packMembers(entry.signals),
  });
  const packVersion = ({ elements, ...head }) => {
    const lines = Object.entries(elements).map(
      ([name, entry]) => `${JSON.stringify(name)}:${JSON.stringify(packElement(entry))}`,
    );
    return `${JSON.stringify(head).slice(0, -1)},"elements":{\n${lines.join(',\n')}\n}}`;
  };
  const versions = [own, ...otherVersions].map(packVersion).join(',\n');
  const shared = Object.entries(pools).map(([name, { text }]) => `"${name}":${text}`);
  return `{"versions":[\n${versions}\n],\n${shared.join(',\n')}}\n`;
}

module.exports = { pack };
