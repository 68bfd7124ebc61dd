// Computes colour bars in each colour system, and reads them back from decoded pixels.
const { execFileSync } = require('node:child_process');
const { writeFileSync } = require('node:fs');

/** R'G'B' of BT.709. All are dark enough for a tone map to leave them as they are. */
const BARS = [
  [170, 170, 170],
  [170, 170, 40],
  [40, 170, 170],
  [40, 170, 40],
  [170, 40, 170],
  [170, 40, 40],
  [40, 40, 170],
  [175, 125, 100],
  [20, 20, 20],
  [0, 0, 0],
];

const WEIGHTS = { smpte170m: [0.299, 0.114], bt709: [0.2126, 0.0722], bt2020nc: [0.2627, 0.0593] };
/** ITU-R BT.2087. */
const TO_BT2020 = [
  [0.6274, 0.3293, 0.0433],
  [0.0691, 0.9195, 0.0114],
  [0.0164, 0.088, 0.8956],
];

const dot = (one, other) => one.reduce((sum, value, at) => sum + value * other[at], 0);

/** From light in cd/m² to a signal, by ITU-R BT.2100. */
const SIGNALS = {
  'bt2020-10': (nits) => nits.map((light) => (light / 203) ** (1 / 2.4)),
  smpte2084: (nits) =>
    nits
      .map((light) => (light / 10_000) ** 0.1593017578125)
      .map((power) => ((0.8359375 + 18.8515625 * power) / (1 + 18.6875 * power)) ** 78.84375),
  'arib-std-b67'(nits) {
    const gain = (dot(nits, [0.2627, 0.678, 0.0593]) / 1000) ** (0.2 / 1.2) || 1;
    return nits
      .map((light) => light / 1000 / gain)
      .map((scene) =>
        scene <= 1 / 12
          ? Math.sqrt(3 * scene)
          : 0.17883277 * Math.log(12 * scene - 0.28466892) + 0.55991073,
      );
  },
};

const sdr = (name) => ({ matrix: name, primaries: name, transfer: name, range: 'tv', bits: 8 });
const wide = (transfer) => ({
  matrix: 'bt2020nc',
  primaries: 'bt2020',
  transfer,
  range: 'tv',
  bits: 10,
});

const SYSTEMS = {
  'BT.601': sdr('smpte170m'),
  'BT.709': sdr('bt709'),
  'full range': { ...sdr('bt709'), range: 'pc' },
  HLG: wide('arib-std-b67'),
  PQ: wide('smpte2084'),
  'BT.2020': wide('bt2020-10'),
};

/** The Y'CbCr code values of a colour. A level over 255 is brighter than diffuse white. */
function codesOf(color, { matrix, transfer, range, bits }) {
  const nits = color.map((level) => 203 * (level / 255) ** 2.4);
  const signal =
    SIGNALS[transfer]?.(TO_BT2020.map((row) => dot(row, nits))) ??
    color.map((level) => level / 255);
  const [red, blue] = WEIGHTS[matrix];
  const luma = dot(signal, [red, 1 - red - blue, blue]);
  const chromas = [(signal[2] - luma) / (2 - 2 * blue), (signal[0] - luma) / (2 - 2 * red)];
  const codes =
    range === 'pc'
      ? [255 * luma, ...chromas.map((chroma) => 128 + 255 * chroma)]
      : [16 + 219 * luma, ...chromas.map((chroma) => 128 + 224 * chroma)];
  return codes.map((code) => Math.round(code * 2 ** (bits - 8)));
}

/** Writes vertical bars losslessly. `more` are ffmpeg's arguments for anything else. */
function writeBars(
  path,
  system,
  { colors = BARS, bar = 16, height = 32, subsampling = 420, more = '' } = {},
) {
  const { matrix, primaries, transfer, range, bits } = SYSTEMS[system];
  const codes = colors.map((color) => codesOf(color, SYSTEMS[system]));
  const planes = [0, 1, 2].flatMap((plane) => {
    const step = plane > 0 && subsampling === 420 ? 2 : 1;
    const row = codes.flatMap((one) => Array(bar / step).fill(one[plane]));
    return Array(height / step)
      .fill(row)
      .flat();
  });
  writeFileSync(`${path}.yuv`, (bits > 8 ? Uint16Array : Uint8Array).from(planes));
  const tags = `-colorspace ${matrix} -color_primaries ${primaries} -color_trc ${transfer} -color_range ${range}`;
  const raw = `-f rawvideo -pix_fmt yuv${subsampling}p${bits > 8 ? '10le' : ''} -s ${bar * colors.length}x${height} ${tags}`;
  const args = `-v error -y -stream_loop -1 ${raw} -i ${path}.yuv ${more || '-frames:v 12 -c:v ffv1'} ${tags} ${path}`;
  execFileSync('ffmpeg', args.split(' '));
  return path;
}

/** The colour in the middle of each bar, read from RGB pixels. */
const barsIn = (rgb, width, height, count = BARS.length) =>
  Array.from({ length: count }, (_, bar) => {
    const at = 3 * ((height >> 1) * width + Math.floor(((bar + 0.5) * width) / count));
    return Array.from(rgb.subarray(at, at + 3));
  });

module.exports = { BARS, SYSTEMS, barsIn, writeBars };
