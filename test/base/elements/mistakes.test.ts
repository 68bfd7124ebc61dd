import { Aggregator, BaseParse, BaseSrc, BaseTransform, PushSrc } from 'gst-node/base';

import { bytesOf, nextMessage, open, runAndCollect, sinkOf, sourceOf, until } from '../../support';
import { named, OUT } from './support';

const GRAY = 'videotestsrc num-buffers=4 pattern=white ! video/x-raw,format=GRAY8,width=8,height=2';

describe('what would crash or stall GStreamer', () => {
  const giving = (caps, size, Base = PushSrc) =>
    named(
      class extends Base {
        static caps = caps;
        create() {
          return { data: Buffer.alloc(size), pts: 0, duration: 0.1 };
        }
      },
    ) + ' num-buffers=2';
  const audio = (layout) => `audio/x-raw,format=S16LE,rate=8000,channels=2,layout=${layout}`;

  test.each([
    [
      'video/x-raw,format=I420,width=320,height=240,framerate=1/1',
      PushSrc,
      'vp8enc',
      /7 bytes.*a frame has 115200/,
    ],
    [audio('interleaved'), PushSrc, 'audioconvert', /multiples of 4/],
    [audio('interleaved'), BaseSrc, 'volume', /format to "time"/],
  ])('is an error: %s', async (caps, Base, next, message) => {
    await expect(open(`${giving(caps, 7, Base)} ! ${next} ! fakesink`).run()).toFailWith(
      'stream/format',
      message,
    );
  });

  test('is made good: planar audio', async () => {
    const pipeline = open(
      `${giving(audio('non-interleaved'), 8)} ! audioconvert ! audio/x-raw,layout=interleaved ! ${OUT}`,
    );
    expect(bytesOf(await runAndCollect(pipeline))).toEqual(Buffer.alloc(16));
  });

  test.each([
    ['no caps', 'fakesrc num-buffers=1 sizetype=fixed sizemax=16', 'ANY', 16],
    ['an empty buffer', 'fakesrc num-buffers=1', 'ANY', 0],
    ['any caps for output', GRAY, 'video/x-raw', 16],
  ])('is made good: a transform with %s', async (_, source, sinkCaps, size) => {
    const name = named(
      class extends BaseTransform {
        static sinkCaps = sinkCaps;
        transform(_, { data }) {
          data.fill(7);
        }
      },
    );
    expect((await runAndCollect(open(`${source} ! ${name} ! ${OUT}`)))[0].data).toEqual(
      Buffer.alloc(size, 7),
    );
  });
});

test('a parser can be in passthrough with no caps, and leave it', async () => {
  const name = named(
    class extends BaseParse {
      handleFrame() {
        return { size: 1 };
      }
    },
  );
  const pipeline = open(`appsrc name=in ! ${name} name=p ! ${OUT}`);
  await pipeline.play();
  for (const passthrough of [true, false]) {
    pipeline.element('p').passthrough = passthrough;
    await sourceOf(pipeline).push(Buffer.from('ab'));
    expect(String((await sinkOf(pipeline).pull()).data)).toBe(passthrough ? 'ab' : 'a');
  }
});

test('an input that is released during aggregate counts as ended', async () => {
  const name = named(
    class extends Aggregator {
      async aggregate([, other]) {
        await this.releasePad(other.pad);
        this.postMessage('input', { isEos: other.isEos, hasMore: other.pop() !== null });
        return 'eos';
      }
    },
  );
  const pipeline = open(
    `${name} name=m ! fakesink async=false ${GRAY} ! m. ${GRAY} ! tee allow-not-linked=true ! m.`,
  );
  const [{ fields }] = await Promise.all([nextMessage(pipeline, 'element'), pipeline.play()]);
  expect(fields).toEqual({ isEos: true, hasMore: false });
});

test('a live aggregator that gives nothing is not called without pause', async () => {
  const times = [];
  const name = named(
    class extends Aggregator {
      aggregate() {
        times.push(performance.now());
      }
    },
  );
  await open(
    `appsrc is-live=true format=time min-latency=0 ! ${name} ! fakesink async=false`,
  ).play();
  await until(() => times.length > 5);
  // It waits on the clock, which can only be late.
  expect(times[5] - times[1]).toBeGreaterThan(20);
});
