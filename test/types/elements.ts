// Compiled, never run. Each line under a @ts-expect-error is a mistake that must be caught.
import { launch, make, type Bin, type Element, type Pad } from 'gst-node';

declare const text: string;

const pipeline = launch(`videotestsrc ! textoverlay name=t ! x264enc name=e ! h264parse name=p
  ! mpegtsmux name=m ! srtsink name=out`);
pipeline.element('t').set({ text, halignment: 'left' });
pipeline.element('e').set({ tune: ['zerolatency'], 'speed-preset': 'fast' });
pipeline.element('p').get('config-interval').toFixed();
pipeline.element('m').set('alignment', 7);
pipeline.element('out').on('caller-added', () => {});
make('avdec_h264', { 'max-threads': 2 });
make('glimagesink') satisfies Bin;
make('alsasink').get('device')?.trim();
make('nicesrc', { stream: 1 });
// @ts-expect-error no such flag
make('x264enc', { tune: 'zerolatancy' });
// @ts-expect-error the first of two flags is misspelt
make('x264enc', { tune: 'zerolatancy+fastdecode' });
// @ts-expect-error a string could be anything
make('x264enc', { tune: text });
// @ts-expect-error no such property
pipeline.element('p').set('config-intervall', 1);
// @ts-expect-error no such signal
pipeline.element('m').on('handoff', () => {});

// What later versions add: an element, a property, a nick and a signal
make('unixfdsink').get('socket-path')?.trim();
make('waylandsink', { 'drm-device': text });
make('rtpbin').get('rtcp-sync') satisfies 'always' | 'initial' | 'rtp-info' | 'never' | 'ntp';
make('uridecodebin3').set('instant-uri', true);
make('webrtcbin').action('close');
// @ts-expect-error get() may give a nick of a later version
make('rtpbin').get('rtcp-sync') satisfies 'always' | 'initial' | 'rtp-info';

// A choice of elements has the properties that all of them have
declare const isFast: boolean;
const either = make(isFast ? 'x264enc' : 'openh264enc', { bitrate: 1 }).set('bitrate', 2);
either.get('bitrate').toFixed();
make(isFast ? 'x264enc' : 'nvh264enc').set('any', 1);
launch(isFast ? 'filesink name=s' : 'fakesink name=s')
  .element('s')
  .set({ sync: false });
// @ts-expect-error only one of them has it
either.set('speed-preset', 'fast');

// webrtcbin and its objects
const webrtc = make('webrtcbin', { name: 'peer', 'bundle-policy': 'max-bundle' });
webrtc.on('notify::connection-state', (state) => state === 'connected');
webrtc.pad('sink_0').on('linked', (peer: Pad) => peer.name);
// @ts-expect-error no such property
make('webrtcbin', { 'stun-sever': text });
// @ts-expect-error no such property
webrtc.set('stun-sever', text);
// @ts-expect-error no such property
webrtc.get('conection-state');
// @ts-expect-error it is read-only
webrtc.set({ 'connection-state': 'new' });
// @ts-expect-error a latency is a number
webrtc.set({ latency: text });
// @ts-expect-error no such signal
webrtc.on('on-ice-canidate', () => {});
// @ts-expect-error no such action
webrtc.action('create-ofer');
// @ts-expect-error no such direction
webrtc.action('add-transceiver', 'recieveonly');
// @ts-expect-error no such signal of a channel
webrtc.action('create-data-channel', 'chat').on('on-mesage-string', () => {});

// An element that is asked for by name can be replaced by any other
let last = launch(text).element('first');
for (const next of [make('queue'), make('appsink'), make('bin'), webrtc]) last = next;
last satisfies Element;

// A library can write declarations for what it exports, which needs a name for each type
export const inferred = [launch(text).element('a'), make('x264enc'), webrtc, webrtc.pad('sink_0')];
export const byName = <Name extends string>(name: Name) => launch(text).element(name);

// An element that is not known takes any name
make('nvh264enc', { any: text }).set('thing', 1);
