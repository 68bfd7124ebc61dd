// The elements that encode a track's decoded audio, at the requested loudness.
import type { Element, RunOptions } from '../../index';
import { checkNotLive, type AudioTrack, type OpenInput, type TrackRequest } from '../inputs/input';
import type { Job } from '../job';
import {
  audioEncoderSettings,
  isLossy,
  samplesFor,
  type AudioEncoding,
} from '../outputs/audio-codecs';
import { Chain } from '../processing/chain';
import { addMeter, findLevel, type Loudness } from '../processing/loudness';
import { addSound, SOUND_QUEUE, type Level, type Samples } from '../processing/sound';

/** One encoded sound. */
export interface EncodedSound {
  track: AudioTrack;
  request: TrackRequest;
  encoding: AudioEncoding;
  samples: Samples;
  level?: Level;
}

/** Runs a source through the elements that `add` adds, and measures what comes out. */
export async function measure(
  job: Job,
  { source, subject }: { source: Element; subject: string },
  add: (chain: Chain) => void,
  onProgress?: RunOptions['onProgress'],
): Promise<Loudness> {
  const pipeline = job.own();
  const chain = Chain.from(source, job, pipeline, subject);
  add(chain);
  const read = addMeter(chain);
  await pipeline.run({ signal: job.signal, onProgress });
  const loudness = read();
  await pipeline.close();
  return loudness;
}

/** Adds the elements that encode decoded sound. With `decodes` they decode it again. */
export function addAudioEncoder(chain: Chain, sound: EncodedSound, decodes = false): void {
  const { encoding, samples, level } = sound;
  addSound(chain, samples, level);
  chain.addQueue(SOUND_QUEUE);
  chain.addOwn('containeraudioenc', { ...audioEncoderSettings(encoding, samples), decodes });
}

/** Decides how to encode an audio track. `loudness` needs measuring passes, during which `onWait` is called. */
export async function planSound(
  { job, input, subject, muxer }: { job: Job; input: OpenInput; subject: string; muxer: string },
  { track, request, encoding }: Omit<EncodedSound, 'samples'>,
  onWait?: () => unknown,
): Promise<EncodedSound> {
  const sound = { track, request, encoding, samples: samplesFor(track, encoding, muxer) };
  if (encoding.loudness === undefined) return sound;
  checkNotLive(input, 'loudness');
  const trial = (add: (chain: Chain) => void): Promise<Loudness> =>
    measure(job, { source: input.source(track, request), subject }, add, onWait);
  const level = await findLevel(
    encoding.loudness,
    (level) => trial((chain) => addSound(chain, { ...sound.samples, format: 'flt' }, level)),
    isLossy(encoding.codec)
      ? (level) => trial((chain) => addAudioEncoder(chain, { ...sound, level }, true))
      : undefined,
  );
  return { ...sound, level };
}
