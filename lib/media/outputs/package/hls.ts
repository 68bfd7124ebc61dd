// The playlists of a package, by RFC 8216.
import {
  bitrateOf,
  durationOf,
  HEADER_FILE,
  peakBitrateOf,
  segmentFile,
  targetDurationOf,
  type AudioRepresentation,
  type Presentation,
  type Representation,
  type Written,
} from './representation';

/** The name of a track's own playlist, in its folder. */
export const PLAYLIST_FILE = 'index.m3u8';

const HEAD = ['#EXTM3U', '#EXT-X-VERSION:6', '#EXT-X-INDEPENDENT-SEGMENTS'];
const GROUP = '"audio"';

const linesOf = (lines: string[]): string => `${[...HEAD, ...lines].join('\n')}\n`;

/** A playlist has no way to escape a quote or a line break. */
const quoted = (text: string): string =>
  `"${text.replaceAll('"', "'").replace(/[\p{Cc}\p{Zl}\p{Zp}]+/gu, ' ')}"`;

const tag = (
  name: string,
  attributes: Record<string, string | number | false | null | undefined>,
): string =>
  `#${name}:${Object.entries(attributes)
    .flatMap(([key, value]) => (value ? `${key}=${value}` : []))
    .join()}`;

/** The playlist of one track. */
export const mediaPlaylist = (track: Written, targetDuration: number): string =>
  linesOf([
    `#EXT-X-TARGETDURATION:${targetDuration}`,
    '#EXT-X-PLAYLIST-TYPE:VOD',
    `#EXT-X-MAP:URI="${HEADER_FILE}"`,
    ...track.segments.flatMap((segment, at) => [
      `#EXTINF:${durationOf(track, [segment]).toFixed(6)},`,
      segmentFile(at + 1),
    ]),
    '#EXT-X-ENDLIST',
  ]);

/** HLS requires the names in a group to be unique. */
function namesOf(sounds: AudioRepresentation[]): string[] {
  const names = new Set<string>();
  for (const { title, language } of sounds) {
    const plain = title || language || 'Sound';
    let name = quoted(plain);
    for (let count = 2; names.has(name); count++) name = quoted(`${plain} (${count})`);
    names.add(name);
  }
  return [...names];
}

/** The playlist that lists all the others. */
export function masterPlaylist(presentation: Presentation): string {
  const { folder, videos, sounds } = presentation;
  const targetDuration = targetDurationOf(presentation);
  const uriOf = ({ id }: Written): string => `${folder}/${id}/${PLAYLIST_FILE}`;
  const isGrouped = sounds.length > (videos.length > 0 ? 0 : 1);
  const names = namesOf(sounds);
  // A player that selects by the viewer's language has to find exactly one audio track for it.
  const choiceFor = (
    language: AudioRepresentation['language'],
  ): AudioRepresentation | undefined => {
    const spoken = sounds.filter((sound) => sound.language === language);
    return spoken.find(({ isDefault }) => isDefault) ?? spoken[0];
  };
  const rendition = (sound: AudioRepresentation, at: number): string =>
    tag('EXT-X-MEDIA', {
      TYPE: 'AUDIO',
      'GROUP-ID': GROUP,
      NAME: names[at],
      LANGUAGE: sound.language && quoted(sound.language),
      DEFAULT: sound.isDefault ? 'YES' : 'NO',
      AUTOSELECT: sound === choiceFor(sound.language) ? 'YES' : 'NO',
      CHANNELS: `"${sound.channels}"`,
      URI: `"${uriOf(sound)}"`,
    });
  const variant = (main: Representation): string[] => {
    const video = main.type === 'video' ? main : undefined;
    const withSound = (rateOf: (track: Written) => number): number =>
      (video ? rateOf(video) : 0) + Math.max(0, ...sounds.map((sound) => rateOf(sound)));
    const attributes = {
      BANDWIDTH: withSound((track) => peakBitrateOf(track, targetDuration)),
      'AVERAGE-BANDWIDTH': withSound(bitrateOf),
      CODECS: `"${[...new Set([main, ...sounds].map(({ codecs }) => codecs))].join()}"`,
      RESOLUTION: video && `${video.width}x${video.height}`,
      'FRAME-RATE': video && (video.framerate.num / video.framerate.den).toFixed(3),
      'VIDEO-RANGE': video?.hdr?.toUpperCase(),
      AUDIO: isGrouped && GROUP,
    };
    return [tag('EXT-X-STREAM-INF', attributes), uriOf(main)];
  };
  const variants = videos.length > 0 ? videos : sounds.filter(({ isDefault }) => isDefault);
  return linesOf([...(isGrouped ? sounds.map(rendition) : []), ...variants.flatMap(variant)]);
}
