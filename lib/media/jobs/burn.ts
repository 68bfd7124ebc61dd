// Prepares subtitles to be drawn into the picture. Both a track and a file are remuxed into a Matroska
// file in memory, which is all that the drawing elements get to read.
import { Writable } from 'node:stream';

import { GstError } from '../../index';
import {
  cannotDecode,
  checkNotLive,
  numbered,
  type OpenInput,
  type Track,
  type VideoTrack,
} from '../inputs/input';
import { openSubtitleFile } from '../inputs/subtitle-file';
import type { Job, Settings } from '../job';
import type { Access, Range } from '../options';
import { streamDestination } from '../outputs/destination';
import { FORMATS } from '../outputs/formats';
import { makeSink } from '../outputs/sink';
import { Chain } from '../processing/chain';

/** Reading starts this long before the range. A cut bitmap subtitle would lose its parts, or its end. */
const LEAD = 60_000_000_000n;

/** What draws subtitles: a filter for text subtitles, or an overlay element for bitmap ones. */
export interface Burn {
  filter?: string;
  /** The settings of that element. */
  overlay?: Settings;
}

const PICTURES = /^(dvd|dvb|hdmv_pgs)_subtitle$/;

async function extract(job: Job, input: OpenInput, track: Track, range: Range): Promise<Buffer> {
  const chunks: Buffer[] = [];
  const memory = new Writable({ write: (chunk: Buffer, _, done) => (chunks.push(chunk), done()) });
  const destination = { ...streamDestination(job, memory), name: 'the subtitles' };
  const format = FORMATS.mkv;
  const encoder = PICTURES.test(track.codec) || track.codec === 'ass' ? undefined : 'ass';
  const source = input.source(track, { mode: 'copy', range, muxer: format.muxer, encoder });
  const pipeline = job.own();
  const fonts = input.attachments.filter(({ type }) => type === 'attachment');
  const extras = { tags: {}, chapters: [], attachments: track.codec === 'ass' ? fonts : [] };
  Chain.from(source, job, pipeline, `Cannot read ${input.name}`).add(
    makeSink(job, destination, { format, tracks: [{}], start: 0n, ...extras }),
  );
  await pipeline.run({ signal: job.signal });
  await pipeline.close();
  await destination.commit();
  return Buffer.concat(chunks);
}

/** Reads the subtitles that `burn` names, as far as they are within the range. */
export async function prepareBurn(
  job: Job,
  { input, video }: { input: OpenInput; video: VideoTrack },
  burn: number | string,
  plan: Access & { range: Range },
): Promise<Burn> {
  const from = typeof burn === 'string' ? await openSubtitleFile(job, burn, plan) : input;
  const track = numbered(from, 'subtitles', typeof burn === 'string' ? 0 : burn, 'burn');
  checkNotLive(from, 'burn');
  if (track.problem !== undefined) throw cannotDecode(from, track);
  if (!track.isText && !PICTURES.test(track.codec))
    throw new GstError(
      'stream/format',
      `Cannot draw the subtitles of ${from.name} (${track.codecTitle})`,
    );
  const { start, stop } = plan.range;
  const data = await extract(job, from, track, { start: start > LEAD ? start - LEAD : 0n, stop });
  if (data.length === 0) return {};
  const { width, height, displayWidth, displayHeight } = video;
  if (!track.isText) return { overlay: { data, width, height, displayWidth, displayHeight } };
  return {
    filter: `subtitles=alpha=1:filename='data\\:video/x-matroska;base64,${data.toString('base64')}'`,
  };
}
