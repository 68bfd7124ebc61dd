// Pieces of descriptions. All that goes into them is a number or a name of ours, or has been checked.
import { factories, type StreamInfo } from '../index';
import { formatOf } from './decoder';
import type { Picture, Sound } from './options';
import type { Track } from './source';

/** Lets the decoder work on the next frame meanwhile, on a thread of its own. */
export const FRAME_QUEUE = 'queue max-size-buffers=2 max-size-bytes=0 max-size-time=0';
/** Holds one stream while the encoder of another looks ahead, or that one has a gap. */
export const MUXER_QUEUE = 'queue max-size-buffers=0 max-size-bytes=32000000 max-size-time=0';

/** deinterlace lets other formats through as they are. */
const DEINTERLACED_FORMATS = 'I420,Y42B,Y444';

/** videoflip's words for each rotation, plain and mirrored. */
const DIRECTIONS = {
  0: ['identity', 'horiz'],
  90: ['90r', 'ur-ll'],
  180: ['180', 'vert'],
  270: ['90l', 'ul-lr'],
};

/** The first of these that is installed. */
export function firstInstalled(...names: string[]): string | undefined {
  const installed = new Set(factories().map(({ name }) => name));
  return names.find((name) => installed.has(name));
}

/** Joins elements, of which some may be left out. */
export const chain = (...elements: (string | false | undefined)[]): string =>
  elements.filter(Boolean).join(' ! ');

/** The size to show a video at, in steps of `unit` pixels. */
export function sizeOf(
  { displayWidth, displayHeight }: Track<'video'>,
  { width, height }: Picture,
  unit = 1,
): [width: number, height: number] {
  const scale = width ? width / displayWidth : height ? height / displayHeight : 1;
  const round = scale === 1 ? Math.floor : Math.round;
  const fit = (side: number): number => Math.max(1, round((side * scale) / unit)) * unit;
  return [width ?? fit(displayWidth), height ?? fit(displayHeight)];
}

/** How to make frames. */
export interface Frames {
  size: [width: number, height: number];
  format: string;
  framerate?: string | undefined;
  isStill: boolean;
  /** Looks at every pixel when it scales down, which is slower. */
  isSmooth: boolean;
}

/** Makes decoded video progressive and upright, with square pixels. */
export function videoChain(video: Track<'video'>, frames: Frames): string {
  const { rotation, mirrored } = video;
  const { size, format, framerate, isStill, isSmooth } = frames;
  const isInterlaced = (video.caps?.fields['interlace-mode'] ?? 'progressive') !== 'progressive';
  const direction = DIRECTIONS[rotation][Number(mirrored)];
  const [width, height] = rotation % 180 === 0 ? size : [size[1], size[0]];
  const scaling = `add-borders=false method=${isSmooth ? 'catrom' : 'bilinear'}`;
  // At half the size there is colour for each pixel already, and to work out more takes most of the time.
  const chroma =
    !isSmooth && 2 * width <= video.width && 2 * height <= video.height ? 'none' : 'full';
  // Scaling first leaves less to convert and to turn.
  return chain(
    isInterlaced && `videoconvert ! video/x-raw,format={${DEINTERLACED_FORMATS}}`,
    isStill ? 'imagefreeze num-buffers=1' : 'deinterlace fields=top',
    framerate && `videorate skip-to-first=true ! video/x-raw,framerate=${framerate}`,
    firstInstalled('videoconvertscale')
      ? `videoconvertscale chroma-mode=${chroma} ${scaling}`
      : `videoconvert ! videoscale ${scaling}`,
    `video/x-raw,width=${width},height=${height},pixel-aspect-ratio=1/1${direction === 'identity' ? `,format=${format}` : ''}`,
    direction !== 'identity' &&
      `videoflip video-direction=${direction} ! videoconvert ! video/x-raw,format=${format}`,
  );
}

/** The caps of raw audio, with what is given of these. */
export function audioCaps({ rate, channels }: Sound, format: string | undefined): string {
  const fields = Object.entries({ format, rate, channels }).flatMap(([key, value]) =>
    value ? `,${key}=${value}` : [],
  );
  return `audio/x-raw,layout=interleaved${fields.join('')}`;
}

/** Mixes and resamples decoded audio. */
export function audioChain(sound: Sound, format: string | undefined): string {
  const convert = 'audioconvert dithering=none';
  // Mixing down first leaves less to resample.
  const mixed = sound.channels !== undefined && `audio/x-raw,channels=${sound.channels}`;
  return chain(convert, mixed, 'audioresample', convert, audioCaps(sound, format));
}

/** What packs an encoded stream as a muxer wants it. */
export function parserFor(stream: StreamInfo): string {
  const usable = factories({ classes: 'Parser', accepts: formatOf(stream) }).filter(
    ({ rank, classes }) => rank > 0 && classes.includes('Codec'),
  );
  return usable[0]?.name ?? 'identity';
}
