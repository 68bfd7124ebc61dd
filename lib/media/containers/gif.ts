// libav's GIF demuxer gives no times and never ends, so a GIF is cut into its frames here.
import { readFile } from 'node:fs/promises';

import { GstError, launch } from '../../index';
import { pathOf } from './container';

const [EXTENSION, IMAGE, TRAILER, GRAPHIC_CONTROL] = [0x21, 0x2c, 0x3b, 0xf9];
const CENTISECOND = 10_000_000n;
/** Browsers and ffmpeg show a frame this long if it asks for less than two hundredths of a second. */
const DEFAULT_DELAY = 10;

/** Each frame with all that comes before it, as libav's decoder takes them. */
function* framesOf(gif: Buffer): Generator<{ data: Buffer; duration: bigint }> {
  const byteAt = (at: number): number => {
    if (at < gif.length) return gif[at]!;
    throw new GstError('stream/demux', 'The GIF is truncated');
  };
  const paletteSize = (flags: number): number => (flags & 0x80 ? 6 << (flags & 7) : 0);
  let [start, at, delay] = [0, 13 + paletteSize(byteAt(10)), 0];
  while (at < gif.length && gif[at] !== TRAILER) {
    const kind = byteAt(at);
    if (kind !== EXTENSION && kind !== IMAGE)
      throw new GstError('stream/demux', `The GIF is damaged at byte ${at}`);
    if (kind === EXTENSION && byteAt(at + 1) === GRAPHIC_CONTROL)
      delay = byteAt(at + 4) + 256 * byteAt(at + 5);
    at += kind === IMAGE ? 11 + paletteSize(byteAt(at + 9)) : 2;
    while (byteAt(at) > 0) at += 1 + byteAt(at);
    at++;
    if (kind !== IMAGE) continue;
    yield {
      data: gif.subarray(start, at),
      duration: BigInt(delay < 2 ? DEFAULT_DELAY : delay) * CENTISECOND,
    };
    [start, delay] = [at, 0];
  }
}

/** Writes the frames of a GIF, with no loss, to a Matroska file that can be seeked in. */
export async function rewriteGif(
  location: string | URL,
  path: string,
  signal: AbortSignal | undefined,
): Promise<void> {
  const file = pathOf(location);
  const gif = file
    ? await readFile(file, { signal })
    : Buffer.from(await (await fetch(location, { signal })).arrayBuffer());
  const frames = [...framesOf(gif)];
  const size = { width: gif.readUInt16LE(6), height: gif.readUInt16LE(8) };
  const pipeline = launch(
    `appsrc name=gif ! avdec_gif ! videoconvert ! video/x-raw,format=BGRA ! appsink name=decoded sync=false async=false
     appsrc name=timed ! avenc_ffv1 gop-size=1 ! matroskamux ! filesink async=false location=$path`,
    { path },
  );
  const input = pipeline
    .element('gif')
    .set('caps', { name: 'image/gst-libav-gif', fields: { ...size, parsed: true } });
  const output = pipeline.element('timed').set('caps', {
    name: 'video/x-raw',
    fields: { ...size, format: 'BGRA', framerate: { num: 0, den: 1 } },
  });
  const feed = async (): Promise<void> => {
    for (const { data } of frames) await input.push(data);
    input.end();
  };
  // The decoder gives each frame the time of the first.
  const retime = async (): Promise<void> => {
    let [count, pts] = [0, 0n];
    for await (const { data } of pipeline.element('decoded')) {
      const { duration } = frames[count++]!;
      await output.push(data, { pts, duration });
      pts += duration;
    }
    if (count < frames.length) throw new GstError('stream/decode', 'The GIF is damaged');
    output.end();
  };
  try {
    await Promise.all([pipeline.run({ signal }), feed(), retime()]);
  } finally {
    await pipeline.close();
  }
}
