// The tags that a transcode adds, by the names that `probe` gives them.
import { checkBytes, isBytes } from '../../common/bytes';
import {
  checkInteger,
  checkOptions,
  checkString,
  isRecord,
  outOfRange,
  wrongType,
} from '../../common/check';
import type { Bytes } from '../../index';
import { readSmallFile } from '../inputs/file';
import { tracksOf, type Attachment, type Metadata } from '../inputs/input';
import { openInput } from '../inputs/open';
import type { Job } from '../job';
import type { Access } from '../options';
import type { Format } from '../outputs/formats';

const TEXTS = [
  ...(['title', 'artist', 'album', 'album-artist', 'composer', 'performer'] as const),
  ...(['genre', 'comment', 'description', 'copyright', 'lyrics'] as const),
];
/** Each of these is a number and a count, which FFmpeg stores in one tag, such as `3/12`. */
const NUMBERED = { track: 'track', 'album-disc': 'disc' };
const NUMBERS = ['track-number', 'track-count', 'album-disc-number', 'album-disc-count'] as const;

/** Tags to add to those of the input. One that is `null` is taken out. */
export interface TagOptions
  extends
    Partial<Record<(typeof TEXTS)[number], string | null>>,
    Partial<Record<(typeof NUMBERS)[number], number | null>> {
  /** Or text in ISO 8601, such as `'2024'` or `'2024-05-17'`. */
  datetime?: Date | string | null;
  /** The cover: a JPEG or a PNG, as bytes or by its path. It takes the place of the input's. */
  image?: Bytes | string | null;
}

/** Checked `TagOptions`. */
export interface TagChanges {
  /** Returns the output's tags, given the input's. */
  apply(tags: Metadata): Metadata;
  image: Uint8Array | string | null | undefined;
  /** The names of the given tags that the container cannot store. */
  lost: string[];
}

/** MP4 stores track and disc numbers in 16 bits. */
const LARGEST_NUMBER = 65_535;
/** FLAC has no room for more. */
const LARGEST_COVER = 2 ** 24 - 1024;

/** `Date` takes the 31st of February for a day in March. */
const isInCalendar = (date: string): boolean =>
  !Number.isNaN(Date.parse(date)) &&
  new Date(date.slice(0, 10)).toISOString().startsWith(date.slice(0, 10));

function checkDate(value: unknown): Record<string, string | null> {
  if (value === null) return { date: null, creation_time: null };
  if (typeof value !== 'string' && typeof (value as Date | undefined)?.toJSON !== 'function')
    throw wrongType('tags.datetime', 'a Date or a string', value);
  const date = typeof value === 'string' ? value : (value as Date).toJSON();
  if (!/^\d{4}(-\d\d(-\d\d(T.+)?)?)?$/.test(date) || !isInCalendar(date))
    throw outOfRange('tags.datetime', 'a date such as "2024-05-17"', value);
  return { date, creation_time: date.includes('T') ? new Date(date).toISOString() : null };
}

/** Checks the option `tags`. With `false`, all of the input's are taken out. */
export function checkTags(tags: TagOptions | false | undefined, format: Format): TagChanges {
  if (tags === false) return { apply: () => ({}), image: null, lost: [] };
  if (tags !== undefined && !isRecord(tags)) throw wrongType('tags', 'an object or false', tags);
  const given: TagOptions = { ...checkOptions(tags, [...TEXTS, ...NUMBERS, 'datetime', 'image']) };
  const changes = given.datetime === undefined ? {} : checkDate(given.datetime);
  for (const name of TEXTS) {
    const text = given[name];
    if (text !== undefined)
      changes[name.replace('-', '_')] = text === null ? null : checkString(`tags.${name}`, text);
  }
  for (const name of NUMBERS)
    if (given[name] !== undefined && given[name] !== null)
      checkInteger(`tags.${name}`, given[name], 1, LARGEST_NUMBER);
  const numbersOf = (own: Metadata): [string, string | null][] =>
    Object.entries(NUMBERED).flatMap(([name, key]) => {
      const asked = ['number', 'count'].map(
        (part) => given[`${name}-${part}` as (typeof NUMBERS)[number]],
      );
      if (asked.every((value) => value === undefined)) return [];
      const [number, count] = asked.map((value, at) =>
        value === undefined ? own[key]?.split('/')[at] : value,
      );
      return [[key, count ? `${number ?? 0}/${count}` : number ? String(number) : null]];
    });
  // Vorbis comments have one field for both `comment` and `description`.
  const losesComment = format.chapters === 'comments' && Boolean(given.description);
  if (losesComment) changes.comment = null;
  const isLost = (name: string): boolean =>
    format.lacksTags?.test(name) ?? (losesComment && name === 'comment');
  const { image, ...others } = given;
  if (image !== undefined && image !== null && typeof image !== 'string' && !isBytes(image))
    throw wrongType('tags.image', 'bytes or a path', image);
  return {
    lost: Object.entries(others).flatMap(([name, value]) => (value && isLost(name) ? name : [])),
    apply: (own) =>
      Object.fromEntries(
        Object.entries({ ...own, ...changes, ...Object.fromEntries(numbersOf(own)) }).filter(
          (entry): entry is [string, string] => entry[1] !== null,
        ),
      ),
    image: isBytes(image)
      ? Buffer.from(checkBytes('tags.image', image))
      : typeof image === 'string'
        ? checkString('tags.image', image)
        : image,
  };
}

/** Reads the cover that `tags.image` gives. Throws unless it is a JPEG or a PNG. */
export async function readCover(
  job: Job,
  image: Uint8Array | string,
  access: Access,
): Promise<Attachment> {
  const data = Buffer.from(
    typeof image === 'string' ? await job.wait(readSmallFile(image, LARGEST_COVER)) : image,
  );
  const isKnown = /^(ffd8ff|89504e)/.test(data.toString('hex', 0, 3));
  if (!isKnown || data.length > LARGEST_COVER)
    throw new RangeError('Expected a JPEG or a PNG of under 16 MB for tags.image, got other bytes');
  const [picture] = tracksOf(await openInput(job, data, access, 'tags.image'), 'video');
  if (!picture?.width)
    throw new RangeError('Expected a whole picture for tags.image, got a damaged one');
  const { codec, width, height } = picture;
  return { type: 'cover', codec, data, width, height, tags: {} };
}
