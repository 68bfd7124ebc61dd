// The properties that an element's class declares.
import {
  checkBoolean,
  checkChoice,
  checkOptions,
  checkRecord,
  checkString,
  outOfRange,
} from '../../common/check';
import { RANGES, type Bounds } from '../../common/ranges';
import type { Wire, WireIn } from '../../core/runtime/wire';
import { numberEncoder } from '../../core/values/encode-scalar';

/** @inline */
interface Common {
  readonly description?: string;
  /** Lets `automate()` drive it. */
  readonly controllable?: boolean;
}

/** One property. It starts at its `default`, or else at the value nearest to zero. */
export type PropertySpec = Common &
  (
    | {
        readonly type: 'int' | 'uint' | 'float' | 'double';
        readonly min?: number;
        readonly max?: number;
        readonly default?: number;
      }
    | {
        readonly type: 'int64' | 'uint64';
        readonly min?: number | bigint;
        readonly max?: number | bigint;
        readonly default?: number | bigint;
      }
    | { readonly type: 'boolean'; readonly default?: boolean }
    | { readonly type: 'string'; readonly default?: string | null }
    | { readonly type: 'enum'; readonly choices: readonly string[]; readonly default?: string }
  );

/** What `static properties` is. */
export type PropertySpecs = { readonly [name: string]: PropertySpec };

type ValueOf<Spec> = Spec extends { choices: readonly (infer Nick)[] }
  ? Nick
  : Spec extends { type: 'int64' | 'uint64' }
    ? bigint
    : Spec extends { type: 'boolean' }
      ? boolean
      : Spec extends { type: 'string' }
        ? string | null
        : number;

/** The types of an element with these properties and its base class's. With none given, they are loose. */
export type TypesFrom<Specs, Inherited, ReadOnly = never> = unknown extends Specs
  ? unknown
  : {
      properties: { name: string | null } & Inherited & {
          -readonly [Name in keyof Specs]: ValueOf<Specs[Name]>;
        };
      readOnly: ReadOnly;
      controllable: {
        [Name in keyof Specs]: Specs[Name] extends { controllable: true } ? Name : never;
      }[keyof Specs];
    };

/** One property, for the addon. */
export interface PropertySpecWire {
  name: string;
  type: string;
  description: string;
  controllable: boolean;
  default: WireIn;
  min?: WireIn;
  max?: WireIn;
  choices?: string[];
}

const NUMBERS: Record<string, Bounds<Wire>> = {
  ...RANGES,
  double: [-Number.MAX_VALUE, Number.MAX_VALUE],
};
const TYPES = [...Object.keys(NUMBERS), 'boolean', 'string', 'enum'];
const COMMON = ['type', 'description', 'controllable', 'default'];

type Given = Record<string, unknown>;
type Details = Omit<PropertySpecWire, 'name' | 'description' | 'controllable'>;

function numeric(label: string, type: string, spec: Given): Details {
  const within = (key: string, bounds: [Wire, Wire], otherwise: Wire): number | bigint => {
    const value = numberEncoder(`g${type}`, bounds)!(`${label}.${key}`, spec[key] ?? otherwise);
    return type === 'float' ? Math.fround(value as number) : (value as number | bigint);
  };
  const [least, most] = NUMBERS[type]!;
  const min = within('min', [least, most], least);
  const max = within('max', [min, most], most);
  return {
    type: `g${type}`,
    min,
    max,
    default: within('default', [min, max], min > 0 ? min : max < 0 ? max : 0),
  };
}

function choice(label: string, { choices, default: initial }: Given): Details {
  const nicks = Array.isArray(choices) ? Array.from(choices as string[]) : [];
  const areNicks = nicks.every((nick) => typeof nick === 'string' && /^[a-z][\w-]*$/i.test(nick));
  if (nicks.length === 0 || !areNicks || new Set(nicks).size < nicks.length)
    throw outOfRange(`${label}.choices`, 'distinct words', choices);
  return {
    type: 'GEnum',
    choices: nicks,
    default: nicks.indexOf(checkChoice(`${label}.default`, initial ?? nicks[0], nicks)),
  };
}

function detailsOf(label: string, spec: Given): Details {
  const type = checkChoice(`${label}.type`, spec.type, TYPES);
  checkOptions(spec, [
    ...COMMON,
    ...(type in NUMBERS ? ['min', 'max'] : type === 'enum' ? ['choices'] : []),
  ]);
  if (type in NUMBERS) return numeric(label, type, spec);
  if (type === 'enum') return choice(label, spec);
  if (type === 'boolean')
    return { type: 'gboolean', default: checkBoolean(`${label}.default`, spec.default ?? false) };
  if (spec.controllable) throw new RangeError(`${label} is a string, which cannot be controllable`);
  const text = spec.default ?? null;
  return {
    type: 'gchararray',
    default: text === null ? null : checkString(`${label}.default`, text),
  };
}

/** Checks `static properties`. */
export function checkProperties(specs: unknown): PropertySpecWire[] {
  return Object.entries(checkRecord('properties', specs)).map(([name, given]) => {
    if (!/^[a-z][a-z\d-]*$/i.test(name))
      throw outOfRange('a property', 'a name of letters, digits and "-"', name);
    const label = `properties.${name}`;
    const spec = checkRecord(label, given);
    return {
      name,
      description: checkString(`${label}.description`, spec.description ?? ''),
      controllable: checkBoolean(`${label}.controllable`, spec.controllable ?? false),
      ...detailsOf(label, spec),
    };
  });
}
