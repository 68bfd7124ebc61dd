// Compiled, never run. All of this compiled when only core, base and good had types, and must go on to.
import {
  AppSink,
  GstObject,
  launch,
  make,
  type Element,
  type Pad,
  type Value,
  type ValueInput,
} from 'gst-node';

declare const text: string;
declare const value: Value;
declare const settings: Record<string, ValueInput>;

// Elements of the other plugin sets take anything
let encoder = make('x264enc', { tune: text, 'of-a-patched-build': 1 }).set('tune', text);
encoder = make(text, settings);
export const tune = encoder.get('tune') as string;
export const bitrate = launch('x264enc name=e').element('e').get('bitrate') as bigint;
make('textoverlay').set({ halignment: text }).set(settings);
make('fakevideodec').on('anything', (pad: Pad) => pad);

// What get() gives has not grown with the nicks of later versions
export const sync: 'always' | 'initial' | 'rtp-info' = make('rtpbin').get('rtcp-sync');

// An element that is asked for by name is as good as any Element
let last = launch(text).element('first');
for (const next of [make('queue'), make('appsink'), make('appsrc'), make('bin'), encoder])
  last = next;
last.link((last = make('playbin')));
export const some = [launch(text).element('a')].concat([] as Element[]);
const found = launch(text).element('out');
if (found instanceof AppSink) void found.pull();
else found.set('sync', false);
export const sink = launch(text).element('out') as AppSink;

// webrtcbin and its objects take any name, and a value of a wide type
const webrtc = make('webrtcbin', { 'bundle-policy': text, 'of-a-later-version': 1 });
make('webrtcbin', settings).set(settings).set({ 'ice-transport-policy': text, other: 1 });
webrtc.set('bundle-policy', text).set('latency', value).set('other', 1).set(text, value);
webrtc.set('bundle-policy', 'max-bundle').set('bundle-policy', 3).set('stun-server', 'stun://a');
export const values: Value[] = [
  webrtc.get('other'),
  webrtc.get('local-description'),
  webrtc.get('ice-agent'),
  webrtc.get('signaling-state'),
  webrtc.action('other', 1, text),
  webrtc.action('get-transceivers'),
];
webrtc.on('other', (first, second) => [first, second]).once('notify::other', () => {});
webrtc.on('on-ice-candidate', (index: Value, candidate: Value) => [index, candidate]);
webrtc.on('on-data-channel', (channel: GstObject) => channel.on('other', () => {}));
const transceiver = webrtc.action('add-transceiver', text, 'application/x-rtp');
if (transceiver instanceof GstObject) transceiver.set('direction', text).set({ 'fec-type': text });
webrtc.pad('sink_0').set('other', 1).get('direction');
export const plain: Element = webrtc;

// A library can write declarations for what it exports, which needs a name for each type
export const inferred = [launch(text).element('a'), make('x264enc')] as const;
export const peer = make('webrtcbin');
export const peerPad = peer.pad('sink_0');
export const byName = <Name extends string>(name: Name) => launch(text).element(name);
byName('a').set('any', 1);
