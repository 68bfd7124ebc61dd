import { checkChoice, checkOptions, wrongType } from '../../common/check';
import { checkTime } from '../../common/time';
import { GstError, launch, type Time } from '../../index';
import { checkInput, checkReaches, trackToDecode, type Input } from '../inputs/input';
import { openInput } from '../inputs/open';
import { Job } from '../job';
import {
  checkAccess,
  checkPicture,
  INPUT_OPTIONS,
  type InputOptions,
  type SizeOptions,
} from '../options';
import { pictureChain, sizeOf } from '../processing/picture';

const ENCODERS = {
  // JPEG has a wider range of levels than video, and videoconvert widens it only by way of RGB.
  'image/jpeg': 'videoconvert ! video/x-raw,format=I420,colorimetry=1:4:0:0 ! jpegenc',
  'image/png': 'pngenc',
};

/** For `snapshots`. */
export interface SnapshotOptions extends SizeOptions, InputOptions {
  /** `image/jpeg` by default. */
  type?: keyof typeof ENCODERS;
}

/**
 * The frame that a video shows at each of `times`, upright, as the bytes of an image file.
 *
 * @throws `GstError` `resource/not-found`; `stream/wrong-type` if the input has no video;
 * `core/seek` for a time beyond its end.
 *
 * @example
 * ```ts
 * import { writeFile } from 'node:fs/promises';
 * import { snapshots } from 'gst-node/media';
 *
 * const [poster] = await snapshots('in.mp4', [2.5], { width: 320 });
 * await writeFile('poster.jpg', poster);
 * ```
 */
export async function snapshots(
  input: Input,
  times: readonly Time[],
  options?: SnapshotOptions,
): Promise<Buffer[]> {
  checkInput(input);
  if (!Array.isArray(times)) throw wrongType('times', 'an array of times', times);
  const wanted = Array.from(times, (time, index) => checkTime(`times[${index}]`, time));
  const given = checkOptions(options, ['width', 'height', 'track', 'type', ...INPUT_OPTIONS]);
  const [picture, access] = [checkPicture(given), checkAccess(given)];
  const types = Object.keys(ENCODERS) as (keyof typeof ENCODERS)[];
  const encoder = ENCODERS[checkChoice('type', given.type ?? 'image/jpeg', types)];

  return await Job.run(access.signal, async (job) => {
    const opened = await openInput(job, input, access);
    const track = trackToDecode(opened, 'video', picture.track);
    // A still image is one frame, at any time.
    const shown = opened.isStill ? wanted.map(() => 0n) : wanted;
    const checkTimes = async (trackEnd?: bigint): Promise<void> => {
      for (const [index, time] of shown.entries())
        await checkReaches(opened, `times[${index}]`, time, trackEnd);
    };
    await checkTimes();
    if (shown.length === 0) return [];

    const inOrder = [...new Set(shown)].sort((a, b) => Number(a - b));
    const range = { start: 0n, stop: null };
    const frames = pictureChain(track, {
      size: sizeOf(track, picture),
      format: 'RGB',
      isSmooth: true,
    });
    const description = `identity name=in ! ${frames} ! ${encoder} ! appsink name=out sync=false`;
    const pipeline = job.own(launch(description));
    const source = opened.source(track, { mode: 'decode', range, times: inOrder });
    pipeline.add(source);
    source.link(pipeline.element('in'));
    const { signal } = job;
    await pipeline.play({ signal });
    const pictures = new Map<bigint | undefined, Buffer>();
    for await (const { data } of pipeline.element('out', 'appsink').samples({ signal }))
      pictures.set(inOrder[pictures.size], data);

    await opened.checkWhole();
    if (pictures.size !== inOrder.length)
      throw new GstError('stream/demux', `The video of ${opened.name} has no frames`);
    await checkTimes(opened.findingsOf(source).end);
    return shown.map((time) => Buffer.from(pictures.get(time)!));
  });
}
