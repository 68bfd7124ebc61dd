const { execFileSync } = require('node:child_process');
const { existsSync } = require('node:fs');
const { join } = require('node:path');
const { FILES } = require('./work');

const clipOf = (seconds, size = '1920x1080') =>
  `-f lavfi -i testsrc2=s=${size}:r=30:d=${seconds} -f lavfi -i sine=d=${seconds} -c:v libx264 -preset veryfast -g 60 -pix_fmt yuv420p -c:a aac`.split(
    ' ',
  );
const talkOf = (seconds) =>
  `-f lavfi -i anoisesrc=d=${seconds}:c=pink:r=44100:seed=1 -ac 2 -b:a 128k`.split(' ');
const RECIPES = {
  clip: clipOf(20),
  shortClip: clipOf(0.2),
  longClip: ['-stream_loop', '9', '-i', FILES.clip, '-an', '-c', 'copy'],
  smallClip: clipOf(20, '640x360'),
  broadcast: ['-stream_loop', '179', '-i', FILES.smallClip, '-c', 'copy'],
  talk: talkOf(600),
  shortTalk: talkOf(1),
};

/** node-av needs Node 22. If this is older, conda-forge has one. */
function nodeForPeer() {
  if (parseInt(process.versions.node) >= 22) return process.execPath;
  const prefix = join(__dirname, '..', 'build', 'node');
  if (!existsSync(prefix))
    execFileSync('micromamba', [
      'create',
      '--yes',
      '--quiet',
      '--prefix',
      prefix,
      '--channel',
      'conda-forge',
      'nodejs=22',
    ]);
  return join(prefix, 'bin', 'node');
}

function rows() {
  for (const [name, args] of Object.entries(RECIPES))
    if (!existsSync(FILES[name])) execFileSync('ffmpeg', ['-v', 'error', ...args, FILES[name]]);
  const script = (name, ...args) => [
    name === 'node-av' ? nodeForPeer() : process.execPath,
    join(__dirname, `${name}.js`),
    ...args,
  ];
  const row = (title, work, target, rounds = 5) => ({
    title,
    unit: 'ms',
    rounds: Math.min(rounds, Number(process.env.ROUNDS ?? rounds)),
    contestants: Object.fromEntries(
      ['ours', 'node-av', 'ffmpeg'].map((name) => [name, script(name, ...work.split(' '))]),
    ),
    target: { against: ['node-av', 'ffmpeg'], ...target },
  });
  return [
    row('All frames as 640×360 RGB', 'frames', { most: 0.75, rssMb: 180 }),
    {
      title: 'The same, of a clip ten times as long',
      unit: 'ms',
      rounds: 1,
      contestants: { ours: script('ours', 'frames', 'long'), short: script('ours', 'frames') },
      target: { against: 'short', most: 11, rssMb: 180 },
    },
    row('One frame a second as 640×360 RGB', 'sampled', { most: 0.65 }),
    row('Speech as 16 kHz mono floats', 'speech', { most: 0.85 }),
    row('`discover`, for each file', 'discover', { most: 0.5 }),
    row('Ten exact thumbnails', 'thumbnails', { most: 0.6 }),
    row('A thumbnail from the end of an hour of MPEG-TS', 'thumbnails broadcast', { most: 1 }),
    row('Transcode to 720p H.264', 'transcode', { most: 1 }, 3),
    row('Copy from MP4 into MOV', 'copy', { most: 0.7 }),
  ];
}

module.exports = { name: 'media', rows };
