// Reads the registry into a catalog.
import { FLOAT_MAX } from '../../common/ranges';
import { takesPromise } from '../../core/object/actions';
import { propertiesOf, type Property } from '../../core/object/property-table';
import { NULLABLE } from '../../core/object/signal-quirks';
import { native } from '../../core/runtime/addon';
import { adoptNew } from '../../core/runtime/building';
import type { Handle } from '../../core/runtime/handle';
import { adopt } from '../../core/runtime/wrappers';
import { isFraction } from '../../core/values/encode-scalar';
import { typeInfo } from '../../core/values/types';
import {
  aliasOf,
  CATALOG_VERSION,
  type Catalog,
  type CatalogElement,
  type CatalogPad,
  type CatalogProperty,
  type CatalogSignal,
  type ValueKind,
} from '../../launch/catalog/catalog';

const KINDS: Partial<Record<string, ValueKind>> = {
  gboolean: 'boolean',
  gchar: 'int',
  gint: 'int',
  guchar: 'uint',
  guint: 'uint',
  glong: 'int64',
  gint64: 'int64',
  gulong: 'uint64',
  guint64: 'uint64',
  gfloat: 'float',
  gdouble: 'double',
  gchararray: 'string',
  GEnum: 'enum',
  GFlags: 'flags',
  GstFraction: 'fraction',
  GstCaps: 'caps',
  GstStructure: 'structure',
  GstTagList: 'tags',
  GstBuffer: 'sample',
  GstSample: 'sample',
  GStrv: 'array',
  GValueArray: 'array',
  GstValueArray: 'array',
  GstValueList: 'array',
};

/** What kind of value a GType holds. */
export function kindOf(type: string): ValueKind {
  const { base } = typeInfo(type);
  if (base !== 'GObject') return KINDS[type] ?? KINDS[base] ?? 'other';
  if (native().isTypeA(type, 'GstElement')) return 'element';
  return native().isTypeA(type, 'GstPad') ? 'pad' : 'object';
}

function textOf(value: unknown, kind: ValueKind): string | undefined {
  if (kind === 'float' && typeof value === 'number') {
    // The fewest digits that still name this float. GStreamer refuses any text above the largest.
    const shorter = [1, 2, 3, 4, 5, 6, 7, 8].map((digits) => Number(value.toPrecision(digits)));
    const isSame = (short: number): boolean =>
      Math.fround(short) === value && Math.abs(short) <= FLOAT_MAX;
    return String(shorter.find(isSame) ?? value);
  }
  if (isFraction(value)) return `${value.num}/${value.den}`;
  if (Array.isArray(value)) return kind === 'flags' ? value.join('+') || '0' : undefined;
  return typeof value === 'object' ? undefined : `${value as string}`;
}

/** An object without the keys that are undefined, as JSON would have it. */
function defined<T extends object>(record: T): T {
  return Object.fromEntries(Object.entries(record).filter(([, value]) => value !== undefined)) as T;
}

function describeProperty(property: Property): CatalogProperty {
  const info = property.describe();
  const kind = kindOf(property.type);
  const access = {
    r: info.readable,
    w: info.writable,
    c: info.constructOnly,
    a: info.controllable,
  };
  return defined({
    owner: property.owner,
    kind,
    access: Object.entries(access)
      .flatMap(([letter, isSet]) => (isSet ? letter : []))
      .join(''),
    min: info.min === undefined ? undefined : textOf(info.min, kind),
    max: info.max === undefined ? undefined : textOf(info.max, kind),
    default: textOf(info.default, kind),
    choices:
      info.choices &&
      native()
        .describeType(property.type)[1]
        .map(([nick, value, name]) => ({ nick, value, alias: aliasOf(name) })),
    description: info.description,
  });
}

function describeProperties(type: string): Record<string, CatalogProperty> {
  return Object.fromEntries(
    Array.from(propertiesOf(type), ([name, property]) => [name, describeProperty(property)]),
  );
}

