import { readFileSync } from 'node:fs';
import { buffer } from 'node:stream/consumers';

import { liveObjects } from 'gst-node';

import {
  bytesOf,
  collect,
  isPending,
  nextMessage,
  open,
  reference,
  runAndCollect,
  sinkOf,
  sourceOf,
  until,
} from '../support';

const OUT = 'appsink name=out sync=false';
const video = (format: string, width: number, height: number, count = 1) =>
  `videotestsrc num-buffers=${count} pattern=ball ! video/x-raw,format=${format},width=${width},height=${height}`;

describe.each([
  ['small', 'audiotestsrc num-buffers=700 samplesperbuffer=33'],
  ['large', video('RGBA', 320, 240, 40)],
])('%s buffers', (_, chain) => {
  test('match the output of gst-launch-1.0, also after the pipeline is closed', async () => {
    const pipeline = open(`${chain} ! ${OUT}`);
    const samples = await runAndCollect(pipeline);
    await pipeline.close();
    expect(bytesOf(samples)).toEqualBytes(readFileSync(reference(chain)));
  });

  test('are the same when borrowed, and detached as the loop moves on or ends', async () => {
    const pipeline = open(`${chain} ! ${OUT}`);
    const running = pipeline.run();
    const [copies, views, samples] = [[], [], []];
    const { buffers } = liveObjects();
    for await (const sample of sinkOf(pipeline).samples({ borrow: true })) {
      samples.push(sample);
      views.push(sample.data);
      copies.push(Buffer.from(sample.data));
    }
    await running;
    expect(Buffer.concat(copies)).toEqualBytes(readFileSync(reference(chain)));
    expect(views.filter((view) => view.length > 0)).toEqual([]);
    expect(liveObjects().buffers).toBeLessThanOrEqual(buffers);
    await expect(() => samples[0].data).toFailWith('closed', /released/);
  });

  test('can be changed without harm to another branch', async () => {
    const pipeline = open(`${chain} ! tee name=t ! queue ! ${OUT}
      t. ! queue ! appsink name=other sync=false`);
    const other = collect(sinkOf(pipeline, 'other'));
    for (const { data } of await runAndCollect(pipeline)) data.fill(7);
    expect(bytesOf(await other)).toEqualBytes(readFileSync(reference(chain)));
  });

  test('make a Node stream', async () => {
    const pipeline = open(`${chain} ! ${OUT}`);
    const [bytes] = await Promise.all([buffer(sinkOf(pipeline).readable()), pipeline.run()]);
    expect(bytes).toEqualBytes(readFileSync(reference(chain)));
  });

  test('throw once released', async () => {
    const [first, second] = await runAndCollect(open(`${chain} ! ${OUT}`));
    const copy = Buffer.from(second.data);
    expect(first.data.length).toBe(copy.length);
    first.release();
    first.release();
    await expect(() => first.packed()).toFailWith('closed');
    expect(first.pts).toBe(0n);
    expect(second.data).toEqualBytes(copy);
  });
});

describe('samples', () => {
  test('carry times, flags and caps', async () => {
    const samples = await runAndCollect(
      open(`${video('I420', 32, 32, 3)},framerate=25/1 ! vp8enc ! ${OUT}`),
    );
    expect(samples.map(({ pts, duration }) => [pts, duration])).toEqual(
      [0n, 40n, 80n].map((ms) => [ms * 1_000_000n, 40_000_000n]),
    );
    expect(samples).toHaveLength(3);
    expect(samples[0].flags).not.toContain('delta-unit');
    expect(samples[1].flags).toContain('delta-unit');
    expect(samples[2].flags).toContain('delta-unit');
    expect([samples[0].caps.name, samples[0].video, samples[0].audio]).toEqual([
      'video/x-vp8',
      null,
      null,
    ]);
  });

  test('RGB at width 321 has stride 964, and packs to 963', async () => {
    const chain =
      'videotestsrc num-buffers=1 pattern=red ! video/x-raw,format=RGB,width=321,height=3';
    const [sample] = await runAndCollect(open(`${chain} ! ${OUT}`));
    expect(sample.video).toMatchObject({ width: 321, height: 3, format: 'RGB' });
    expect(sample.video.planes).toEqual([{ offset: 0, stride: 964 }]);
    expect(sample.packed()).toEqualBytes(Buffer.alloc(963 * 3, Buffer.of(255, 0, 0)));
  });

  test('I420 at an odd size has three padded planes', async () => {
    const [sample] = await runAndCollect(open(`${video('I420', 9, 5)} ! ${OUT}`));
    expect(sample.video.planes).toEqual([
      { offset: 0, stride: 12 },
      { offset: 72, stride: 8 },
      { offset: 96, stride: 8 },
    ]);
    expect(sample.packed()).toHaveLength(9 * 5 + 2 * 5 * 3);
  });

  test('describe audio', async () => {
    const chain = 'audiotestsrc num-buffers=1 ! audio/x-raw,format=F32LE,rate=8000,channels=2';
    const [{ audio }] = await runAndCollect(open(`${chain} ! ${OUT}`));
    expect(audio).toEqual({
      format: 'F32LE',
      rate: 8000,
      channels: 2,
      bytesPerFrame: 8,
      layout: 'interleaved',
      planes: [],
    });
  });

  test('follow a change of caps', async () => {
    const pipeline = open(
      `concat name=c ! ${OUT}  ${video('GRAY8', 4, 4, 2)} ! c.  ${video('GRAY8', 8, 4, 2)} ! c.`,
    );
    expect((await runAndCollect(pipeline)).map(({ video }) => video.width).sort()).toEqual([
      4, 4, 8, 8,
    ]);
  });
});

