// The members of a sample, and the ways to push data without a copy.
import { readFileSync, writeFileSync } from 'node:fs';
import { pipeline as pipe } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';

import { discover, duplex, toSeconds } from 'gst-node';
import { BaseParse, BaseSrc, BaseTransform, BitWriter, PushSrc } from 'gst-node/base';
import { quote } from 'gst-node/launch';

import { named, OUT } from '../../base/elements/support';
import {
  bytesOf,
  collect,
  ffmpeg,
  open,
  reference,
  runAndCollect,
  sinkOf,
  sourceOf,
  tempFile,
} from '../../support';

const GRAY = 'video/x-raw,format=GRAY8,width=400,height=400,framerate=25/1';
const META = {
  referenceTimestamps: [{ reference: 'timestamp/x-ntp', timestamp: 7n }],
  regions: [{ type: 'face', x: 1, y: 2, width: 3, height: 4 }],
  timecode: '01:02:03:24',
  captions: [{ type: 'cea608-raw', data: Buffer.of(0x94, 0x2c) }],
  custom: [{ name: 'Detection', fields: { score: 0.5, label: 'a "cat"' } }],
};
const asWritten = ({ meta }) => ({
  ...meta,
  referenceTimestamps: meta.referenceTimestamps.map((stamp) => ({
    ...stamp,
    reference: String(stamp.reference),
  })),
});
const firstOf = async (text) => (await runAndCollect(open(`${text} ! ${OUT}`)))[0];

async function loop(caps = GRAY, middle = '') {
  const pipeline = open(`appsrc name=in caps=${caps} ! ${middle} ${OUT}`);
  await pipeline.play();
  return [sourceOf(pipeline), sinkOf(pipeline), pipeline];
}

test("a frame's stream time takes its edit list into account", async () => {
  const file = tempFile('b.mp4');
  ffmpeg(`-f lavfi -i testsrc=d=3:s=64x48:r=25 -pix_fmt yuv420p -c:v libx264 -bf 3 ${file}`);
  const pipeline = open(`filesrc location=${quote(file)} ! decodebin ! ${OUT}`);
  await pipeline.seek(2, { accurate: true });
  const { pts, streamTime, runningTime } = await sinkOf(pipeline).pullPreroll();
  expect(pts).toBeGreaterThan(streamTime);
  expect([toSeconds(streamTime), runningTime]).toEqual([2, 0n]);
  const bytes = await runAndCollect(open(`filesrc location=${quote(file)} blocksize=100 ! ${OUT}`));
  expect(bytes[3]).toMatchObject({ offset: 300n, streamTime: null, runningTime: null });
});

describe('metas', () => {
  test('are written by a push', async () => {
    const [source, sink] = await loop();
    await source.push(Buffer.alloc(160_000), { meta: META });
    await source.push(Buffer.alloc(160_000));
    expect(asWritten(await sink.pull())).toEqual(META);
    expect((await sink.pull()).meta).toEqual({
      referenceTimestamps: [],
      regions: [],
      timecode: null,
      captions: [],
      custom: [],
    });
  });

  test("are read by GStreamer's own elements", async () => {
    const [source, sink] = await loop(
      GRAY,
      'ccextractor remove-caption-meta=true ! timecodestamper set=keep !',
    );
    await source.push(Buffer.alloc(160_000), { meta: { timecode: META.timecode } });
    await source.push(Buffer.alloc(160_000));
    expect([(await sink.pull()).meta.timecode, (await sink.pull()).meta.timecode]).toEqual([
      '01:02:03:24',
      expect.any(String),
    ]);
  });

  const FRAME = `videotestsrc num-buffers=1 ! ${GRAY} !`;
  test.each([
    [
      'in place',
      FRAME,
      class extends BaseTransform {
        transformInPlace(sample) {
          sample.addMeta(META);
        }
      },
    ],
    [
      'on an output',
      FRAME,
      class extends BaseTransform {
        transform(_, output) {
          output.addMeta(META);
        }
      },
    ],
    [
      'by a parser',
      FRAME,
      class extends BaseParse {
        handleFrame({ data }) {
          return { size: data.length, meta: META };
        }
      },
    ],
    [
      'by a source',
      '',
      class extends PushSrc {
        static caps = GRAY;
        *create() {
          yield { data: Buffer.alloc(160_000), meta: META };
        }
      },
    ],
  ])('are written %s', async (_, before, Class) => {
    expect(asWritten(await firstOf(`${before} ${named(Class)}`))).toEqual(META);
  });

  test('are passed on even if JS cannot read them: Opus keeps its exact length', async () => {
    const encode =
      'audiotestsrc num-buffers=3 samplesperbuffer=1000 ! audio/x-raw,rate=48000 ! opusenc';
    const packets = await runAndCollect(open(`${encode} ! ${OUT}`));
    const pipeline = open(`appsrc name=in ! opusdec ! ${OUT}`);
    const decoded = runAndCollect(pipeline);
    for (const packet of packets) await sourceOf(pipeline).push(packet);
    sourceOf(pipeline).end();
    expect(bytesOf(await decoded)).toEqualBytes(readFileSync(reference(`${encode} ! opusdec`)));
  });

  test.each([
    [{ timecode: '00:00:00:25' }, /exists at 25\/1/],
    [{ timecode: 'noon' }, /such as "01:00:00:00"/],
    [{ regions: [{ type: 'a', x: -1, y: 0, width: 1, height: 1 }] }, /meta.regions\[0\].x/],
    [{ captions: [{ type: 'cea608-raw', data: Buffer.of() }] }, /some bytes/],
    [{ custom: [{ name: 'GstAudioClippingMeta' }] }, /another use for the name/],
    [{ custom: [{ name: 'a/b' }] }, /three or more letters/],
    [{ region: [] }, /regions/],
  ])('%j is refused', async (meta, message) => {
    const [source] = await loop();
    await expect(source.push(Buffer.alloc(160_000), { meta })).rejects.toThrow(message);
    expect(source.get('current-level-buffers')).toBe(0n);
  });
});

