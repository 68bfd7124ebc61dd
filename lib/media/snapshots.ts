import { checkChoice, checkOptions, checkSignal, wrongType } from '../common/check';
import { checkTime } from '../common/time';
import { GstError, launch, toSeconds, type Pipeline, type Time, type WaitOptions } from '../index';
import { sizeOf, videoChain } from './chains';
import { connect } from './decoder';
import { checkPicture, type SizeOptions } from './options';
import { checkInput, Source, type Input } from './source';

const ENCODERS = {
  // JPEG has a wider range of levels than video, and videoconvert widens it only by way of RGB.
  'image/jpeg': 'videoconvert ! video/x-raw,format=I420,colorimetry=1:4:0:0 ! jpegenc',
  'image/png': 'pngenc',
};

/** For `snapshots`. */
export interface SnapshotOptions extends SizeOptions, WaitOptions {
  /** `image/jpeg` by default. */
  type?: keyof typeof ENCODERS;
}

async function shownBy(
  pipeline: Pipeline,
  time: bigint,
  signal: AbortSignal | undefined,
): Promise<Buffer> {
  const sink = pipeline.element('out', 'appsink');
  let picture = sink.action('pull-preroll');
  // It has prerolled on the gap before a video that starts late.
  if (!picture) {
    await pipeline.play({ signal });
    picture = await sink.pull({ signal });
    await pipeline.pause({ signal });
  }
  if (picture) return picture.data;
  throw new GstError('core/seek', `There is no frame at ${toSeconds(time)} s`);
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
  const given = checkOptions(options, ['width', 'height', 'track', 'type', 'signal']);
  const picture = checkPicture(given);
  const type = checkChoice('type', given.type ?? 'image/jpeg', [
    'image/jpeg',
    'image/png',
  ] as const);
  const signal = checkSignal(given.signal);

  const source = await Source.open(input, { seeksTo: 0n, audio: false, signal });
  let pipeline: Pipeline | undefined;
  try {
    const { isStill } = source;
    const video = source.get('video', picture.track);
    wanted.forEach((time, index) => isStill || source.checkReaches(`times[${index}]`, time));
    const frames = videoChain(video, {
      size: sizeOf(video, picture),
      format: 'RGB',
      isStill,
      isSmooth: true,
    });
    pipeline = launch(
      `identity name=in ! ${frames} ! ${ENCODERS[type]} ! appsink name=out sync=false`,
    );
    connect(pipeline, source.info, [{ stream: video, to: 'in' }]);
    await pipeline.pause({ signal });
    const pictures: Buffer[] = [];
    for (const time of wanted) {
      if (!isStill) await pipeline.seek(time, { accurate: true, signal });
      pictures.push(
        isStill && pictures[0] ? Buffer.from(pictures[0]) : await shownBy(pipeline, time, signal),
      );
    }
    return pictures;
  } finally {
    await Promise.all([pipeline?.close(), source.close()]);
  }
}
