// The front of each job's pipeline: it reads the input, and decodes only the streams that are wanted.
import {
  Bin,
  Caps,
  factories,
  GstError,
  make,
  type GstObject,
  type MediaInfo,
  type Pad,
  type PadEvent,
  type Pipeline,
  type StreamInfo,
} from '../index';

/** Where a stream is to go. */
export interface Route {
  stream: StreamInfo;
  /** The name of an element. */
  to: string;
  /** It is not decoded. */
  isCopied?: boolean;
}

/** The fields that tell apart the formats of one media type. */
const DISTINCTIVE = ['systemstream', 'mpegversion', 'layer', 'wmvversion', 'wmaversion', 'variant'];

/** A decodebin picks one that takes twice as long, or has this one give integers, which clip. */
const MP3 = {
  caps: 'audio/mpeg,mpegversion=1,parsed=true',
  decoder: 'mpg123audiodec ! audio/x-raw,format=F32LE ! identity',
};

/** In kbit/s, and as much as the demuxers take. */
const FASTEST_CONNECTION = 4_294_967;

/** Whether it is a playlist, which may offer variants for several speeds of connection. */
export const isAdaptive = ({ container }: MediaInfo): boolean =>
  /^application\/(x-hls|dash\+xml)$/.test(container ?? '');

/** The format of a stream, whichever way it is packed and whatever its size. */
export function formatOf({ caps }: StreamInfo): Caps {
  if (!caps?.name) return new Caps('EMPTY');
  const fields = Object.entries(caps.fields).filter(([key]) => DISTINCTIVE.includes(key));
  return new Caps({ name: caps.name, fields: Object.fromEntries(fields) });
}

/** libde265 aborts the process on video of more than 8 bits. */
const isUnsafe = (decoder: string, caps: Caps | null): boolean =>
  decoder === 'libde265dec' && caps?.fields.profile !== 'main';

function checkDecodable(stream: StreamInfo): void {
  const { caps, codec } = stream;
  if (caps?.name?.endsWith('/x-raw')) return;
  // A WAV counts as one stream, which its demuxer makes raw.
  const classes =
    caps?.name && /^audio\/x-(wav|aiff|au|rf64)$/.test(caps.name) ? 'Demuxer' : 'Decoder';
  const decoders = factories({ classes, accepts: formatOf(stream) });
  if (decoders.some(({ name, rank }) => rank > 0 && !isUnsafe(name, caps))) return;
  const hint = `GStreamer's libav and bad plugins have most. The runtime package has fewer than a system's, which GST_NODE_RUNTIME=system uses`;
  throw new GstError(
    'core/missing-plugin',
    `No decoder for ${codec ?? caps?.name} is installed. ${hint}`,
    { hint },
  );
}

/** Chapters are carried over by hand, and a picture that has been turned must not be turned again. */
const isOutdated = ({ type, fields }: PadEvent, isCopied: boolean): boolean =>
  type === 'toc' || (type === 'tag' && !isCopied && 'image-orientation' in Object(fields.taglist));

function takesMp3Decoder({ stream, isCopied }: Route): boolean {
  if (isCopied || formatOf(stream).intersect(MP3.caps).isEmpty) return false;
  return factories({ accepts: MP3.caps }).some(
    ({ name, rank }) => name === 'mpg123audiodec' && rank > 0,
  );
}

/** The pad by which a stream enters the rest of the pipeline. */
function entryOf(pipeline: Pipeline, route: Route): Pad {
  const target = pipeline.element(route.to);
  if (!takesMp3Decoder(route)) return target.pad('sink');
  const decoder = Bin.parse(MP3.decoder);
  pipeline.add(decoder);
  decoder.link(target);
  return decoder.pad('sink');
}

/** Adds the front to a pipeline that has the rest. */
export function connect(pipeline: Pipeline, info: MediaInfo, routes: Route[]): void {
  const { uri, streams } = info;
  const decoded = routes.flatMap(({ stream, isCopied }) => (isCopied ? [] : stream));
  decoded.forEach(checkDecodable);
  const left = streams.filter((stream) =>
    decoded.every((other) => other.caps?.name !== stream.caps?.name),
  );
  const raw = new Caps(`video/x-raw; audio/x-raw; ${routes.some(takesMp3Decoder) ? MP3.caps : ''}`);
  const caps = [raw, ...left.map(formatOf)].flatMap(({ structures }) => structures);
  const decoder = make('uridecodebin', { uri, caps });
  // Left to measure it, the demuxer would change variants midway, and with them its pads.
  if (isAdaptive(info)) decoder.set('connection-speed', FASTEST_CONNECTION);
  pipeline.add(decoder);

  if (decoded.some(({ caps }) => isUnsafe('libde265dec', caps) && caps?.name === 'video/x-h265'))
    decoder.on('autoplug-select', (_: Pad, caps: Caps, { name }: GstObject) =>
      isUnsafe(name, caps) ? 'skip' : 'try',
    );

  const waiting = new Map(routes.map((route) => [route, entryOf(pipeline, route)]));
  // The id of a stream that has no URI of its own in it differs from run to run, but for its end.
  const tail = (id: string | null): string | undefined => id?.replace(/^[^/]*/, '');
  decoder.on('pad-added', (pad: Pad) => {
    // The discoverer learns no id of a stream that it has no decoder for.
    const route = [...waiting.keys()].find(({ stream }) =>
      stream.id === null
        ? stream.caps?.name === pad.queryCaps().name
        : tail(stream.id) === tail(pad.streamId),
    );
    if (!route) return;
    pad.intercept({
      event: (event) => (isOutdated(event, route.isCopied ?? false) ? 'drop' : undefined),
    });
    pad.link(waiting.get(route)!);
    waiting.delete(route);
  });
  decoder.on('no-more-pads', () => {
    for (const { stream } of waiting.keys())
      throw new Error(`The ${stream.type} (${stream.codec}) cannot be decoded`);
  });
}
