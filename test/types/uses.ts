// Compiled, never run. Each line under a @ts-expect-error is a mistake that must be caught.
import {
  AppSink,
  Bin,
  Element,
  launch,
  make,
  Pad,
  Pipeline,
  type Sample,
  type Value,
} from 'gst-node';
import {
  BaseTransform,
  ByteReader,
  ByteWriter,
  layout,
  PushSrc,
  registerElement,
  type ElementTypes,
} from 'gst-node/base';
import { automate, lfo, plot, propertyModel, type RangeModel } from 'gst-node/controller';
import { action, choice, compile, hide, optional, regex, repeat0, seq } from 'gst-node/peg';

/** Compiles only if the argument has exactly the type given. */
declare function exactly<T>(): <U>(
  value: U,
  ...proof: [T, U] extends [U, T] ? [] : [never]
) => void;
declare const text: string;

// Properties
const volume = make('volume', { volume: 0.5, name: 'v' }).set({ mute: true }).set('volume', 2);
exactly<number>()(volume.get('volume'));
exactly<bigint>()(make('queue', { 'max-size-time': 5 }).get('max-size-time'));
make('audiotestsrc', { wave: 'saw' }).set('wave', 2);
make('playbin', {
  flags: ['audio'],
  'audio-sink': make('fakesink'),
  uri: new URL('file:///a'),
}).run();
make('capsfilter', { caps: 'a/b' }).get('caps')?.isFixed.valueOf();
make('compositor')
  .set('sink_0::alpha', 1)
  .set({ 'sink_0::xpos': 1 })
  .pad('sink_0')
  .set({ alpha: 1 });
exactly<Sample | null>()(make('fakesink').get('last-sample'));
// @ts-expect-error a string is no number
make('volume').set({ volume: 'x' });
// @ts-expect-error nor here
volume.set('volume', 'x');
// @ts-expect-error no such property
volume.set({ volme: 1 });
// @ts-expect-error nor here
volume.get('volme');
// @ts-expect-error no such nick
make('audiotestsrc', { wave: 'sqare' });
// @ts-expect-error no such flag
make('playbin').set('flags', ['sound']);
// @ts-expect-error read-only
make('queue').set('current-level-bytes', 1);
// @ts-expect-error read-only too
make('queue').set({ 'current-level-bytes': 1 });
// @ts-expect-error no such property of the pad
make('compositor').pad('sink_0').set({ alhpa: 1 });

// Signals
make('decodebin').on('pad-added', (pad) => exactly<Pad>()(pad));
make('splitmuxsink').on('format-location', async (index) => `${index.toFixed()}.mov`);
volume.on('notify::mute', (value) => exactly<boolean>()(value));
exactly<Sample | null>()(make('appsink').action('try-pull-sample', 0));
// @ts-expect-error no such signal
volume.on('handoff', () => {});
// @ts-expect-error a location is a string
make('splitmuxsink').on('format-location', () => 7);
// @ts-expect-error a port is a number
make('multiudpsink').action('add', 'host', 'port');

// Elements named in a description
const pipeline = launch(`
  filesrc name=in location="a name=v b" ! decodebin!volume name=v
    ! audio/x-raw, rate=8000, name=field ! ( name=b queue ) ! appsink sync=false name="out"`);
pipeline.element('out') satisfies AppSink;
pipeline.element('b') satisfies Bin;
pipeline.element('in').set({ location: 'a' });
exactly<number>()(pipeline.element('v').get('volume'));
launch(`filesrc location=${text} ! appsink name=out`).element('out').pull();
Bin.parse('queue ! appsrc name=in').element('in').end();
pipeline.element('other', 'appsrc').end();
// @ts-expect-error a volume has no location
pipeline.element('v').set({ location: 'a' });

// What is not known is loose, never an error
exactly<Element>()(pipeline.element('field'));
exactly<Element>()(pipeline.element(text));
exactly<Element>()(launch(text).element('v'));
exactly<Element>()(launch('mystery name=v').element('v'));
exactly<Element>()(launch('volume name=v ( queue name=v )').element('v'));
exactly<Element>()(launch("textoverlay text='a queue name=v'").element('v'));
exactly<Element>()(launch('filesrc location=a\\ queue name=v').element('v'));
exactly<Value>()(make(text, { any: 1 }).set({ thing: 2 }).get('else'));
make('mystery')
  .on('any', (pad: Pad, count: number) => [pad, count])
  .action('any', 1);
volume.set(text, 1).get(text);

void launch('videotestsrc ! ' + 'appsink name=out')
  .element('out')
  .pull()
  .then((sample) => exactly<Sample | null>()(sample));
void launch(text).element('in').push(Buffer.alloc(1));
void launch(text).element('bin').element('out').samples().next();
// @ts-expect-error no element has this
launch(text).element('out').pul();
// @ts-expect-error a volume is known to be no appsink
pipeline.element('v').pull();

// What later versions add
make('appsink', { 'max-bytes': 1 }).get('max-bytes');
make('rawvideoparse', { format: 'a422' }).set('format', 'a422');
// @ts-expect-error no version has this nick
make('rawvideoparse').set('format', 'a423');

