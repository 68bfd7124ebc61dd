// Makes decoded video as a player shows it: progressive and upright, with square pixels.
import type { VideoTrack } from '../inputs/input';
import type { Picture } from '../options';
import { chain, firstInstalled } from './chain';

/** Lets what comes before it work on the next frame meanwhile, on a thread of its own. */
export const FRAME_QUEUE = 'queue max-size-buffers=2 max-size-bytes=0 max-size-time=0';

/** deinterlace lets other formats through as they are. */
const DEINTERLACED_FORMATS = 'I420,Y42B,Y444';

/** videoflip's words for each rotation, plain and mirrored. */
const DIRECTIONS = {
  0: ['identity', 'horiz'],
  90: ['90r', 'ur-ll'],
  180: ['180', 'vert'],
  270: ['90l', 'ul-lr'],
};

/** The size to show a video at, in steps of `unit` pixels. */
export function sizeOf(
  { displayWidth, displayHeight }: VideoTrack,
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
  /** Looks at every pixel when it scales down, which is slower. */
  isSmooth: boolean;
}

/** The size to scale to, before the picture is turned. */
export function unturned(
  { rotation }: VideoTrack,
  [across, down]: Frames['size'],
): { width: number; height: number } {
  return rotation % 180 === 0 ? { width: across, height: down } : { width: down, height: across };
}

/** The elements that do it. */
export function pictureChain(video: VideoTrack, { size, format, isSmooth }: Frames): string {
  const { rotation, mirrored, isInterlaced } = video;
  const direction = DIRECTIONS[rotation][Number(mirrored)];
  const { width, height } = unturned(video, size);
  const scaling = `add-borders=false method=${isSmooth ? 'catrom' : 'bilinear'}`;
  // At half the size there is colour for each pixel already, and to work out more takes most of the time.
  const chroma =
    !isSmooth && 2 * width <= video.width && 2 * height <= video.height ? 'none' : 'full';
  // Scaling first leaves less to convert and to turn.
  return chain(
    !video.decodesAhead && FRAME_QUEUE,
    isInterlaced && `videoconvert ! video/x-raw,format={${DEINTERLACED_FORMATS}}`,
    'deinterlace fields=top',
    firstInstalled('videoconvertscale')
      ? `videoconvertscale chroma-mode=${chroma} ${scaling}`
      : `videoconvert ! videoscale ${scaling}`,
    `video/x-raw,width=${width},height=${height},pixel-aspect-ratio=1/1${direction === 'identity' ? `,format=${format}` : ''}`,
    direction !== 'identity' &&
      `videoflip video-direction=${direction} ! videoconvert ! video/x-raw,format=${format}`,
  );
}
