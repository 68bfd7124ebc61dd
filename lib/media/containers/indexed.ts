import { GstError, launch, type MediaInfo, type Pad } from '../../index';
import { MUXER_QUEUE, parserFor } from '../chains';
import { connect } from '../decoder';
import { lateCueOf } from './cues';
import { applyPatches } from './patch';

/** Gives a function that tells whether a buffer with a time has passed. */
function watchForTime(pad: Pad): () => boolean {
  let hasTime = false;
  const stop = pad.observe(
    ({ pts }) => {
      hasTime ||= pts !== null;
      if (hasTime) stop();
    },
    { borrow: true },
  );
  return () => hasTime;
}

/** Copies the audio and video of an input into a Matroska file, which has an index and begins at zero. */
export async function writeIndexed(
  info: MediaInfo,
  path: string,
  { decodesAudio, signal }: { decodesAudio: boolean; signal: AbortSignal | undefined },
): Promise<void> {
  const routes = info.streams
    .filter(({ type }) => type === 'audio' || type === 'video')
    .map((stream, index) => ({
      stream,
      to: `in${index}`,
      isCopied: stream.type === 'video' || !decodesAudio,
    }));
  const branches = routes.map(
    ({ stream, to, isCopied }) =>
      `identity name=${to} ! ${isCopied ? parserFor(stream) : 'audioconvert dithering=none'} ! ${MUXER_QUEUE} name=${to}-end ! mux.`,
  );
  const pipeline = launch(
    `matroskamux name=mux offset-to-zero=true ! filesink location=$path ${branches.join(' ')}`,
    { path },
  );
  try {
    connect(pipeline, info, routes);
    const timed = routes.map(({ to }) => watchForTime(pipeline.element(`${to}-end`).pad('sink')));
    await pipeline.run({ signal });
    // matroskamux drops such buffers without a word.
    if (!timed.every((hasTime) => hasTime()))
      throw new GstError('stream/demux', 'One of its streams has no timestamps');
  } finally {
    await pipeline.close();
  }
  const cue = await lateCueOf(path);
  if (cue) await applyPatches(path, cue.patches);
}
