import { messageOf } from '../../common/errors';
import { maskPasswords } from '../../common/mask';
import { discover, toSeconds, type MediaInfo, type StreamInfo } from '../../index';
import { command, JSON_OPTION, UsageError } from '../command';
import { columns, complain, harmless, print, toJson, toText } from '../terminal';

function describeStream(stream: StreamInfo): string {
  const facts = [stream.codec ?? stream.caps?.name ?? 'unknown'];
  if (stream.type === 'audio') facts.push(`${stream.rate} Hz`, `${stream.channels} ch`);
  if (stream.type === 'video') {
    const { num, den } = stream.framerate;
    facts.push(
      `${stream.width}×${stream.height}`,
      ...(stream.displayWidth === stream.width && stream.displayHeight === stream.height
        ? []
        : [`shown as ${stream.displayWidth}×${stream.displayHeight}`]),
      ...(num > 0 ? [`${Number((num / den).toFixed(3))} frames/s`] : []),
    );
  }
  return facts.join(', ');
}

function describe({ container, duration, seekable, streams, tags }: MediaInfo): string {
  return columns([
    ['container', container ?? 'none'],
    [
      'duration',
      `${duration === null ? 'unknown' : `${toSeconds(duration).toFixed(3)} s`}${seekable ? '' : ', not seekable'}`,
    ],
    ...streams.map((stream) => [stream.type, describeStream(stream)] as const),
    ...Object.entries(tags).map(([tag, value]) => [tag, toText(value)] as const),
  ]);
}

/** `gst-node discover` */
export const discoverCommand = command({
  summary: 'Say what files or URIs hold',
  operands: '<file | uri>…',
  options: JSON_OPTION,
  async run({ json }, operands) {
    if (operands.length === 0) throw new UsageError('A file or URI is needed');
    const found: MediaInfo[] = [];
    for (const location of operands) {
      try {
        found.push(await discover(location));
        if (!json) print(harmless(`${maskPasswords(location)}\n${describe(found.at(-1)!)}`));
      } catch (error) {
        complain(messageOf(error));
      }
    }
    if (json) print(toJson(found.map((info) => ({ ...info, uri: maskPasswords(info.uri) }))));
    return found.length === operands.length;
  },
});