describe('with no copy', () => {
  test('allocate() gives a frame, which a push takes and detaches', async () => {
    const [source, sink] = await loop();
    for (let value = 1; value < 10; value++) {
      const frame = source.allocate().fill(value);
      await source.push(frame);
      expect(frame.length).toBe(0);
      expect((await sink.pull()).data).toEqualBytes(Buffer.alloc(160_000, value));
    }
    const unused = source.allocate(10);
    await expect(source.push(unused)).rejects.toThrow(RangeError);
    expect(unused).toEqual(Buffer.alloc(10));
  });

  test('allocate() needs a size for other streams', async () => {
    const [source, sink] = await loop('a/b');
    expect(() => source.allocate()).toThrow(/Expected a size/);
    expect(() => source.allocate(0)).toThrow(RangeError);
    await source.push(source.allocate(3).fill('x'));
    expect(String((await sink.pull()).data)).toBe('xxx');
  });

  test('a sample that was pushed is still yours to change', async () => {
    const sample = await firstOf(`videotestsrc num-buffers=1 pattern=white ! ${GRAY}`);
    const [source, sink] = await loop();
    await source.push(sample);
    const white = sample.data[0];
    sample.data.fill(1);
    await source.push(sample);
    sample.data.fill(2);
    expect(white).toBeGreaterThan(200);
    expect([(await sink.pull()).data[0], (await sink.pull()).data[0]]).toEqual([white, 1]);
  });

  test('a filter behind the appsrc does not write into it', async () => {
    const sample = await firstOf(`videotestsrc num-buffers=1 pattern=white ! ${GRAY}`);
    const wipe = named(
      class extends BaseTransform {
        transformInPlace({ data }) {
          data.fill(0);
        }
      },
    );
    const [source, sink] = await loop(GRAY, `${wipe} !`);
    await source.push(sample);
    expect((await sink.pull()).data[0]).toBe(0);
    expect(sample.data[0]).toBeGreaterThan(200);
  });

  test('a part of a buffer that another branch has is a copy', async () => {
    const pipeline =
      open(`audiotestsrc num-buffers=1 samplesperbuffer=48000 wave=square ! audio/x-raw,rate=48000 ! tee name=t
      t. ! queue ! audiobuffersplit output-buffer-duration=1/2 ! ${OUT}  t. ! queue ! appsink name=other`);
    await pipeline.play();
    (await sinkOf(pipeline).pull()).data.fill(0);
    expect((await sinkOf(pipeline, 'other').pull()).data.subarray(0, 8)).not.toEqual(
      Buffer.alloc(8),
    );
  });
});

