// The pipelines that random.js drives, and the deliberately slow elements in them.
const { setTimeout: sleep } = require('node:timers/promises');
const { BaseSink, BaseTransform, PushSrc, registerElement } = require('gst-node/base');

/** A linear congruential generator, whose high bits are good enough here. */
function createRandom(seed) {
  let state = Math.imul(seed, 0x9e3779b1);
  const next = () => (state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32;
  const below = (count) => Math.floor(next() * count);
  const chance = (share) => next() < share;
  return {
    below,
    chance,
    pick: (items) => items[below(items.length)],
    /** Gives `value`, mostly at once or soon, but now and then later than a call from JS would wait. */
    dawdle(value) {
      if (chance(0.6)) return value;
      return chance(0.7) ? Promise.resolve(value) : sleep(chance(0.02) ? 300 : below(8), value);
    },
  };
}

const { dawdle } = createRandom(1);

/** Registers an element whose `methods` return their results after a random delay. */
function register(name, Base, methods) {
  const Class = class extends Base {};
  for (const [method, result] of Object.entries({ start() {}, stop() {}, event() {}, ...methods }))
    Class.prototype[method] = (...args) => dawdle(result(...args));
  registerElement(name, Class);
}

register('sluggish', BaseTransform, { transformInPlace() {}, setCaps() {} });
register('sluggishsink', BaseSink, { render() {}, preroll() {} });
register('sluggishsrc', PushSrc, {
  create: () => Buffer.alloc(64),
  isSeekable: () => true,
  doSeek() {},
});

const RAW = 'audio/x-raw,format=F32LE,rate=8000,channels=1,layout=interleaved';
const TONE = `audiotestsrc samplesperbuffer=160`;
const OUT = 'appsink name=out max-buffers=4';

/** Each has a tee `t` and an identity `gate`. */
const DESCRIPTIONS = [
  `${TONE} ! ${RAW} ! audiowsinclimit name=filter ! identity name=gate ! volume name=v ! tee name=t ! queue ! ${OUT}`,
  `${TONE} is-live=true ! volume name=v ! sluggish ! tee name=t ! queue ! identity name=gate ! sluggishsink`,
  `${TONE} num-buffers=30 ! audiomixer name=mix ! identity name=gate ! tee name=t ! queue ! sluggish ! fakesink
   ${TONE} num-buffers=20 ! sluggish ! volume name=v ! mix.`,
  `appsrc name=in caps=${RAW} max-bytes=4000 ! identity name=gate ! sluggish ! tee name=t ! queue max-size-buffers=3 ! ${OUT} sync=false`,
  `sluggishsrc ! queue max-size-buffers=2 ! identity name=gate ! tee name=t ! queue ! sluggishsink sync=false`,
  `filesrc location=$clip ! decodebin name=d ! video/x-raw ! queue ! sluggish ! ${OUT} sync=false
   d. ! audio/x-raw ! queue ! volume name=v ! identity name=gate ! tee name=t ! queue ! fakesink sync=true`,
  `${TONE} ! identity name=gate ! tee name=t ! queue max-size-buffers=3 ! fakesink sync=true
   t. ! queue ! sluggishsink sync=false  ${TONE} ! volume name=v ! fakesink sync=false`,
];

const CAMERA =
  'videotestsrc is-live=true ! video/x-raw,format=I420,width=32,height=32,framerate=50/1';
const TEE = 'identity name=gate ! tee name=t';
const FILE = 'filesink location=$file';

/** These pipelines also have a muxer. `first` is the element that feeds its first track. */
const RECORDERS = [
  `${CAMERA} ! ${TEE} ! queue ! x264enc threads=1 rc-lookahead=3 speed-preset=ultrafast ! h264parse name=first ! mp4mux ! ${FILE}`,
  `${CAMERA} ! jpegenc ! sluggish ! ${TEE} ! queue name=first ! qtmux name=mux ! ${FILE}
   ${TONE} is-live=true ! audio/x-raw,format=S16LE,rate=8000 ! volume name=v ! queue ! mux.`,
  `filesrc location=$clip ! matroskademux name=d d.video_0 ! queue ! ${TEE} ! queue name=first ! webmmux name=mux ! ${FILE}
   d.audio_0 ! queue ! mux.audio_0  t. ! queue max-size-buffers=2 ! fakesink sync=true`,
  `filesrc location=$clip ! decodebin name=d ! video/x-raw ! ${TEE} ! queue ! jpegenc name=first ! qtmux ! ${FILE}
   t. ! queue max-size-buffers=2 ! fakesink sync=true`,
];

const UNTOUCHED = `${TONE} num-buffers=40 wave=saw ! ${RAW}`;

module.exports = { DESCRIPTIONS, RECORDERS, UNTOUCHED, createRandom };
