import { launch } from '../../index';

/** Copies the samples of an AIFF file into a WAV. In a decodebin, aiffparse often fails or stalls. */
export async function rewriteAiff(
  from: string,
  to: string,
  signal: AbortSignal | undefined,
): Promise<void> {
  const pipeline = launch(
    'filesrc location=$from ! aiffparse ! audioconvert dithering=none ! wavenc ! filesink location=$to',
    { from, to },
  );
  try {
    await pipeline.run({ signal });
  } finally {
    await pipeline.close();
  }
}
