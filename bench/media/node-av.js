const { contend } = require('./work');

const INDEX_IN_FRONT = { options: { movflags: 'faststart' } };

async function main() {
  const { Decoder, Demuxer, Encoder, FilterAPI, Muxer } = await import('node-av/api');
  const { AV_LOG_ERROR, AVSEEK_FLAG_BACKWARD, FF_ENCODER_LIBX264, FF_ENCODER_MJPEG } =
    await import('node-av/constants');

  (await import('node-av/lib')).Log.setLevel(AV_LOG_ERROR);

  const opened = (job) => async (path, options) => {
    const input = await Demuxer.open(path);
    return job(input, options).finally(() => input.close());
  };

  /** Each frame is freed as the loop moves on. */
  async function* filtered(packets, stream, description, isWanted = () => true) {
    const [decoder, filter] = [await Decoder.create(stream), FilterAPI.create(description)];
    async function* wanted() {
      for await (const frame of decoder.frames(freed(packets)))
        if (!frame || isWanted(frame)) yield frame;
        else frame.free();
    }
    try {
      yield* freed(filter.frames(freed(wanted())));
    } finally {
      filter.close();
      decoder.close();
    }
  }

  async function* freed(items) {
    for await (const item of items) {
      yield item;
      item?.free();
    }
  }

  async function sizeOf(input, stream, description, bytesIn) {
    let size = 0;
    for await (const frame of filtered(input.packets(stream.index), stream, description))
      if (frame) size += Math.min(frame.data[0].length, bytesIn(frame));
    return size;
  }

  const thumbnail = opened(async (input, time) => {
    const stream = input.video();
    const seconds = (ticks) => (Number(ticks) * stream.timeBase.num) / stream.timeBase.den;
    const due = time + seconds(stream.startTime);
    // A seek in MPEG-TS lands on any frame, so it has to go back by the distance between key frames.
    await input.seek(due - (input.formatName === 'mpegts' ? 2 : 0), -1, AVSEEK_FLAG_BACKWARD);
    const isDue = ({ pts }) => seconds(pts) >= due;
    const scale = 'scale=320:-2:out_range=full,format=yuv420p';
    for await (const frame of filtered(input.packets(stream.index), stream, scale, isDue))
      if (frame) return await Encoder.encodeOne(FF_ENCODER_MJPEG, frame);
  });

  await contend({
    frames: opened((input) =>
      sizeOf(
        input,
        input.video(),
        'scale=640:360:flags=bilinear,format=rgb24',
        () => 640 * 360 * 3,
      ),
    ),
    sampled: opened((input) =>
      sizeOf(
        input,
        input.video(),
        'fps=1,scale=640:360:flags=bilinear,format=rgb24',
        () => 640 * 360 * 3,
      ),
    ),
    speech: opened((input) =>
      sizeOf(
        input,
        input.audio(),
        'aresample=16000,aformat=sample_fmts=flt:channel_layouts=mono',
        ({ nbSamples }) => 4 * nbSamples,
      ),
    ),
    discover: opened(async (input) => input.streams.length),
    // Its demuxer cannot seek once a loop over its packets has been left.
    async thumbnails(path, { times }) {
      const pictures = [];
      for (const time of times) pictures.push(await thumbnail(path, time));
      return pictures.filter(Boolean).length;
    },
    transcode: opened(async (input, { output: path }) => {
      const [video, audio] = [input.video(), input.audio()];
      const encoder = await Encoder.create(FF_ENCODER_LIBX264, {
        options: { preset: 'medium', crf: 23 },
      });
      const output = await Muxer.open(path, INDEX_IN_FRONT);
      const [toVideo, toAudio] = [output.addStream(encoder), output.addStream(audio)];
      async function* videoPackets() {
        for await (const packet of input.packets()) {
          if (packet?.streamIndex !== audio.index) yield packet;
          else await output.writePacket(packet, toAudio).finally(() => packet.free());
        }
      }
      for await (const packet of freed(
        encoder.packets(filtered(videoPackets(), video, 'scale=-2:720')),
      ))
        await output.writePacket(packet, toVideo);
      await output.close();
      encoder.close();
    }),
    copy: opened(async (input, { output: path }) => {
      const output = await Muxer.open(path, { input, ...INDEX_IN_FRONT });
      for (const { codecpar } of input.streams) codecpar.codecTag = 0;
      const indexes = input.streams.map((stream) => output.addStream(stream));
      for await (const packet of freed(input.packets()))
        if (packet) await output.writePacket(packet, indexes[packet.streamIndex]);
      await output.close();
    }),
  });
}

void main();
