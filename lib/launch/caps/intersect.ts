// Whether two caps have a format in common. Where it cannot tell, it says that they may.
import {
  has,
  magnitudeOf,
  typeOf,
  type CapsData,
  type CapsEntry,
  type CapsRange,
  type CapsValue,
} from './data';

const KNOWN_TYPES = ['int', 'int64', 'double', 'fraction', 'boolean', 'string'];

function valuesMeet(a: CapsValue, b: CapsValue): boolean {
  if (Array.isArray(a)) return a.some((item) => valuesMeet(item, b));
  if (Array.isArray(b)) return valuesMeet(b, a);
  if (has(a, 'array') || has(b, 'array')) return true;
  const [x, y] = [a, b].map((value): CapsRange =>
    has(value, 'min') ? value : { min: value, max: value },
  ) as [CapsRange, CapsRange];
  const types = [typeOf(x.min), typeOf(y.min)];
  if (!types.every((type) => KNOWN_TYPES.includes(type))) return true;
  if (types[0] !== types[1]) return false;
  if (types[0] === 'string' || types[0] === 'boolean') return a === b;
  return !(magnitudeOf(x.min) > magnitudeOf(y.max) || magnitudeOf(y.min) > magnitudeOf(x.max));
}

function memoryOf({ features }: CapsEntry): string {
  return [...features].sort().join() || 'memory:SystemMemory';
}

/** The first field of `a` that `b` cannot have, among structures of one kind. */
export function clashOf(a: CapsEntry, b: CapsEntry): string | undefined {
  return Object.keys(a.fields).find(
    (key) => Object.hasOwn(b.fields, key) && !valuesMeet(a.fields[key]!, b.fields[key]!),
  );
}

/** Whether two structures are of one media type, in one kind of memory. */
export function areOfOneKind(a: CapsEntry, b: CapsEntry): boolean {
  const [x, y] = [memoryOf(a), memoryOf(b)];
  return a.name === b.name && (x === y || x === 'ANY' || y === 'ANY');
}

/** Whether some format may satisfy both. */
export function mayIntersect(a: CapsData, b: CapsData): boolean {
  if (a.any || b.any) return [a, b].every((caps) => caps.any || caps.structures.length > 0);
  return a.structures.some((x) =>
    b.structures.some((y) => areOfOneKind(x, y) && clashOf(x, y) === undefined),
  );
}
