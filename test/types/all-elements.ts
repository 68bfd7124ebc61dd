// Compiled, never run. Each line under a @ts-expect-error is a mistake that must be caught.
import 'gst-node/all-elements';
import { launch, make, type Bin } from 'gst-node';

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
// @ts-expect-error any string is no flag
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

// What is still not known is loose
make('nvh264enc', { any: text }).set('thing', 1);