describe('a reader that is behind', () => {
  test('holds the source back, and loses nothing', async () => {
    const pipeline = open(`fakesrc name=source num-buffers=2000 ! ${OUT}`);
    let made = 0;
    pipeline
      .element('source')
      .pad('src')
      .observe(() => made++);
    await pipeline.play();
    await until(() => made > 256);
    await open('fakesrc num-buffers=20000 ! fakesink').run();
    expect(made).toBe(257);
    expect([(await runAndCollect(pipeline)).length, sinkOf(pipeline).dropped]).toEqual([2000, 0]);
  });

  test('gets the newest samples with drop, and the dropped ones are counted', async () => {
    const pipeline = open(
      `${video('GRAY8', 4, 4, 50)},framerate=1/1 ! ${OUT} drop=true max-buffers=2 wait-on-eos=false`,
    );
    await Promise.all([nextMessage(pipeline, 'eos'), pipeline.play()]);
    const samples = await collect(sinkOf(pipeline));
    expect(samples.map(({ pts }) => pts / 1_000_000_000n)).toEqual([48n, 49n]);
    expect(sinkOf(pipeline).dropped).toBe(48);
  });
});

describe('pull', () => {
  test('waits for the start, serves callers in order, and gives null at the end of the stream', async () => {
    const pipeline = open(`appsrc name=in ! ${OUT}`);
    const pulls = [0, 1, 2].map(() => sinkOf(pipeline).pull());
    for (const byte of [1, 2]) await sourceOf(pipeline).push(Buffer.of(byte));
    sourceOf(pipeline).end();
    expect(await isPending(pulls[0])).toBe(true);
    await pipeline.run();
    expect((await Promise.all(pulls)).map((sample) => sample?.data[0])).toEqual([1, 2, undefined]);
  });

  test('gives null at a stop, and takes nothing when aborted', async () => {
    const pipeline = open(`appsrc name=in ! ${OUT}`);
    await pipeline.play();
    const controller = new AbortController();
    const aborted = sinkOf(pipeline).pull({ signal: controller.signal });
    await isPending(aborted);
    controller.abort('enough');
    await expect(aborted).rejects.toBe('enough');
    await sourceOf(pipeline).push(Buffer.of(1));
    expect((await sinkOf(pipeline).pull()).data[0]).toBe(1);
    expect(await Promise.all([sinkOf(pipeline).pull(), pipeline.stop()])).toEqual([
      null,
      undefined,
    ]);
  });
});

test('reading can resume after a break from the loop, with nothing lost', async () => {
  const pipeline = open(`audiotestsrc num-buffers=9 samplesperbuffer=44100 ! ${OUT}`);
  await pipeline.play();
  for await (const { pts } of sinkOf(pipeline)) if (pts === 3_000_000_000n) break;
  expect((await runAndCollect(pipeline)).map(({ pts }) => pts / 1_000_000_000n)).toEqual([
    4n,
    5n,
    6n,
    7n,
    8n,
  ]);
});

test('a stream that is always ready leaves the event loop running', async () => {
  const pipeline = open(`fakesrc ! ${OUT}`);
  await pipeline.play();
  const stopping = new Promise((resolve) => setTimeout(() => resolve(pipeline.stop())));
  for await (const sample of sinkOf(pipeline)) expect(sample.data).toHaveLength(0);
  await stopping;
});

test('a failure is never taken for the end of the stream', async () => {
  for (let round = 0; round < 50; round++) {
    const pipeline = open(`fakesrc ! identity error-after=200 ! ${OUT}`);
    pipeline.run().catch(() => {});
    await expect(collect(sinkOf(pipeline))).toFailWith('core/failed');
  }
});

test('a failure destroys the Node stream', async () => {
  const pipeline = open(`fakesrc sizetype=fixed ! identity error-after=3 ! ${OUT}`);
  pipeline.run().catch(() => {});
  await expect(buffer(sinkOf(pipeline).readable())).toFailWith('core/failed');
});
