// Compiled, never run. Each line under a @ts-expect-error is a mistake that must be caught.
import { Bin, duplex, launch, make, type Params } from 'gst-node';
import { bind } from 'gst-node/launch';

declare const text: string;
declare const any: Params;
declare const settings: { in: string; unrelated: number };

launch('filesrc location=$in ! fakesink', { in: text });
launch('filesrc location=$in ! fakesink', settings);
launch('playbin audio-sink=$sink', { sink: make('fakesink') });
launch('queue', {});
// @ts-expect-error misspelt
launch('filesrc location=$in ! fakesink', { input: text });
// @ts-expect-error one too many
launch('filesrc location=$in ! fakesink', { in: text, out: text });
// @ts-expect-error one is missing
launch('filesrc location=$in ! filesink location=$out', { in: text });
// @ts-expect-error all are missing
launch('filesrc location=$in ! fakesink');
// @ts-expect-error it has none
launch('fakesrc ! fakesink', { in: text });
// @ts-expect-error undefined counts as missing
launch('filesrc location=$in', { in: undefined });
// @ts-expect-error a parameter is a whole value
launch('filesrc location=$folder/in.mp4', { folder: text });
// @ts-expect-error misspelt
Bin.parse('volume volume=$gain', { gian: 1 });
// @ts-expect-error missing
duplex('volume volume=$gain');
// @ts-expect-error misspelt
bind('volume volume=$gain', { gian: 1 });

// @ts-expect-error misspelt, beside interpolated text
launch(`fakesrc num-buffers=${text.length} ! filesink location=$out`, { otu: text });

// The compiler cannot follow these, so they take any parameters
launch(text);
launch(text, any);
launch(`volume volume=$${text} name=$n${text}`, any);
export const wrapper = <Text extends string>(description: Text) => launch<string>(description, any);
launch(`${text} ! filesink location=$out`, { in: text, out: text });
launch("textoverlay text='a' font-desc=$font", any);