function describeSignals(type: string): Record<string, CatalogSignal> {
  const signals = native()
    .describeSignals(type)
    .filter(({ name }) => name !== 'notify');
  return Object.fromEntries(
    signals.map((signal) => {
      const { name, owner, action, params, returns } = signal;
      const entry = defined({
        owner,
        action: action || undefined,
        params: params.map(kindOf),
        nullable: NULLABLE[`${owner}.${name}`]?.slice(),
        promise: (action && takesPromise(signal)) || undefined,
        returns: returns === 'void' ? undefined : kindOf(returns),
      });
      return [name, entry];
    }),
  );
}

function describeChildren(element: Handle): CatalogElement['children'] {
  if (!native().isA(element.id, 'GstChildProxy')) return undefined;
  // A name that ends in a number is automatic, and another the next time.
  const names = native()
    .childNamesOf(element.id)
    .filter((name) => !/\d$/.test(name));
  return Object.fromEntries(
    names.sort().flatMap((name) => {
      const child = adopt(native().childOf(element.id, name), element);
      const factory = native().isA(child.id, 'GstElement') ? native().factoryOf(child.id) : null;
      return factory === null ? [] : [[name, factory]];
    }),
  );
}

/** Makes an element to look at it. Undefined if its plugin cannot. */
function describeFactory(factory: string): CatalogElement | undefined {
  let element: Handle;
  try {
    element = adoptNew(() => native().makeElement(factory, [], []));
  } catch {
    return undefined;
  }
  try {
    const { plugin, description, pads } = native().describeElement(element.id);
    const templates = native().templatesOf(element.id);
    const isBin = native().isA(element.id, 'GstBin');
    const describePad = (
      [name, declared, type]: (typeof pads)[number],
      index: number,
    ): [string, CatalogPad] => {
      const { direction, presence } = templates[index]!;
      // The pad of a bin answers for its target, so it links even where its template says EMPTY.
      const caps = isBin && declared === 'EMPTY' ? 'ANY' : declared;
      const properties = describeProperties(type);
      const isSpecial = Object.values(properties).some(
        ({ owner }) => !/^Gst(Object|Pad)$/.test(owner),
      );
      return [
        name,
        defined({ direction, presence, caps, properties: isSpecial ? properties : undefined }),
      ];
    };
    return defined({
      plugin: plugin ?? 'gst-node',
      class: native().describeObject(element.id)[0] as CatalogElement['class'],
      properties: describeProperties(element.type),
      pads: Object.fromEntries(pads.map(describePad)),
      signals: describeSignals(element.type),
      children: describeChildren(element),
      presets: native().presetsOf(element.id)?.sort(),
      description: description ?? undefined,
    });
  } finally {
    element.close();
  }
}

/** Asks GLib for an enum value by its nick in capitals. */
function ignoresCase(): boolean {
  try {
    native().normalizeCaps('a/b,state=(GstState)PLAYING');
    return true;
  } catch {
    return false;
  }
}

function catalogOf(elements: Catalog['elements']): Catalog {
  const protocols = { source: native().protocolsOf(true), sink: native().protocolsOf(false) };
  const gstreamer = native().version().join('.');
  return { version: CATALOG_VERSION, gstreamer, ignoresCase: ignoresCase(), protocols, elements };
}

/**
 * Describes every installed element, as JSON. It loads every plugin, which takes about a second.
 *
 * @example
 * ```ts
 * import { catalog } from 'gst-node';
 * import { check } from 'gst-node/launch';
 *
 * check('audiotestsrc ! fakesink', { catalog: catalog() }); // => []
 * ```
 */
export function catalog(): Catalog {
  const entries = native()
    .factoryNames()
    .sort()
    .map((name) => [name, describeFactory(name)] as const);
  return catalogOf(defined(Object.fromEntries(entries)) as Catalog['elements']);
}

/** A catalog that loads a plugin only when one of its elements is looked up. */
export function lazyCatalog(): Catalog {
  const elements = {};
  for (const name of native().factoryNames()) {
    let entry: CatalogElement | undefined;
    Object.defineProperty(elements, name, {
      enumerable: true,
      get: () => (entry ??= describeFactory(name)),
    });
  }
  return catalogOf(elements);
}
