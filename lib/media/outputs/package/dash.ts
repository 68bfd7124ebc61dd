// The manifest of a package, by ISO/IEC 23009-1.
import {
  durationOf,
  HEADER_FILE,
  peakBitrateOf,
  segmentFile,
  targetDurationOf,
  type AudioRepresentation,
  type Presentation,
  type Representation,
  type VideoRepresentation,
  type Written,
} from './representation';

type Attributes = Record<string, string | number | null>;

/** The numbers of ITU-T H.273. */
const TRANSFERS = { pq: 16, hlg: 18 };

/** XML cannot hold most control characters at all. */
const escaped = (text: string | number): string =>
  String(text)
    .replace(/[\p{Cc}\ufffe\uffff]+/gu, ' ')
    .replace(/[<>&"]/g, (sign) => `&#${sign.charCodeAt(0)};`);

function element(name: string, attributes: Attributes, children: string[] = []): string[] {
  const pairs = Object.entries(attributes).flatMap(([key, value]) =>
    value === null ? [] : ` ${key}="${escaped(value)}"`,
  );
  const head = `<${name}${pairs.join('')}`;
  if (children.length === 0) return [`${head}/>`];
  return [`${head}>`, ...children.map((line) => `  ${line}`), `</${name}>`];
}

const descriptor = (name: string, scheme: string, value: string | number): string[] =>
  element(name, { schemeIdUri: `urn:mpeg:${scheme}`, value });

function timelineOf({ segments }: Written): string[] {
  const runs: { d: number; r: number }[] = [];
  for (const { duration } of segments) {
    const last = runs.at(-1);
    if (last?.d === duration) last.r++;
    else runs.push({ d: duration, r: 0 });
  }
  const entries = runs.flatMap(({ d, r }, at) =>
    element('S', { t: at === 0 ? 0 : null, d, r: r || null }),
  );
  return element('SegmentTimeline', {}, entries);
}

function representation(track: Representation, folder: string, targetDuration: number): string[] {
  const { id, codecs, timescale } = track;
  const form: Attributes =
    track.type === 'video'
      ? {
          width: track.width,
          height: track.height,
          frameRate: `${track.framerate.num}/${track.framerate.den}`,
          sar: '1:1',
        }
      : { audioSamplingRate: track.rate };
  const files = {
    initialization: `${folder}/${id}/${HEADER_FILE}`,
    media: `${folder}/${id}/${segmentFile('$Number$')}`,
  };
  return element(
    'Representation',
    { id, codecs, bandwidth: peakBitrateOf(track, targetDuration), ...form },
    [
      ...(track.type === 'audio'
        ? descriptor(
            'AudioChannelConfiguration',
            'dash:23003:3:audio_channel_configuration:2011',
            track.channels,
          )
        : []),
      ...element('SegmentTemplate', { timescale, startNumber: 1, ...files }, timelineOf(track)),
    ],
  );
}

/** A player switches freely between videos with the same codec and dynamic range. */
function switchable(videos: VideoRepresentation[]): VideoRepresentation[][] {
  const kindOf = ({ codecs, hdr }: VideoRepresentation): string => `${codecs.slice(0, 4)} ${hdr}`;
  return [...new Set(videos.map(kindOf))].map((kind) =>
    videos.filter((video) => kindOf(video) === kind),
  );
}

/** The manifest, for the same segments that the playlists list. */
export function manifest(presentation: Presentation): string {
  const { folder, videos, sounds } = presentation;
  const targetDuration = targetDurationOf(presentation);
  const all = [...videos, ...sounds];
  const set = (
    tracks: Representation[],
    id: number,
    own: Attributes,
    descriptors: string[],
  ): string[] => {
    const { type } = tracks[0]!;
    const attributes = {
      id,
      contentType: type,
      mimeType: `${type}/mp4`,
      ...own,
      segmentAlignment: 'true',
      startWithSAP: 1,
    };
    return element('AdaptationSet', attributes, [
      ...descriptors,
      ...tracks.flatMap((track) => representation(track, folder, targetDuration)),
    ]);
  };
  const videoSet = (tracks: VideoRepresentation[], id: number): string[] => {
    const { hdr } = tracks[0]!;
    const transfer = hdr
      ? descriptor('SupplementalProperty', 'mpegB:cicp:TransferCharacteristics', TRANSFERS[hdr])
      : [];
    return set(tracks, id, {}, transfer);
  };
  const audioSet = (sound: AudioRepresentation, at: number): string[] =>
    set([sound], videos.length + at, { lang: sound.language }, [
      ...descriptor('Role', 'dash:role:2011', sound.isDefault ? 'main' : 'alternate'),
      ...(sound.title ? [`<Label>${escaped(sound.title)}</Label>`] : []),
    ]);
  const duration = Math.max(...all.map((track) => durationOf(track, track.segments)));
  const attributes = {
    xmlns: 'urn:mpeg:dash:schema:mpd:2011',
    profiles: 'urn:mpeg:dash:profile:isoff-live:2011',
    type: 'static',
    mediaPresentationDuration: `PT${duration.toFixed(3)}S`,
    minBufferTime: `PT${2 * targetDuration}S`,
  };
  const sets = [...switchable(videos).flatMap(videoSet), ...sounds.flatMap(audioSet)];
  const lines = element('MPD', attributes, element('Period', { id: 0, start: 'PT0S' }, sets));
  return `${['<?xml version="1.0" encoding="utf-8"?>', ...lines].join('\n')}\n`;
}
