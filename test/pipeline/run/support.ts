import { tempFile, until } from '../../support';
import { probe } from '../control/support';

export const CAMERA =
  'videotestsrc is-live=true ! video/x-raw,format=I420,width=64,height=48,framerate=50/1';
/** This encoder holds back several frames, which it outputs only at EOS. */
export const ENCODER = 'x264enc threads=1 rc-lookahead=5';

/** How many frames ffprobe finds in a file, which has to be whole. */
export const frameCount = (path: string) =>
  Number(
    probe(path, '-select_streams', 'v', '-count_frames', '-show_streams').streams[0].nb_read_frames,
  );

export const secondsIn = (path: string) => Number(probe(path, '-show_format').format.duration);

export const newFile = (extension = 'mp4') => tempFile(`recording.${extension}`);

/** Counts the buffers that leave an element. `reach(count)` waits until that many have. */
export function counterOn(element) {
  const counter = { count: 0, reach: (count: number) => until(() => counter.count >= count) };
  element.pad('src').observe(() => void counter.count++);
  return counter;
}
