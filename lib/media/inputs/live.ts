// Live network streams, which can be received only once.
import { launch } from '../../index';
import { unref } from '../internals';
import type { Job } from '../job';
import { containerOf, StoredBytes } from './bytes';
import type { Container } from './container-input';
import { nameOf } from './http';

/** The GStreamer source element and its URL property, by protocol. All tracks share one connection. */
const SOURCES: Partial<Record<string, string>> = {
  'udp:': 'udpsrc uri',
  'srt:': 'srtsrc uri',
  'rtmp:': 'rtmp2src location',
  'rtmps:': 'rtmp2src location',
};
/** libavformat connects to these by itself, once for each track. */
const OF_LIBAVFORMAT = /^(rtsps?|ftp):$/;

/** How far a track can fall behind the one that is furthest on. */
const WINDOW_BYTES = 2 ** 28;
/** The most packets that can be queued while the job starts up. */
const MOST_WAITING = 50_000;

/** The container at a URL of one of those protocols. */
export function containerOfLive(job: Job, url: URL): Container | undefined {
  if (OF_LIBAVFORMAT.test(url.protocol))
    return { settings: { uri: url.href }, hasEnd: () => false, isLive: true };
  const source = SOURCES[url.protocol];
  if (typeof source !== 'string') return undefined;
  const sink = `appsink name=out sync=false max-buffers=${MOST_WAITING}`;
  const pipeline = job.own(launch(`${source}=$url ! ${sink}`, { url: url.href }));
  unref(pipeline);
  async function* chunks(): AsyncGenerator<Uint8Array> {
    await pipeline.play();
    for await (const { data } of pipeline.element('out', 'appsink')) yield data;
  }
  const name = nameOf(url);
  const bytes = new StoredBytes(job, chunks(), { name, limit: Infinity, window: WINDOW_BYTES });
  return { ...containerOf(job, name, bytes), isLive: true };
}
