// Finds installed elements by what they do, and changes which of them are preferred.
import { stat } from 'node:fs/promises';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

import { checkChoice, checkInteger, checkOptions, checkString, show } from '../../common/check';
import { GstError } from '../../common/errors';
import { INT_MAX } from '../../common/ranges';
import { isUrl } from '../../core/object/property-table';
import { native } from '../../core/runtime/addon';
import { resultOf } from '../../core/runtime/mailbox';
import { capsText, type CapsInput } from '../../core/values/caps';
import { checkClasses, splitClasses } from './classes';
import { noSuchElement } from './factories';

const RANKS = { none: 0, marginal: 64, secondary: 128, primary: 256 } as const;

/** What the registry knows of a kind of element. */
export interface FactoryInfo {
  /** For `make`. */
  name: string;
  /** Such as `Codec`, `Decoder` and `Video`. */
  classes: string[];
  /** decodebin and its kin try the highest first, and never one of 0. */
  rank: number;
  plugin: string;
}

/** For `factories`. A factory has to fit all that is given. */
export interface FactoryFilter {
  /** Such as `Decoder/Video` or `['Decoder', 'Video']`. */
  classes?: string | readonly string[];
  /** Some of which it takes in. */
  accepts?: CapsInput;
  /** Some of which it puts out. */
  produces?: CapsInput;
}

/**
 * The installed factories, best first. It loads no plugin and makes no element.
 *
 * @example
 * ```ts
 * import { factories } from 'gst-node';
 *
 * const encoders = factories({ classes: 'Encoder/Audio', produces: 'audio/x-flac' });
 * encoders[0].name; // => 'flacenc'
 * ```
 */
export function factories(filter?: FactoryFilter): FactoryInfo[] {
  const { classes, accepts, produces } = checkOptions(filter, ['classes', 'accepts', 'produces']);
  const wanted = checkClasses(classes);
  return native()
    .listFactories(
      accepts === undefined ? null : capsText('accepts', accepts),
      produces === undefined ? null : capsText('produces', produces),
    )
    .map(([name, text, rank, plugin]) => ({
      name,
      classes: splitClasses(text),
      rank,
      plugin: plugin ?? 'gst-node',
    }))
    .filter((factory) => wanted.every((name) => factory.classes.includes(name)))
    .sort((a, b) => b.rank - a.rank || (a.name < b.name ? -1 : 1));
}

/** Changes the rank of a factory, for the whole process. */
export function setRank(name: string, rank: number | keyof typeof RANKS): void {
  const number =
    typeof rank === 'string'
      ? RANKS[checkChoice('rank', rank, Object.keys(RANKS) as (keyof typeof RANKS)[])]
      : checkInteger('rank', rank, 0, INT_MAX);
  if (!native().setRank(checkString('name', name), number)) throw noSuchElement(name);
}

/** Adds the plugins in a folder, for the whole process. Resolves with the factories that are new. */
export async function scanPlugins(path: string | URL): Promise<FactoryInfo[]> {
  const folder = resolve(isUrl(path) ? fileURLToPath(path.href) : checkString('path', path));
  const found = path === '' ? undefined : await stat(folder).catch(() => undefined);
  if (!found?.isDirectory())
    throw new GstError(
      'resource/not-found',
      `There is no folder ${show(String(path))} to scan for plugins`,
    );
  const before = new Set(native().factoryNames());
  await resultOf(native().scanPlugins(folder));
  return factories().filter(({ name }) => !before.has(name));
}
