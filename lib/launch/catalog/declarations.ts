// Writes TypeScript for the elements of a catalog.
import {
  checkCatalog,
  type Catalog,
  type CatalogElement,
  type CatalogProperty,
  type CatalogSignal,
  type ValueKind,
} from './catalog';

const TYPES: Record<ValueKind, string> = {
  boolean: 'boolean',
  int: 'number',
  uint: 'number',
  int64: 'bigint',
  uint64: 'bigint',
  float: 'number',
  double: 'number',
  string: 'string | null',
  enum: 'string',
  flags: 'string[]',
  fraction: 'gst.Fraction',
  caps: 'gst.Caps | null',
  structure: 'gst.Structure | null',
  tags: 'gst.Tags | null',
  sample: 'gst.Sample | null',
  array: 'gst.Value[] | null',
  element: 'gst.Element | null',
  pad: 'gst.Pad | null',
  object: 'gst.GstObject | null',
  other: 'gst.Value',
};

const CLASSES = ['Bin', 'Pipeline', 'AppSink', 'AppSrc'];

// A plugin's names and texts are untrusted, so they appear only in string literals and in comments.
const literal = (text: string): string => JSON.stringify(text);
const comment = (text: string): string =>
  text && `/** ${text.replace(/\s+/g, ' ').replaceAll('*/', '*\\/')} */ `;
// An enum can give two of its values one nick.
const union = (names: string[]): string => [...new Set(names)].map(literal).join(' | ') || 'never';

function property(
  name: string,
  { kind, choices, min, max, description, default: initial }: CatalogProperty,
): string {
  const nicks = choices && union(choices.map(({ nick }) => nick));
  const type = nicks ? (kind === 'flags' ? `(${nicks})[]` : nicks) : (TYPES[kind] ?? TYPES.other);
  const facts = [
    description?.replace(/\.$/, ''),
    min && `From ${min} to ${max}`,
    initial && `Default: ${initial}`,
  ];
  return `${comment(facts.filter(Boolean).join('. '))}${literal(name)}: ${type};`;
}

function signal(name: string, { params, nullable, promise, returns }: CatalogSignal): string {
  const typeOf = (kind: ValueKind): string => TYPES[kind] ?? TYPES.other;
  // An argument is hardly ever null, so listeners are spared the null check.
  const args = (promise ? params.slice(0, -1) : params).map((kind, index) =>
    nullable?.includes(index) ? typeOf(kind) : typeOf(kind).replace(' | null', ''),
  );
  const result = promise ? 'Promise<gst.Fields>' : returns ? typeOf(returns) : 'null';
  return `${literal(name)}: [[${args.join(', ')}], ${result}];`;
}

/**
 * The members that elements inherit are written once, as a type for each class. They are aliases, since
 * the compiler cannot write declarations for a library that exports an element with a hidden interface.
 */
class SharedTypes {
  readonly #names = new Map<string, string>();
  readonly #taken = new Set<string>();

  /** The type that has all the members. */
  of<T extends { owner: string }>(
    suffix: string,
    members: [string, T][],
    write: (name: string, member: T) => string,
  ): string {
    const owners = new Set(members.map(([, { owner }]) => owner));
    const names = [...owners].map((owner) => {
      const own = members.filter(([, member]) => member.owner === owner);
      return this.#nameOf(
        owner + suffix,
        own.map(([name, member]) => write(name, member)).join(' '),
      );
    });
    return names.join(' & ') || 'unknown';
  }

  get text(): string {
    return Array.from(this.#names, ([body, name]) => `type ${name} = { ${body} };\n`).join('');
  }

  #nameOf(wanted: string, body: string): string {
    let name = this.#names.get(body);
    if (name !== undefined) return name;
    const stem = wanted.replace(/\W|^(?=\d)/g, '_');
    for (let count = 1; this.#taken.has((name = count > 1 ? stem + count : stem)); count++);
    this.#taken.add(name);
    this.#names.set(body, name);
    return name;
  }
}

function propertyTypes(properties: Record<string, CatalogProperty>, shared: SharedTypes): string {
  const all = Object.entries(properties);
  const where = (test: (access: string) => boolean): string =>
    union(all.filter(([, { access }]) => test(access)).map(([name]) => name));
  return (
    `properties: ${shared.of('Properties', all, property)}; ` +
    `readOnly: ${where((access) => !access.includes('w'))}; ` +
    `constructOnly: ${where((access) => access.includes('c'))}; ` +
    `controllable: ${where((access) => access.includes('a'))};`
  );
}

function element(factory: string, entry: CatalogElement, shared: SharedTypes): string {
  const signals = (action: boolean): string =>
    shared.of(
      action ? 'Actions' : 'Signals',
      Object.entries(entry.signals).filter(([, found]) => !!found.action === action),
      signal,
    );
  const pads = Object.entries(entry.pads).flatMap(([template, { properties }]) =>
    properties ? `${literal(template)}: { ${propertyTypes(properties, shared)} };` : [],
  );
  const parts = [
    `class: gst.${CLASSES.includes(entry.class) ? entry.class : 'Element'};`,
    propertyTypes(entry.properties, shared),
    `signals: ${signals(false)};`,
    `actions: ${signals(true)};`,
    `pads: ${pads.length > 0 ? `{ ${pads.join(' ')} }` : 'unknown'};`,
  ];
  return `  ${comment(entry.description ?? '')}${literal(factory)}: { ${parts.join(' ')} };\n`;
}

/** The shared types, and a member for each element. They refer to the package as `gst`. */
export function declare(catalog: Catalog): { shared: string; members: string } {
  const shared = new SharedTypes();
  // The package has better types for webrtcbin than a catalog can give.
  const entries = Object.entries(checkCatalog(catalog).elements).filter(
    ([factory]) => factory !== 'webrtcbin',
  );
  const members = entries.map(([factory, entry]) => element(factory, entry, shared)).join('');
  return { shared: shared.text, members };
}

/** A TypeScript file that gives the elements of a catalog their types, in a project that includes it. */
export function toDeclarations(catalog: Catalog): string {
  const { shared, members } = declare(catalog);
  return (
    `// Generated by toDeclarations() of gst-node/launch.\nimport type * as gst from "gst-node";\n\n${shared}\n` +
    `declare module "gst-node" {\ninterface Elements {\n${members}}\n}\n`
  );
}
