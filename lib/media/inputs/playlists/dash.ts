import {
  inheritAttributes,
  stringToMpdXml,
  toPlaylists,
  type Place,
  type Representation,
} from 'mpd-parser';

import { cannotRead } from '../http';
import {
  parsed,
  protectedByDrm,
  rangeOf,
  resolve,
  type PlaylistText,
  type Presentation,
  type Resource,
  type Segment,
} from './segments';

const MAX_SEGMENTS = 200_000;

const typeOf = ({ attributes }: Representation): string =>
  /^(video|audio|image)/.exec(attributes.contentType ?? attributes.mimeType ?? '')?.[1] ?? 'text';

const bestOf = (all: Representation[]): Representation | undefined =>
  all.toSorted((a, b) => (b.attributes.bandwidth ?? 0) - (a.attributes.bandwidth ?? 0))[0];

function groupsOf(all: Representation[], key: 'set' | 'periodStart'): Representation[][] {
  const groups = new Map<unknown, Representation[]>();
  for (const one of all) {
    const group = groups.get(one.attributes[key]) ?? [];
    groups.set(one.attributes[key], group);
    group.push(one);
  }
  return [...groups.values()];
}

/** The highest-bandwidth representation of each of a period's adaptation sets of this type. */
const setsOf = (period: Representation[], type: string): Representation[] =>
  groupsOf(
    period.filter((one) => typeOf(one) === type),
    'set',
  ).map((set) => bestOf(set)!);

/** A template stands for any number of segments, which the parser would list one by one. */
function countSegments({ attributes, segmentInfo }: Representation): number {
  const { duration, timescale = 1 } = segmentInfo.template ?? segmentInfo.list ?? {};
  const { periodDuration, sourceDuration, timeShiftBufferDepth } = attributes;
  const age = Date.now() / 1000 - (attributes.availabilityStartTime ?? 0);
  const seconds =
    attributes.type === 'dynamic' ? age : (periodDuration ?? 0) + (sourceDuration ?? 0);
  const { segmentTimeline: timeline } = segmentInfo;
  if (!timeline) {
    const listed =
      attributes.type === 'dynamic'
        ? (timeShiftBufferDepth ?? age)
        : (periodDuration ?? sourceDuration ?? 0);
    return duration === undefined ? 1 : Math.abs((listed * timescale) / duration);
  }
  let [count, time] = [0, 0];
  for (const [at, { t = time, d, r = 0 }] of timeline.entries()) {
    const repeats =
      r < 0 ? Math.max(((timeline[at + 1]?.t ?? seconds * timescale) - t) / d, 0) : r + 1;
    [count, time] = [count + (d > 0 ? repeats : Infinity), t + repeats * d];
  }
  return count;
}

function segmentsOf(base: URL, representation: Representation): Segment[] {
  const { attributes, segmentInfo } = representation;
  const { periodStart = 0, periodDuration = 0 } = attributes;
  if (attributes.contentProtection) throw protectedByDrm(base);
  const numbering = segmentInfo.template ?? segmentInfo.list;
  // One file, with an index of its own.
  if (!numbering) {
    const span: Segment['span'] = [periodStart, periodStart + periodDuration];
    return [
      { url: resolve(base, attributes.baseUrl), seconds: periodDuration, span, isSplice: true },
    ];
  }
  // The parser would mistake `endNumber` for the number of segments.
  const most = Number(numbering.endNumber ?? Infinity) - (numbering.startNumber ?? 1) + 1;
  const unbounded = {
    ...segmentInfo,
    [segmentInfo.template ? 'template' : 'list']: { ...numbering, endNumber: undefined },
  };
  const [{ segments = [] } = {}] = parsed(base, () =>
    toPlaylists([{ attributes, segmentInfo: unbounded }]),
  );
  const resourceOf = ({ resolvedUri, byterange }: Place): Resource => ({
    url: resolve(base, resolvedUri),
    range: rangeOf(byterange),
  });
  return segments.slice(0, most).map((segment, at) => {
    const { presentationTime: from, duration: seconds, map } = segment;
    // For a template with no initialisation segment, the parser still returns one with an empty URL.
    const header =
      map && (map.byterange || map.resolvedUri !== attributes.baseUrl)
        ? resourceOf(map)
        : undefined;
    const isSplice = at === 0 && from < periodStart + seconds;
    return { ...resourceOf(segment), seconds, span: [from, from + seconds], header, isSplice };
  });
}

/** Reads an MPD. Each track of the first period continues in the closest match in each later period. */
export function readDash({ text, url }: PlaylistText): Presentation {
  const all = parsed(url, () => {
    const xml = stringToMpdXml(text);
    for (const [at, set] of Array.from(xml.getElementsByTagName('AdaptationSet')).entries())
      set.setAttribute('set', String(at));
    return inheritAttributes(xml, { manifestUri: url.href }).representationInfo;
  });
  const periods = groupsOf(all, 'periodStart');
  // A period lasts until the next begins, and the last until the whole ends.
  for (const [at, period] of periods.entries()) {
    const { periodStart = 0, sourceDuration } = period[0]!.attributes;
    const end = periods[at + 1]?.[0]!.attributes.periodStart ?? (sourceDuration || undefined);
    for (const { attributes } of period)
      if (end !== undefined) attributes.periodDuration ??= end - periodStart;
  }
  const [first = []] = periods;
  const videos = periods.flatMap((period) => bestOf(setsOf(period, 'video')) ?? []);
  const sounds = setsOf(first, 'audio').map(({ attributes: { lang } }, at) =>
    periods.flatMap((period) => {
      const sets = setsOf(period, 'audio');
      const alike = [sets[at], ...sets].find((set) => set && set.attributes.lang === lang);
      return alike ?? sets[at] ?? sets[0] ?? [];
    }),
  );
  const tracks = videos.length > 0 ? [videos, ...sounds] : sounds;
  if (tracks.length === 0) throw cannotRead(url, 'stream/wrong-type', 'it has no video or audio');
  if (tracks.some(({ length }) => length < periods.length))
    throw cannotRead(url, 'stream/demux', 'its periods do not all have the same kinds of track');
  if (!(tracks.flat().reduce((sum, one) => sum + countSegments(one), 0) <= MAX_SEGMENTS))
    throw cannotRead(url, 'limit', `it has over ${MAX_SEGMENTS} segments`);
  const isComplete = first[0]!.attributes.type !== 'dynamic';
  return {
    renditions: tracks.map((parts) => ({
      list: {
        segments: parts.flatMap((part) => segmentsOf(url, part)),
        isComplete,
        hasPeriods: true,
      },
      language: parts[0]!.attributes.lang,
    })),
    subtitles: setsOf(first, 'text').map(({ attributes }) => attributes.lang),
  };
}
