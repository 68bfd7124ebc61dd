import { styleText } from 'node:util';

import { show } from '../../common/check';
import { GstError } from '../../common/errors';
import { hintFor } from '../../common/suggest';
import type { CatalogElement, CatalogProperty } from '../../launch';
import { lookUp } from '../../launch/catalog/catalog';
import { whereToGet } from '../../launch/check/packages';
import { bestCatalog } from '../catalogs';
import { command, JSON_OPTION, UsageError } from '../command';
import { columns, print, toJson } from '../terminal';

const ACCESS = { w: 'read-only', r: 'write-only' };

function propertyRows([name, property]: [string, CatalogProperty]): [string, string][] {
  const { kind, min, max, choices, access, description } = property;
  const facts = [
    choices
      ? `${kind} of ${choices.map(({ nick }) => nick).join(', ')}`
      : min === undefined
        ? kind
        : `${kind} from ${min} to ${max}`,
    ...(property.default === undefined ? [] : [`default ${property.default}`]),
    ...(access.includes('c')
      ? ['construct-only']
      : Object.entries(ACCESS).flatMap(([letter, lack]) => (access.includes(letter) ? [] : lack))),
    ...(access.includes('a') ? ['controllable'] : []),
  ].join('; ');
  return description
    ? [
        [name, description],
        ['', styleText('dim', facts)],
      ]
    : [[name, facts]];
}

function describe(
  name: string,
  { plugin, description, properties, pads, signals }: CatalogElement,
): string {
  const own = (all: CatalogElement['properties']): [string, string][] =>
    Object.entries(all)
      .filter(([, { owner }]) => !/^Gst(Object|Pad)$/.test(owner))
      .flatMap(propertyRows);
  const sections: [string, [string, string][]][] = [
    [
      'Pads',
      Object.entries(pads).flatMap(([template, pad]): [string, string][] => [
        [template, `${pad.direction}, ${pad.presence}`],
        ...pad.caps
          .replace(/=\(\w+\)/g, '=')
          .split('; ')
          .map((caps): [string, string] => ['', styleText('dim', caps)]),
      ]),
    ],
    ['Properties', own(properties)],
    ...Object.entries(pads).map(([template, pad]): [string, [string, string][]] => [
      `Properties of ${template}`,
      own(pad.properties ?? {}),
    ]),
    [
      'Signals',
      Object.entries(signals)
        .filter(([, { owner }]) => !/^Gst(Object|Element)$/.test(owner))
        .map(([signal, { params, returns, action }]) => [
          signal,
          `${action ? 'action ' : ''}(${params.join(', ')})${returns ? ` → ${returns}` : ''}`,
        ]),
    ],
  ];
  const bold = (text: string): string => styleText('bold', text);
  return [
    `${bold(name)}, of the plugin ${plugin}${description ? `\n${description}` : ''}`,
    ...sections
      .filter(([, rows]) => rows.length > 0)
      .map(([title, rows]) => `${bold(title)}\n${columns(rows)}`),
  ].join('\n\n');
}

/** `gst-node inspect` */
export const inspectCommand = command({
  summary: 'List elements, search them, or describe one',
  operands: '[element | word]',
  options: {
    search: { help: 'Search even if the word is the name of an element' },
    ...JSON_OPTION,
  },
  async run({ search, json }, [word = '', extra]) {
    if (extra !== undefined) throw new UsageError('This command takes one word');
    const { elements } = (await bestCatalog()).catalog;
    const exact = search ? undefined : lookUp(elements, word);
    if (exact) return (print(json ? toJson(exact) : describe(word, exact)), true);
    // An element that its plugin fails to create has no entry.
    const found = Object.entries(elements)
      .flatMap(([name, entry]) =>
        entry ? { name, plugin: entry.plugin, description: entry.description ?? '' } : [],
      )
      .filter((summary) =>
        Object.values(summary).some((text) => text.toLowerCase().includes(word.toLowerCase())),
      )
      .sort((a, b) => a.name.localeCompare(b.name, 'en'));
    if (found.length === 0) {
      const hint = whereToGet(word) ?? hintFor(word, Object.keys(elements));
      throw new GstError(
        'no-such-element',
        `No element matches ${show(word)}${hint ? `. ${hint}` : ''}`,
      );
    }
    print(
      json
        ? toJson(found)
        : columns(
            found.map(({ name, plugin, description }) => [
              name,
              description.split('\n')[0] || plugin,
            ]),
          ),
    );
    return true;
  },
});
