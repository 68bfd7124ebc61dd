// Checks links against pad templates. An element may take less than its template says, never more, so
// what is refused here cannot work; what passes still may not.
import { show } from '../../common/check';
import type { CapsData } from '../caps/data';
import { writeCaps } from '../caps/format';
import { areOfOneKind, clashOf, mayIntersect } from '../caps/intersect';
import type { CatalogPad } from '../catalog/catalog';
import { error, warning, type Diagnostic } from '../diagnostic';
import { labelOf, padPairs, type Joint, type Part } from '../graph/model';
import { filterOf } from './caps';
import type { Context } from './context';
import { capsOf, templatesOf } from './templates';

type Direction = CatalogPad['direction'];

const NOUNS = { src: 'source pad', sink: 'sink pad' } as const;

function mediaOf(templates: [string, CatalogPad][]): string {
  const names = [
    ...new Set(templates.flatMap(([, pad]) => capsOf(pad).structures.map(({ name }) => name))),
  ];
  return names.length > 4 ? `${names.slice(0, 4).join(', ')} and more` : names.join(' or ');
}

const meetings = new WeakMap<CatalogPad, WeakMap<CatalogPad, boolean>>();

/** Templates are long, and the same two meet in one description after another. */
function mayMeet(a: CatalogPad, b: CatalogPad): boolean {
  const known = meetings.get(a) ?? meetings.set(a, new WeakMap()).get(a)!;
  return known.get(b) ?? known.set(b, mayIntersect(capsOf(a), capsOf(b))).get(b)!;
}

/** Why an element cannot have the format of a filter. */
function whyNot(
  label: string,
  verb: string,
  filter: CapsData,
  templates: [string, CatalogPad][],
): [string, string?] {
  const wanted = filter.structures[0]!;
  const like = templates
    .flatMap(([, pad]) => capsOf(pad).structures)
    .find((own) => areOfOneKind(own, wanted));
  const key = like && clashOf(wanted, like);
  if (key === undefined) {
    const isOld = /^(audio|video)\/x-raw-/.test(wanted.name);
    return [
      `${label} ${verb} ${mediaOf(templates)}, not ${wanted.name}`,
      isOld ? `In GStreamer 1.x, write ${wanted.name.slice(0, 11)},format=…` : undefined,
    ];
  }
  const field = ({ fields }: typeof wanted): string =>
    writeCaps({
      any: false,
      structures: [{ name: 'x', features: [], fields: { [key]: fields[key]! } }],
    }).slice(2);
  return [
    `${label} never ${verb} ${field(wanted)}`,
    `It ${verb} ${show(field(like!)).slice(1, -1)}`,
  ];
}

/** Follows the links in order, since each uses up pads. */
export class LinkChecker {
  readonly #context: Context;
  readonly #taken = new Map<Part, Set<string>>();

  constructor(context: Context) {
    this.#context = context;
  }

  check(joint: Joint): Diagnostic[] {
    const { node, from, to, fromPads, toPads } = joint;
    const fail = (reason: string, hint?: string): Diagnostic[] => [
      error('link', `Cannot link ${labelOf(from)} to ${labelOf(to)}: ${reason}`, node.span, hint),
    ];
    const namesBoth = fromPads.length > 0 && toPads.length > 0;
    if (namesBoth && fromPads.length !== toPads.length)
      return fail('the lists of pads differ in length');
    const source = this.#context.entryOf(from);
    // Such a link waits for a pad, or is content with none.
    const mayWait =
      !source || templatesOf(source, 'src').some(([, pad]) => pad.presence === 'sometimes');
    const cannotFail = mayWait || (node.all && !namesBoth);
    if (from.isLost !== to.isLost && !cannotFail) return fail('GStreamer has dropped one of them');
    for (const [fromPad, toPad] of padPairs(joint)) {
      const objection = cannotFail ? undefined : this.#tryPair(joint, fromPad, toPad);
      if (objection) return fail(...objection);
    }
    const unused = namesBoth ? [] : [...fromPads, ...toPads].slice(1);
    if (unused.length === 0) return [];
    return [
      warning(
        'ignored',
        `Only the first pad is linked, not ${unused.join(', ')}`,
        node.span,
        'Name the pads on both sides',
      ),
    ];
  }

  #tryPair(
    { node, from, to }: Joint,
    fromPad: string | null,
    toPad: string | null,
  ): [string, string?] | undefined {
    const filter = filterOf(this.#context, node.caps);
    const outlets = this.#candidates(from, 'src', fromPad, filter);
    if (outlets && !('pads' in outlets)) return outlets;
    const inlets = this.#candidates(to, 'sink', toPad, filter);
    if (inlets && !('pads' in inlets)) return inlets;
    if (outlets && inlets) {
      const meets = ([, a]: [string, CatalogPad]): boolean =>
        inlets.pads.some(([, b]) => mayMeet(a, b));
      if (!outlets.pads.some(meets)) {
        const [gives, takes] = [mediaOf(outlets.pads), mediaOf(inlets.pads)];
        const hint = gives === takes ? `Put ${gives.slice(0, 5)}convert between them` : undefined;
        return [
          gives === takes
            ? `they have no ${gives} format in common`
            : `one gives ${gives}, and the other takes ${takes}`,
          hint,
        ];
      }
    }
    for (const [part, found] of [
      [from, outlets],
      [to, inlets],
    ] as const) {
      // With several to choose from, only running code knows which is used.
      const [template, pad] = found?.pads.length === 1 ? found.pads[0]! : [];
      if (pad?.presence === 'always')
        this.#taken.set(part, (this.#taken.get(part) ?? new Set<string>()).add(template!));
    }
    return undefined;
  }

  /** The templates that could serve, or why there are none, or undefined if that is not known. */
  #candidates(
    part: Part,
    direction: Direction,
    name: string | null,
    filter: CapsData,
  ): { pads: [string, CatalogPad][] } | [string, string?] | undefined {
    const entry = this.#context.entryOf(part);
    if (!entry) return undefined;
    const label = labelOf(part);
    const all = templatesOf(entry, direction, name);
    // Some bins make pads that they have no template for.
    if (all.length === 0 && entry.class === 'Bin' && entry.plugin !== 'staticelements')
      return undefined;
    if (all.length === 0 && name === null) return [`${label} has no ${NOUNS[direction]}`];
    if (all.length === 0) {
      const known = templatesOf(entry, direction).map(([template]) => template);
      return [
        `${label} has no ${NOUNS[direction]} ${show(name)}`,
        known.length > 0 ? `It has ${known.join(', ')}` : undefined,
      ];
    }
    const free = all.filter(([template]) => !this.#taken.get(part)?.has(template));
    if (free.length === 0) {
      return [
        `the ${NOUNS[direction]} of ${label} is linked already`,
        direction === 'src'
          ? 'Use a tee to split a stream'
          : 'Use a mixer, muxer or funnel to join streams',
      ];
    }
    const pads = free.filter(([, pad]) => mayIntersect(capsOf(pad), filter));
    return pads.length > 0 || filter.any
      ? { pads }
      : whyNot(label, direction === 'src' ? 'gives' : 'takes', filter, free);
  }
}
