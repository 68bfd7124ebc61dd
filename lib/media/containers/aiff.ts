import { GstError, launch } from '../../index';

/** Copies the samples of an AIFF file into a WAV. In a decodebin, aiffparse often fails or stalls. */
export async function rewriteAiff(
  from: string,
  to: string,
  { name, signal }: { name: string; signal: AbortSignal | undefined },
): Promise<void> {
  const reader = 'filesrc location=$from ! aiffparse';
  // Tried by itself first, since wavenc makes GLib warn if its stream ends before it has begun.
  const trial = launch(`${reader} ! fakesink`, { from });
  try {
    await trial.pause({ signal });
  } catch (cause) {
    if (!(cause instanceof GstError) || !cause.code.startsWith('stream/')) throw cause;
    const problem = `${name} is an AIFF that is damaged or compressed, and GStreamer reads only PCM from those: ${cause.message}`;
    throw new GstError('stream/demux', problem, { cause });
  } finally {
    await trial.close();
  }
  const pipeline = launch(
    `${reader} ! audioconvert dithering=none ! wavenc ! filesink location=$to`,
    { from, to },
  );
  try {
    await pipeline.run({ signal });
  } finally {
    await pipeline.close();
  }
}