describe('convert()', () => {
  const red = (more = '') =>
    firstOf(
      `videotestsrc num-buffers=1 pattern=red timestamp-offset=5000 ! video/x-raw,format=I420,width=321,height=240${more}`,
    );

  test('gives another format and size, and keeps the shape and the times', async () => {
    const frame = await (
      await red(',pixel-aspect-ratio=2/1')
    ).convert('video/x-raw,format=RGB,width=107');
    expect([frame.video.height, frame.pts, frame.runningTime]).toEqual([40, 5000n, 5000n]);
    expect([...frame.packed().subarray(0, 3)].map((level) => Math.round(level / 51))).toEqual([
      5, 0, 0,
    ]);
  });

  test.each(['png', 'jpeg'])('gives a %s that ffmpeg shows in the same colour', async (type) => {
    const file = tempFile(`red.${type}`);
    writeFileSync(file, (await (await red()).convert(`image/${type},height=80`)).data);
    const pixels = ffmpeg(`-i ${file} -pix_fmt rgb24 -f rawvideo -`);
    expect(pixels.length).toBe(107 * 80 * 3);
    expect(pixels[0]).toBeGreaterThan(248);
    expect(pixels[1]).toBeLessThan(6);
    expect(pixels[2]).toBeLessThan(6);
  });

  test('says what cannot be converted', async () => {
    await expect((await firstOf('audiotestsrc num-buffers=1')).convert('image/png')).toFailWith(
      'stream/format',
      /audio/,
    );
    await expect((await red()).convert('audio/x-raw')).rejects.toThrow(RangeError);
    await expect((await red()).convert('image/x-nonsense')).toFailWith(
      'core/negotiation',
      /x-nonsense/,
    );
    await expect((await red()).convert('video/x-raw,format=rgb')).rejects.toThrow(
      /for format, got "rgb"/,
    );
    await expect((await red()).convert('image/png,width=0')).rejects.toThrow(/for width, got 0/);
  });
});

describe('limits and times', () => {
  test('max-buffers bounds how far the stream is ahead of the reader', async () => {
    const pipeline = open(
      `audiotestsrc num-buffers=300 samplesperbuffer=8 ! identity name=count ! ${OUT} max-buffers=1`,
    );
    await pipeline.play();
    let read = 0;
    for await (const sample of sinkOf(pipeline)) {
      expect(sample.offset).toBe(BigInt(8 * read++));
      expect(
        Number(pipeline.element('count').get('stats').fields['num-buffers']) - read,
      ).toBeLessThan(4);
    }
  });

  test('max-time holds a writer back with no format=time', async () => {
    const pipeline = open(`appsrc name=in max-bytes=0 max-time=200000000 ! ${OUT} max-buffers=1`);
    await pipeline.play();
    const signal = AbortSignal.timeout(500);
    let count = 0;
    const pushing = async () => {
      for (; count < 100; count++)
        await sourceOf(pipeline).push(Buffer.of(1), { pts: count / 10, duration: 0.1, signal });
    };
    await expect(pushing()).rejects.toMatchObject({ name: 'TimeoutError' });
    expect(count).toBeLessThan(10);
  });

  test('frames with no rate are timed as they come', async () => {
    const [source, sink] = await loop(GRAY.replace('25/1', '0/1'));
    await source.push(source.allocate());
    await sleep(100);
    await source.push(source.allocate());
    expect((await sink.pull()).pts).toBe(0n);
    expect((await sink.pull()).pts).toBeGreaterThanOrEqual(99_000_000n);
  });

  test('bytes that follow a relayed file are not clipped by its end', async () => {
    const file = reference(
      'audiotestsrc num-buffers=2 samplesperbuffer=100 ! audio/x-raw,format=S16LE ! wavenc',
    );
    const pipeline = open(`appsrc name=in ! flacenc ! flacparse ! flacdec ! ${OUT}`);
    const all = runAndCollect(pipeline);
    for (const sample of await runAndCollect(
      open(`filesrc location=${quote(file)} ! wavparse ! ${OUT}`),
    ))
      await sourceOf(pipeline).push(sample);
    await sourceOf(pipeline).push(new Int16Array(300));
    sourceOf(pipeline).end();
    expect(bytesOf(await all)).toHaveLength(1000);
  });

  test('planar audio can be pushed', async () => {
    const caps = 'audio/x-raw,format=U8,rate=8000,channels=2,layout=non-interleaved';
    const [source, sink] = await loop(
      caps,
      'audioconvert dithering=none ! audio/x-raw,layout=interleaved !',
    );
    await source.push(Buffer.of(1, 2, 3, 7, 8, 9));
    expect([...(await sink.pull()).data]).toEqual([1, 7, 2, 8, 3, 9]);
  });
});

