const { spawn } = require('node:child_process');
const { once } = require('node:events');
const { contend } = require('./work');

/** Runs a command, and gives how much it has printed. */
async function run(command, before, input, after, ...rest) {
  const args = [...`-v error ${before}`.split(' '), input, ...after.split(' '), ...rest].filter(
    Boolean,
  );
  const child = spawn(command, args, { stdio: ['ignore', 'pipe', 'inherit'] });
  let size = 0;
  child.stdout.on('data', (chunk) => (size += chunk.length));
  const [status] = await once(child, 'close');
  if (status !== 0) throw new Error(`${command} failed`);
  return size;
}

const ffmpeg = (...args) => run('ffmpeg', '-y -i', ...args);

void contend({
  frames: (input) =>
    ffmpeg(input, '-an -s 640x360 -sws_flags bilinear -pix_fmt rgb24 -f rawvideo -'),
  sampled: (input) =>
    ffmpeg(input, '-an -vf fps=1 -s 640x360 -sws_flags bilinear -pix_fmt rgb24 -f rawvideo -'),
  speech: (input) => ffmpeg(input, '-ar 16000 -ac 1 -f f32le -'),
  discover: async (input) =>
    (await run('ffprobe', '-show_entries stream=index:format=duration -of csv', input, '')) && 2,
  async thumbnails(input, { times }) {
    for (const time of times)
      await run('ffmpeg', `-ss ${time} -i`, input, '-frames:v 1 -vf scale=320:-1 -f mjpeg -');
    return times.length;
  },
  transcode: (input, { output }) =>
    ffmpeg(
      input,
      '-vf scale=-2:720 -c:v libx264 -preset medium -crf 23 -c:a copy -movflags faststart',
      output,
    ),
  copy: (input, { output }) => ffmpeg(input, '-c copy -movflags faststart', output),
});
