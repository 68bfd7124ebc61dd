// Tries a curve on each number, boolean and enum of each raw filter and source, and of their
// children. Prints the name of each before it is tried, so that a crash or a hang has one.
//
// Arguments: a picture file, and `per-buffer` for the properties that are not controllable.
const { createHash } = require('node:crypto');
const { factories, launch } = require('gst-node');
const { automate } = require('gst-node/controller');
const { quote } = require('gst-node/launch');

const [picture, kind] = process.argv.slice(2);
const perBuffer = kind === 'per-buffer';

// Each lasts a second, and has overtones, two channels, colour or motion for a filter to work on.
const INPUTS = {
  'audio/x-raw': `audiotestsrc wave=saw freq=210 volume=0.5 num-buffers=20 samplesperbuffer=800
    ! audio/x-raw,format=F32LE,rate=16000,channels=1
    ! audioconvert mix-matrix="<<(float)1.0>,<(float)-0.4>>" ! audio/x-raw,channels=2,channel-mask=(bitmask)3
    ! audioconvert dithering=none ! audioresample`,
  'video/x-raw': `videotestsrc horizontal-speed=3 num-buffers=10
    ! video/x-raw,format=AYUV,width=96,height=64,framerate=10/1 ! videoconvert`,
};

/** These use a device, a screen or the network, or cannot be judged by their output. */
const LEFT_OUT =
  /^(alsa|pulse|oss|jack|openal|v4l2|ximage|rfb|dc1394|decklink|auto|gl|vulkan|wpe|pipewire|inter|sdl|libcamera|wrappercamera|uvc|avtp|qml|openni|audiolatency|avwait|cacatv|netsim|subtitleoverlay)/;

const PLACED = 'auto-resize=false halignment=position valignment=absolute';

/** Without these, some properties would have nothing to work on. */
const SETTINGS = {
  alpha: 'method=custom target-r=40 target-g=200 target-b=40 angle=60',
  audiochebband: 'lower-frequency=500 upper-frequency=2000',
  audiocheblimit: 'cutoff=1000',
  audiodynamic: 'threshold=0.1 ratio=0.5',
  audioecho: 'delay=10000000 intensity=0.5',
  // On floats it gives silence.
  audioinvert: '! audio/x-raw,format=S16LE',
  audiowsincband: 'lower-frequency=500 upper-frequency=2000 low-latency=true',
  audiowsinclimit: 'cutoff=1000 low-latency=true',
  clockoverlay: `time-format=noon ${PLACED}`,
  'equalizer-nbands': 'num-bands=3 band1::gain=3',
  gdkpixbufoverlay: `location=${quote(picture)}`,
  shapewipe: `position=0.5 videotestsrc num-buffers=1 ! video/x-raw,format=GRAY8,width=96,height=64,framerate=0/1 ! e.mask_sink e.`,
  smptealpha: 'position=0.5',
  textoverlay: `text=gst ${PLACED}`,
  timeoverlay: PLACED,
  videobox: 'top=-4',
};

function* subjects() {
  const makers = Object.keys(INPUTS).flatMap((produces) => factories({ produces }));
  for (const [media, input] of Object.entries(INPUTS)) {
    const takers = new Set(factories({ accepts: media }).map(({ name }) => name));
    for (const { name, classes } of new Map(makers.map((one) => [one.name, one])).values()) {
      if (LEFT_OUT.test(name)) continue;
      const element = `${name} name=e ${SETTINGS[name] ?? ''}`;
      const medium = media.startsWith('audio') ? 'Audio' : 'Video';
      if (takers.has(name)) yield [name, `${input} ! ${element}`];
      else if (classes.includes('Source') && classes.includes(medium))
        yield [name, `${element} num-buffers=40`];
    }
  }
}

const open = (description) => launch(`${description} ! appsink name=out sync=false`);

/** A digest of the bytes, caps and times that come out, or undefined if it does not run. */
async function render(description, before = () => {}, after = () => {}) {
  const pipeline = open(description);
  const hash = createHash('sha1');
  let count = 0;
  const read = async () => {
    for await (const { data, caps, pts } of pipeline.element('out')) {
      hash.update(data).update(`${caps} ${pts}`);
      if (++count === 200) return pipeline.stop();
    }
  };
  try {
    before(pipeline.element('e'));
    const results = await Promise.allSettled([
      pipeline.run({ stallTimeoutMs: perBuffer ? 1000 : 20_000 }),
      read(),
    ]);
    after(pipeline.element('e'));
    if (count > 0 && results.every(({ status }) => status === 'fulfilled'))
      return hash.digest('hex');
  } finally {
    await pipeline.close();
  }
}