describe('streams of bytes', () => {
  test('leave out a header that a muxer writes again, but not a second stream', async () => {
    const file = tempFile('out.wav');
    const chain = duplex('rawaudioparse pcm-format=s16le sample-rate=8000 num-channels=1 ! wavenc');
    writeFileSync(file, Buffer.concat(await collect(chain.end(Buffer.alloc(16000)))));
    expect(ffmpeg(`-i ${file} -f s16le -`)).toEqual(Buffer.alloc(16000));
    const pipeline = open(
      `concat name=c ! ${OUT} filesrc location=${quote(file)} ! c. filesrc location=${quote(file)} ! c.`,
    );
    const [, chunks] = await Promise.all([pipeline.run(), collect(sinkOf(pipeline).readable())]);
    expect(Buffer.concat(chunks)).toHaveLength(2 * readFileSync(file).length);
  });

  test('are complete also if the input closes after the chain has ended', async () => {
    const [wav, flac] = [
      readFileSync(reference('audiotestsrc num-buffers=43 ! wavenc')),
      tempFile('out.flac'),
    ];
    const chain = duplex('wavparse ! audioconvert ! flacenc');
    async function* upload() {
      yield wav;
      await new Promise((resolve) => chain.once('end', resolve));
    }
    await pipe(upload(), chain, async (output) =>
      writeFileSync(flac, Buffer.concat(await collect(output))),
    );
    expect((await discover(flac)).streams[0].codec).toMatch(/FLAC/);
    expect(chain.destroyed).toBe(true);
  });

  test('say what to do about a large MP4 whose index is at its end', async () => {
    const movie = readFileSync(
      reference(
        'audiotestsrc num-buffers=130 samplesperbuffer=50000 ! audio/x-raw,format=S16LE ! qtmux',
      ),
    );
    const pieces = Array.from({ length: Math.ceil(movie.length / 65536) }, (_, at) =>
      movie.subarray(at << 16, (at + 1) << 16),
    );
    await expect(pipe(pieces, duplex('decodebin'), collect)).rejects.toThrow(
      /index .* at its end.*faststart/,
    );
  });
});

describe('the base classes, as in C', () => {
  test.each([
    [
      'video/x-raw,format=RGBA,width=8,height=4',
      'video/x-raw,format=GRAY8,width=8,height=4',
      'videotestsrc',
      32,
    ],
    [
      'audio/x-raw,format=S16LE,channels=1',
      'audio/x-raw,format=F64LE,channels=1',
      'audiotestsrc samplesperbuffer=10',
      80,
    ],
  ])(
    'a transform from %s to %s gets an output of the right size',
    async (from, to, source, size) => {
      const more = to.startsWith('video') ? ',framerate=30/1' : ',rate=8000,layout=interleaved';
      const element = named(
        class extends BaseTransform {
          static sinkCaps = from + more;
          static srcCaps = to + more;
          transform(_, output) {
            output.data.fill(9);
          }
        },
      );
      expect((await firstOf(`${source} num-buffers=1 ! ${element}`)).data).toEqual(
        Buffer.alloc(size, 9),
      );
    },
  );

  test('a source of bytes with do-timestamp goes through its bytes, in each run', async () => {
    const source = named(
      class extends BaseSrc {
        getSize() {
          return 10;
        }
        create(offset, size) {
          return Buffer.from('0123456789abcdef').subarray(offset, offset + size);
        }
      },
    );
    const pipeline = open(`${source} blocksize=4 do-timestamp=true ! ${OUT}`);
    for (let run = 0; run < 2; run++)
      expect((await runAndCollect(pipeline)).map(({ data }) => String(data))).toEqual([
        '0123',
        '4567',
        '89',
      ]);
  });

  test('a BitWriter patches bytes that are initialized', () => {
    const bytes = Buffer.from('ffffffff', 'hex');
    new BitWriter(bytes, { initialized: true }).skip(12).putBits(0, 2);
    expect(bytes.toString('hex')).toBe('fff3ffff');
  });
});
