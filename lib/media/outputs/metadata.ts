// The tags, chapters and covers that go from an input into a container.
import type { Attachment, Metadata, TimedChapter, Track } from '../inputs/input';
import { threeLettersOf } from '../inputs/language';
import { structureOf, type Settings } from '../job';
import type { Range } from '../options';
import type { Format } from './formats';

/** Tags that describe the input file itself, and would be wrong in the output. */
const OUTDATED =
  /^(encoder.*|major_brand|minor_version|compatible_brands|handler_name|vendor_id|rotate|duration.*|bps.*|number_of_.*|_statistics_.*|itunsmpb|itunnorm|tlen|variant_bitrate|id3v2_priv\..*|waveformatextensible.*)$/;
/** These are about how a track is encoded, so only a copy keeps them. */
const OF_ENCODING = /^(alpha_mode|stereo_mode)$/;

/** Apple's keys for tags that also have a plain key. Other containers take only the plain one. */
const APPLE_KEYS = {
  location: 'com.apple.quicktime.location.iso6709',
  make: 'com.apple.quicktime.make',
  model: 'com.apple.quicktime.model',
};

/** Some languages have two three-letter codes. QuickTime knows only one of them, or has its own. */
const QUICKTIME_LANGUAGES: Partial<Record<string, string>> = {
  ...{ fre: 'fra', deu: 'ger', nld: 'dut', swe: 'sve', zho: 'chi', ell: 'gre', isl: 'ice' },
  ...{ rum: 'ron', cze: 'ces', slo: 'slk', per: 'far', fas: 'far', hrv: 'hr ', sqi: 'alb' },
};

const COVER_TYPES: Partial<Record<string, string>> = {
  mjpeg: 'image/jpeg',
  png: 'image/png',
  bmp: 'image/bmp',
};
const FRONT_COVER = 3;

const pairsOf = (tags: Metadata, isKept = (key: string) => !OUTDATED.test(key)): string[] =>
  Object.entries(tags).flatMap((pair) => (isKept(pair[0]) ? pair : []));

/** The media type of a cover, if it is one that containers take. */
export const coverTypeOf = ({ codec }: Attachment): string | undefined => COVER_TYPES[codec];

/** The sink's settings for one track. Without `hasTags` it keeps only what a player needs. */
export function trackSettings(
  track: Track,
  isCopied: boolean,
  { format, hasTags }: { format: Format; hasTags: boolean },
): Settings {
  const { tags, disposition } = track;
  const code = track.language && threeLettersOf(track.language);
  const language = code && ((format.muxer === 'mov' && QUICKTIME_LANGUAGES[code]) || code);
  const isKept = (key: string): boolean =>
    OF_ENCODING.test(key) ? isCopied : hasTags && !OUTDATED.test(key) && key !== 'timecode';
  // A container for a single audio track has one set of tags, and the track's title would replace the song's.
  const own = format.hasOneSound ? [] : pairsOf(tags, isKept);
  return { disposition, tags: [...own, ...(language ? ['language', language] : [])] };
}

/** The chapters within a range, with times that count from its start. */
export function chaptersWithin(chapters: TimedChapter[], range: Range): TimedChapter[] {
  const shift = (time: bigint): bigint => {
    const within = range.stop !== null && time > range.stop ? range.stop : time;
    return within > range.start ? within - range.start : 0n;
  };
  return chapters.flatMap(({ title, start, stop }, index) => {
    const end = stop ?? chapters[index + 1]?.start ?? range.stop;
    const moved = { title, start: shift(start), stop: end === null ? null : shift(end) };
    return moved.stop !== null && moved.start >= moved.stop ? [] : moved;
  });
}

function chapterComments({ title, start }: TimedChapter, index: number): string[] {
  const key = `CHAPTER${String(index).padStart(3, '0')}`;
  const ms = Number(start / 1_000_000n);
  const hours = String(Math.floor(ms / 3_600_000)).padStart(2, '0');
  const time = hours + new Date(ms % 3_600_000).toISOString().slice(13, 23);
  return [key, time, ...(title === null ? [] : [`${key}NAME`, title])];
}

/** In Ogg, a cover is a comment that holds FLAC's block for a picture. */
function coverComment(cover: Attachment): string[] {
  const number = (value: number): Buffer => Buffer.from(value.toString(16).padStart(8, '0'), 'hex');
  const sized = (bytes: Buffer): Buffer[] => [number(bytes.length), bytes];
  const block = [
    number(FRONT_COVER),
    ...sized(Buffer.from(coverTypeOf(cover)!)),
    ...[0, cover.width, cover.height, 0, 0].map(number),
    ...sized(cover.data),
  ];
  return ['METADATA_BLOCK_PICTURE', Buffer.concat(block).toString('base64')];
}

function attachmentSettings(attachment: Attachment, format: Format): Settings {
  const { type, codec, data, width, height } = attachment;
  const mimetype = coverTypeOf(attachment) ?? 'application/octet-stream';
  const filename = type === 'cover' ? `cover.${codec.replace('mjpeg', 'jpg')}` : 'attachment';
  const defaults: Metadata = format.hasAttachments
    ? { filename, mimetype }
    : { comment: 'Cover (front)' };
  return {
    codec,
    data,
    width,
    height,
    tags: pairsOf({ ...defaults, ...attachment.tags }),
  };
}

/** What is written besides the tracks. The container has to support each item. */
export interface Extras {
  tags: Metadata;
  chapters: TimedChapter[];
  attachments: Attachment[];
}

/** The sink's settings for `Extras`. */
export function extraSettings({ tags, chapters, attachments }: Extras, format: Format): Settings {
  const aliases = Object.entries(APPLE_KEYS).flatMap(([key, apple]) =>
    tags[apple] === undefined ? [] : [key, tags[apple]],
  );
  const chapterSettings = ({ title, start, stop }: TimedChapter): Settings => ({
    start,
    stop: stop ?? start,
    tags: title === null ? [] : ['title', title],
  });
  return {
    tags: [
      ...aliases,
      ...pairsOf(tags),
      ...(format.chapters === 'comments' ? chapters.flatMap(chapterComments) : []),
      ...(format.covers === 'comments' ? attachments.flatMap(coverComment) : []),
    ],
    chapters: (format.chapters === 'native' ? chapters : []).map(chapterSettings).map(structureOf),
    attachments: (format.covers === 'native' ? attachments : []).map((attachment) =>
      structureOf(attachmentSettings(attachment, format)),
    ),
  };
}
