import { launch, type MediaInfo } from '../../index';
import { MUXER_QUEUE, parserFor } from '../chains';
import { connect } from '../decoder';

/** Copies the audio and video of an input into a Matroska file, which has an index and begins at zero. */
export async function writeIndexed(
  { uri, streams }: MediaInfo,
  path: string,
  signal: AbortSignal | undefined,
): Promise<void> {
  const kept = streams.filter(({ type }) => type === 'audio' || type === 'video');
  const branches = kept.map(
    (stream, index) => `identity name=in${index} ! ${parserFor(stream)} ! ${MUXER_QUEUE} ! mux.`,
  );
  const pipeline = launch(
    `matroskamux name=mux offset-to-zero=true ! filesink location=$path ${branches.join(' ')}`,
    { path },
  );
  try {
    connect(
      pipeline,
      { uri, streams },
      kept.map((stream, index) => ({ stream, to: `in${index}`, isCopied: true })),
    );
    await pipeline.run({ signal });
  } finally {
    await pipeline.close();
  }
}