// A typed element is an element
const elements: Element[] = [volume, make('appsink'), pipeline.element('b')];
const plain: Pipeline = pipeline;
plain
  .add(...elements, volume)
  .element('x')
  .link(volume)
  .set('volume', 1);

// Automation
const fade = automate(volume, 'volume', [
  [0, 0],
  [2n, 1],
]);
exactly<number | null>()(fade.rampTo(0, 1).valueAt(1));
const waves = automate(make('audiotestsrc'), 'wave', [[0, 'saw']]);
const isSaw: boolean = waves.valueAt(0) === 'saw';
automate(make('compositor').pad('sink_1'), 'xpos', lfo({ min: 0, max: 320 }));
automate(make('videotestsrc'), 'foreground-color', (t) => (t < 1 ? '#ff0000' : 0), { duration: 2 });
automate(make(text), 'anything', [[0, isSaw]]);
plot([fade, waves]);
const slider: RangeModel = propertyModel(volume, 'volume');
exactly<boolean>()(propertyModel(volume, 'mute').value);
// @ts-expect-error not controllable
automate(volume, 'qos', [[0, true]]);
// @ts-expect-error no such nick
waves.setAt(slider.value, 'sawtooth');
// @ts-expect-error a volume is a number
automate(volume, 'volume', [[0, '#ff0000']]);
const nap = automate(make('identity'), 'sleep-time', [[0, 8]], { perBuffer: true });
exactly<number | null>()(nap.valueAt(0));
const logos = automate(make('gdkpixbufoverlay'), 'location', [[0, 'a.png']], { perBuffer: true });
exactly<string | null>()(logos.setAt(1, 'b.png').valueAt(0));
automate(volume, 'qos', [[0, true]], { perBuffer: true });
automate(make('compositor'), 'sink_0::alpha', lfo({ min: 0, max: 1 }));
// @ts-expect-error it is a number
nap.setAt(1, 'long');
// @ts-expect-error read-only
automate(make('queue'), 'current-level-time', [], { perBuffer: true });
// @ts-expect-error a boolean has no LFO
automate(volume, 'mute', lfo({ min: 0, max: 1 }));

// Bytes
const header = layout({ size: 'uint32be', pts: 'uint64be' });
const reader = new ByteReader(new ByteWriter().write(header, { size: 1, pts: 2 }).toBuffer());
exactly<{ size: number; pts: bigint }>()(reader.read(header));
exactly<Int16Array>()(reader.getArray('int16le', 2));
exactly<bigint>()(reader.peekInt64LE());
// @ts-expect-error a field is missing
new ByteWriter().write(header, { size: 1 });
// @ts-expect-error an order is needed
layout({ size: 'uint32' });

// Elements of one's own
class Gain extends BaseTransform<typeof Gain.properties> {
  static caps = 'audio/x-raw,format=F32LE';
  static properties = {
    gain: { type: 'double', min: 0, max: 4, default: 1, controllable: true },
    mode: { type: 'enum', choices: ['soft', 'hard'] },
  } as const;

  transformInPlace(sample: Sample) {
    sample.data[0] = this.get('gain') * 2;
  }
}
class Counter extends PushSrc {
  async *create() {
    yield { data: Buffer.alloc(Number(this.get('blocksize'))), pts: 0 };
  }
}
declare module 'gst-node' {
  interface Elements {
    gain: ElementTypes<Gain>;
  }
}
registerElement('gain', Gain);
registerElement('counter', Counter);
exactly<'soft' | 'hard'>()(launch('gain name=g').element('g').get('mode'));
automate(new Gain().set({ gain: 2, qos: true }), 'gain', [[0, 1]]);
// @ts-expect-error a gain is a number
make('gain', { gain: 'x' });
// @ts-expect-error not controllable
automate(new Gain(), 'mode');

// Results of parsers
const pair = seq(action(regex(/\d+/), Number), hide(','), optional(choice('a', 'b')), repeat0('!'));
exactly<[number, 'a' | 'b' | null, '!'[]]>()(compile(pair).parse(text));

export async function webRtc() {
  const webrtc = launch('webrtcbin name=w').element('w');
  const { offer } = await webrtc.action('create-offer', null);
  const sdp: string = offer.sdp;
  await webrtc.action('set-local-description', { type: 'offer', sdp });
  webrtc.on('icecandidate', (candidate) => webrtc.action('add-ice-candidate', candidate));
  webrtc.on('on-ice-candidate', (index, text) => webrtc.action('add-ice-candidate', index, text));
  webrtc.action('add-transceiver', 'recvonly', 'application/x-rtp').set('do-nack', true);
  const channel = webrtc.action('create-data-channel', 'chat', { ordered: false });
  channel.on('on-message-data', (data) => channel.action('send-data', data.subarray(1)));
  const stats = Object.values(await webrtc.action('get-stats'));
  stats.filter(({ fields }) => fields.type === 'inbound-rtp');
  // @ts-expect-error an answer has no offer
  void (await webrtc.action('create-answer')).offer;
  // @ts-expect-error a description has a type
  void webrtc.action('set-remote-description', sdp);
  // @ts-expect-error a number is no text
  channel.action('send-string', 1);
  // @ts-expect-error no such policy
  webrtc.set('bundle-policy', 'max');
  const reply = make('rtspsrc').action('get-parameter', 'volume', null);
  await reply.then((fields) => fields.body);
}
