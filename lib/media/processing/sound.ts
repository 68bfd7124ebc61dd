// Mixes, resamples and amplifies decoded sound.
import type { Chain } from './chain';
import { mixMatrix, type Channels } from './channels';
import { addFilter, type Filters, type SoundForm } from './filter';

/** The audio format to output throughout, even if the input's format changes. */
export interface Samples extends SoundForm {
  /** FFmpeg's name for it. */
  format: 'u8' | 's16' | 's32' | 'flt' | 'dbl';
}

/** Both are in dB. */
export interface Level {
  gain: number;
  /** A limiter holds each sample under it. */
  ceiling?: number | undefined;
}

/** How many buffers of sound wait between two threads. */
export const SOUND_QUEUE = 10;

/** The limiter's look-ahead in milliseconds, which also delays the audio by as much. */
const ATTACK = 5;
const RELEASE = 80;
/** The lowest limit that alimiter takes. */
const LOWEST_LIMIT = 0.0625;

const hex = (layout: number): string => `0x${layout.toString(16)}`;

function mix(from: Channels, to: Channels): string {
  const rows = mixMatrix(from, to).map((gains, row) => {
    const terms = gains.flatMap((gain, column) => (gain ? `${gain.toFixed(9)}*c${column}` : []));
    return `c${row}=${terms.join('+') || '0*c0'}`;
  });
  return `pan=${to.layout ? hex(to.layout) : `${to.channels}c`}|${rows.join('|')}`;
}

function amplify({ gain, ceiling }: Level, rate: number): Filters {
  const volume = `volume=${gain.toFixed(3)}dB`;
  if (ceiling === undefined) return [volume];
  const limit = Math.min(Math.max(10 ** (ceiling / 20), LOWEST_LIMIT), 1);
  const delay = Math.max(Math.floor((rate * ATTACK) / 1000) - 1, 0);
  return [
    volume,
    `apad=pad_len=${delay}`,
    `alimiter=limit=${limit}:attack=${ATTACK}:release=${RELEASE}:level=0`,
    `atrim=start_sample=${delay},asetpts=PTS-${delay}`,
  ];
}

function filtersFor(form: SoundForm, samples: Samples, level: Level | undefined): Filters {
  const { format, rate, channels, layout } = samples;
  const mixes = form.channels !== channels || (layout !== 0 && form.layout !== layout);
  // Mixing down first leaves less to resample.
  const work = [
    mixes && mix(form, samples),
    form.rate !== rate && `aresample=${rate},aformat=sample_fmts=fltp`,
    ...(level ? amplify(level, rate) : []),
  ].filter(Boolean);
  // Audio that needs no processing skips the conversion to float, and stays bit-exact.
  return [work.length > 0 && 'aformat=sample_fmts=fltp', ...work, `aformat=sample_fmts=${format}`];
}

/** Adds the elements that give decoded sound that form, and that level. */
export function addSound(chain: Chain, samples: Samples, level?: Level): void {
  chain.addQueue(SOUND_QUEUE);
  addFilter(chain, (form: SoundForm) => filtersFor(form, samples, level));
}
