// Decides what of an input goes into an output, and notes all that is left out unasked.
import { GstError, type Element } from '../../index';
import {
  cannotDecode,
  numbered,
  tracksOf,
  type Attachment,
  type OpenInput,
  type Track,
} from '../inputs/input';
import { languageCodeOf } from '../inputs/language';
import type { Range } from '../options';
import type { Format } from '../outputs/formats';
import { chaptersWithin, coverTypeOf } from '../outputs/metadata';

/** Something of the input that a job has left out, though it was not asked to. */
export interface Skipped {
  type: 'video' | 'audio' | 'subtitles' | 'data' | 'chapters' | 'cover' | 'attachment' | 'tags';
  /** Its number among those of its type, from 0. */
  track: number;
  /** Such as `en`, if the track says. */
  language: string | null;
  /** A human-readable explanation. */
  reason: string;
}

/** What to do with the tracks of one type. Undefined if the container has no place for them. */
export type Treatment<Encoding> = Encoding | 'copy' | false | undefined;

type Picked = { track: number | undefined };

/** The options that decide which tracks are written. */
export interface Wishes {
  format: Format;
  /** What errors call the format, such as `.mp4`. */
  container: string;
  isStream?: boolean;
  range: Range;
  video: Treatment<Picked>;
  audio: Treatment<Picked>;
  /** The selected track's number, for each type that is copied. */
  copiedTracks?: Record<'video' | 'audio', number | undefined>;
  subtitles: Picked | false;
  /** The subtitles that are drawn into the picture: a track's number, or a file. */
  burn?: number | string | undefined;
  /** The input's covers are not wanted. */
  dropsCovers?: boolean;
}

/** What is written to the output, and what is skipped. */
export interface Selection {
  tracks: Track[];
  attachments: Attachment[];
  skipped: Skipped[];
}

/** The entry for a track. */
export const skip = ({ type, number, language }: Track, reason: string): Skipped => ({
  type,
  track: number,
  language: languageCodeOf(language),
  reason,
});

/** Why a track cannot be written, and the error to throw if the track is required. */
function obstacleTo(track: Track, input: OpenInput, plan: Wishes): [string, GstError] | undefined {
  const { format, container } = plan;
  const { type, codec, problem } = track;
  const refuse = (reason: string, advice = ''): [string, GstError] => [
    reason,
    new GstError('stream/format', `Cannot transcode ${input.name}: ${reason}${advice}`),
  ];
  const isCopied =
    type === 'subtitles' ? format.copies.test(codec) : plan[type as 'video'] === 'copy';
  if (type === 'subtitles' && !isCopied && problem === undefined && !(track.isText && format.text))
    return refuse(`${container} cannot hold the subtitles (${track.codecTitle})`);
  // FFmpeg's muxer gives subtitles wrong times in fragmented MP4, and browsers refuse such a stream.
  if (type === 'subtitles' && format.hasEdits && plan.isStream)
    return refuse(`a fragmented ${container} cannot hold subtitles`);
  if (problem !== undefined && !(isCopied && track.isReadable))
    return [problem, cannotDecode(input, track)];
  if (!isCopied) return undefined;
  if (!format.copies.test(codec))
    return refuse(
      `${container} cannot hold the ${type} as it is (${track.codecTitle})`,
      '. Encode it',
    );
  if (type !== 'video' || format.hasEdits || (track.rotation === 0 && !track.mirrored))
    return undefined;
  const how = track.mirrored ? 'mirrored' : 'turned';
  return refuse(
    `its video is stored ${how}, which a copy into ${container} would lose`,
    '. Encode it',
  );
}

function selectTracks(
  type: 'video' | 'audio' | 'subtitles',
  input: OpenInput,
  plan: Wishes,
  skipped: Skipped[],
): Track[] {
  const treatment = plan[type];
  const all = tracksOf(input, type).filter(
    ({ number }) => type !== 'subtitles' || number !== plan.burn,
  );
  if (treatment === false) return [];
  if (treatment === undefined) {
    skipped.push(...all.map((track) => skip(track, `${plan.container} holds no ${type}`)));
    return [];
  }
  const picked = treatment === 'copy' ? plan.copiedTracks?.[type as 'video'] : treatment.track;
  const isLacking = tracksOf(input, type).length === 0 && !picked;
  const wanted = picked === undefined || isLacking ? all : [numbered(input, type, picked)];
  const hasOnePlace = type === 'video' || (type === 'audio' && plan.format.hasOneSound);
  const chosen: Track[] = [];
  let firstError: GstError | undefined;
  for (const track of wanted) {
    const [reason, error] =
      hasOnePlace && chosen.length > 0
        ? [`only one ${type} track is written to ${plan.container}, which the option track picks`]
        : (obstacleTo(track, input, plan) ?? []);
    if (reason === undefined) chosen.push(track);
    else skipped.push(skip(track, reason));
    firstError ??= error;
  }
  // Losing all video or all audio is an error. Subtitles are required only if a track was selected.
  const isNeeded = type !== 'subtitles' || picked !== undefined;
  if (firstError && chosen.length === 0 && isNeeded) throw firstError;
  return chosen;
}

function selectAttachments(input: OpenInput, plan: Wishes, skipped: Skipped[]): Attachment[] {
  const { covers, hasAttachments } = plan.format;
  const counts = { cover: 0, attachment: 0 };
  return input.attachments.filter((attachment) => {
    const { type, codec, tags, width } = attachment;
    const track = counts[type]++;
    if (type === 'cover' && plan.dropsCovers) return false;
    const isCover = type === 'cover' && width > 0 && coverTypeOf(attachment) !== undefined;
    // Vorbis comments have room for only one cover.
    if (hasAttachments || (isCover && (covers === 'native' || (covers && track === 0))))
      return true;
    const reason =
      isCover && covers
        ? `${plan.container} holds one cover`
        : `${plan.container} cannot hold the ${type} (${tags.filename ?? codec})`;
    skipped.push({ type, track, language: null, reason });
    return false;
  });
}

/** Throws if there is nothing to write, or if none of the wanted video or audio tracks can be written. */
export function select(input: OpenInput, plan: Wishes): Selection {
  const skipped: Skipped[] = [];
  const media = (['video', 'audio'] as const).flatMap((type) =>
    selectTracks(type, input, plan, skipped),
  );
  if (media.length === 0) {
    const wanted = [plan.video && 'video', plan.audio && 'audio'].filter(Boolean).join(' or ');
    throw new GstError('stream/wrong-type', `There is no ${wanted} in ${input.name}`);
  }
  const tracks = [...media, ...selectTracks('subtitles', input, plan, skipped)];
  for (const track of tracksOf(input, 'data'))
    skipped.push(skip(track, `tracks of data (${track.codec}) are not written`));
  if (!plan.format.chapters && chaptersWithin(input.chapters, plan.range).length > 0) {
    const reason = `${plan.container} holds no chapters`;
    skipped.push({ type: 'chapters', track: 0, language: null, reason });
  }
  return { tracks, attachments: selectAttachments(input, plan, skipped), skipped };
}

/** The tracks that were found only as the sources ran. The source that read furthest knows them all. */
export function skipLateTracks(
  input: OpenInput,
  branches: { source: Element }[],
  plan: Pick<Wishes, 'video' | 'audio' | 'subtitles'>,
): Skipped[] {
  const found = branches.map(({ source }) => input.findingsOf(source).lateTracks);
  return found
    .reduce((most, tracks) => (tracks.length > most.length ? tracks : most))
    .filter(({ type }) => type === 'data' || plan[type] !== false)
    .map((track) => skip(track, 'it begins too far into the input to be found'));
}
