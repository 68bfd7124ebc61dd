// The plugin's element for libavfilter. Only numbers and our own names go into a graph description.
import type { Element, Fraction, Structure } from '../../index';
import { metadataOf, plain } from '../inputs/description';
import type { Metadata } from '../inputs/input';
import type { Settings } from '../job';
import type { Chain } from './chain';

/** Filters in a row, of which some may be left out. */
export type Filters = (string | false | undefined)[];

/** The format of video frames, by FFmpeg's names. */
export interface PictureForm {
  width: number;
  height: number;
  pixelAspect: Fraction;
  /** Whether any of the frames are interlaced. */
  isInterlaced: boolean;
  format: string;
  isFullRange: boolean;
  matrix: string;
  transfer: string;
}

/** The format of audio samples. */
export interface SoundForm {
  rate: number;
  channels: number;
  /** FFmpeg's channel mask, or zero if the channels have no positions. */
  layout: number;
}

/** Adds an element that asks `filtersFor` what to do, at first and whenever its input changes. */
export function addFilter<Form extends PictureForm | SoundForm>(
  chain: Chain,
  filtersFor: (form: Form) => Filters,
  settings: Settings = {},
): Element {
  const { job } = chain;
  const filter = chain.addOwn('containerfilter', settings);
  filter.on('configure', (form: Structure) =>
    job.answer(() => filtersFor(plain<Form>(form)).filter(Boolean).join(), ''),
  );
  return filter;
}

/** What the filters of an element that has run have measured, by their keys in lower case. */
export const measuresOf = (filter: Element): Metadata =>
  metadataOf(plain<{ measures?: string[] } | null>(filter.get('result'))?.measures ?? []);