/** Values that a user might try, the likeliest first. */
function valuesFor({ type, choices, min, max, initial }) {
  if (typeof initial === 'boolean') return [!initial];
  if (choices) return choices.filter((nick) => nick !== initial).slice(0, 4);
  const [from, low, high] = [initial, min, max].map(Number);
  const guesses = high - low <= 1000 ? [0.25, 0.75].map((part) => low + (high - low) * part) : [];
  const all = [...guesses, from * 2, from / 2, from + 8, from - 8, 1e8].map((value) =>
    /float|double/.test(type) ? value : Math.round(value),
  );
  const limit = /64/.test(type) ? 1e9 : Math.max(1000, Math.abs(from) * 2);
  return [...new Set(all)].filter(
    (v) => v !== from && v >= low && v <= high && Math.abs(v) <= limit,
  );
}

/**
 * Whether both digests come out again, ten times in turn. Two equal runs prove little, since some
 * elements vary only now and then: goom2k1 seeds its random numbers with an address.
 */
async function isRepeatable(description, change, plain, changed) {
  for (let round = 0; round < 10; round++) {
    if ((await render(description, change)) !== changed) return false;
    if ((await render(description)) !== plain) return false;
  }
  return true;
}

/** `plain` is the output with no change, or null if that differs from run to run. */
async function outcomeOf(description, plain, property) {
  const { path, min, max } = property;
  // Some start outside their own range.
  const initial =
    [min, max].find((bound, at) => (at ? property.initial > bound : property.initial < bound)) ??
    property.initial;
  for (const value of valuesFor(property)) {
    const curve = (element) => automate(element, path, [[0, initial], [0.3, value]], { perBuffer }); // prettier-ignore
    const ends = [];
    const note = (element) => ends.push(element.get(path));
    let followed;
    try {
      followed = await render(description, curve, note);
    } catch (error) {
      if (/cannot be automated/.test(error.message)) return 'refused';
      throw error;
    }
    const change = (element) => element.set(path, value);
    const set = await render(description, change, note);
    if (set === undefined || set === plain) continue;
    if (followed === undefined) return 'fails';
    if (plain !== null) {
      if (followed !== plain) return 'followed';
      if (await isRepeatable(description, change, plain, set)) return 'ignored';
    }
    // Where the output says nothing, the property itself must have got there.
    return ends[0] === ends[1] ? 'set' : 'ignored';
  }
  return 'no effect';
}

async function propertiesIn(description) {
  const pipeline = open(description);
  const element = pipeline.element('e');
  const own = (prefix, object) =>
    object.properties().map((info) => ({ ...info, path: prefix + info.name }));
  const pad = element.pads.find(({ name }) => name === 'sink_0');
  const hasBands = /^equalizer/.test(element.factory);
  const band = ['gain', 'freq', 'bandwidth'].map((name) => ({
    path: `band1::${name}`,
    ...{ type: 'gdouble', readable: true, writable: true, controllable: true },
    ...(name === 'gain' ? { min: -24, max: 12 } : { min: 0, max: 100_000 }),
  }));
  const properties = [
    ...own('', element),
    ...(pad ? own('sink_0::', pad) : []),
    ...(hasBands ? band : []),
  ]
    .filter((info) => info.readable && info.writable && !info.deprecated)
    .filter(
      (info) =>
        info.controllable !== perBuffer &&
        (info.choices || info.type === 'gboolean' || info.max !== undefined),
    )
    .flatMap((info) => {
      // Not every element lets its pads be reached by a path.
      try {
        return { ...info, initial: element.get(info.path) };
      } catch {
        return [];
      }
    })
    .filter(({ initial }) => typeof initial !== 'object');
  await pipeline.close();
  return properties;
}

async function sweep(factory, description) {
  const properties = await propertiesIn(description).catch(() => []);
  if (properties.length === 0) return;
  const [first, second] = [await render(description), await render(description)];
  for (const property of properties) {
    process.stdout.write(`${factory}.${property.path}: `);
    const plain = first === second ? first : null;
    console.log(first ? await outcomeOf(description, plain, property) : 'does not run');
  }
}

(async () => {
  for (const [factory, description] of subjects()) await sweep(factory, description);
})();
