// The containers that `transcode` writes, and what each can hold.
import type { AudioCodec } from './audio-codecs';
import type { VideoCodec } from './video-codecs';

/** The extension of a container that `transcode` writes. */
export type OutputFormat =
  | 'mp4'
  | 'm4v'
  | 'm4a'
  | 'mov'
  | 'mkv'
  | 'mka'
  | 'webm'
  | 'ts'
  | 'ogg'
  | 'opus'
  | 'mp3'
  | 'flac'
  | 'wav'
  | 'gif'
  | 'webp';

/** How to write a container. */
export interface Format {
  /** libavformat's name for the muxer. */
  muxer: string;
  /** What can be encoded for it, the default first. */
  video: VideoCodec[];
  audio: AudioCodec[];
  /** FFmpeg's names of the codecs that can be copied into it. */
  copies: RegExp;
  /** The encoder for subtitles that are text, and cannot be copied. */
  text?: string;
  hasOneSound?: true;
  /** Matches the tags that the container cannot store, by their names in the option `tags`. */
  lacksTags?: RegExp;
  /** How it holds chapters and covers, if it does. Vorbis comments are tags. */
  chapters?: 'native' | 'comments';
  covers?: 'native' | 'comments';
  /** It holds files of any kind, such as fonts. */
  hasAttachments?: true;
  /** It can store a video's rotation, and an edit list that hides the first frames. */
  hasEdits?: true;
  /** FFmpeg's options for a file and for a stream, as keys and values in turn. */
  options?: { file?: string[]; stream?: string[]; both?: string[] };
}

const anyOf = (names: string): RegExp => new RegExp(`^(${names.replaceAll(' ', '|')})$`);

const NOTHING = /(?!)/;

/** A fragment begins at each key frame, and at least every two seconds. */
const FRAGMENTS = [
  ...['movflags', '+frag_keyframe+empty_moov+delay_moov+default_base_moof'],
  ...['frag_duration', '2000000'],
];
const MP4_OPTIONS = { file: ['movflags', '+faststart'], stream: FRAGMENTS };
const MPEG_VIDEO = 'h264 hevc mpeg[12]video mpeg4';

const MP4: Format = {
  muxer: 'mp4',
  video: ['h264', 'hevc', 'vp9', 'av1'],
  audio: ['aac', 'opus', 'mp3'],
  copies: anyOf(
    `${MPEG_VIDEO} vp9 av1 mjpeg aac opus mp[23] e?ac3 alac flac dts mov_text dvd_subtitle`,
  ),
  text: 'mov_text',
  lacksTags: /performer/,
  chapters: 'native',
  covers: 'native',
  hasEdits: true,
  options: MP4_OPTIONS,
};
const MATROSKA: Format = {
  muxer: 'matroska',
  video: ['h264', 'hevc', 'vp8', 'vp9', 'av1'],
  audio: ['opus', 'aac', 'vorbis', 'mp3', 'flac', 'pcm'],
  copies: anyOf(
    `${MPEG_VIDEO} vp[89] av1 theora mjpeg prores ffv1 dirac huffyuv dvvideo h263 msmpeg4v. wmv. vc1 flv1 ` +
      'aac opus vorbis mp[123] e?ac3 alac flac dts truehd tta wavpack wma.* amr_.b adpcm_(ms|ima_wav) ' +
      'pcm_(u8|s(16|24|32)[lb]e|f(32|64)le|alaw|mulaw) ' +
      'subrip ass webvtt dvd_subtitle dvb_subtitle hdmv_pgs_subtitle',
  ),
  text: 'subrip',
  chapters: 'native',
  covers: 'native',
  hasAttachments: true,
};
const VORBIS_COMMENTS = {
  video: [],
  hasOneSound: true,
  chapters: 'comments',
} satisfies Partial<Format>;

/** By extension. */
export const FORMATS: Record<OutputFormat, Format> = {
  mp4: MP4,
  m4v: MP4,
  m4a: { ...MP4, video: [], options: { ...MP4_OPTIONS, both: ['brand', 'M4A '] } },
  mov: {
    ...MP4,
    muxer: 'mov',
    video: ['h264', 'hevc'],
    audio: ['aac', 'mp3', 'pcm'],
    copies: anyOf(
      `${MPEG_VIDEO} prores dnxhd mjpeg dvvideo h263 png qtrle svq3 cfhd ` +
        'aac mp[23] e?ac3 alac amr_.b pcm_([su]8|[sf](16|24|32|64)[lb]e|alaw|mulaw) mov_text',
    ),
    covers: undefined,
    lacksTags: /album-|track-|composer|performer|description|lyrics/,
  },
  mkv: MATROSKA,
  mka: { ...MATROSKA, video: [] },
  webm: {
    muxer: 'webm',
    video: ['vp9', 'vp8', 'av1'],
    audio: ['opus', 'vorbis'],
    copies: anyOf('vp[89] av1 opus vorbis webvtt'),
    text: 'webvtt',
    chapters: 'native',
  },
  ts: {
    muxer: 'mpegts',
    lacksTags: /./,
    video: ['h264', 'hevc'],
    audio: ['aac', 'mp3', 'opus'],
    copies: anyOf(`${MPEG_VIDEO} aac aac_latm mp[23] e?ac3 dts opus dvb_subtitle dvb_teletext`),
    // A decoder needs each packet some time before it is due. This is ffmpeg's own margin.
    options: { both: ['max_delay', '700000'] },
  },
  ogg: {
    ...VORBIS_COMMENTS,
    muxer: 'ogg',
    audio: ['vorbis', 'opus', 'flac'],
    copies: anyOf('vorbis opus flac speex'),
    covers: 'comments',
  },
  opus: {
    ...VORBIS_COMMENTS,
    muxer: 'opus',
    audio: ['opus'],
    copies: anyOf('opus'),
    covers: 'comments',
  },
  mp3: {
    muxer: 'mp3',
    video: [],
    audio: ['mp3'],
    copies: anyOf('mp3'),
    hasOneSound: true,
    chapters: 'native',
    covers: 'native',
  },
  flac: {
    ...VORBIS_COMMENTS,
    muxer: 'flac',
    audio: ['flac'],
    copies: anyOf('flac'),
    covers: 'native',
  },
  wav: {
    muxer: 'wav',
    lacksTags: /album-|composer|performer|description|lyrics/,
    video: [],
    audio: ['pcm'],
    copies: anyOf('pcm_(u8|[sf](16|24|32|64)le|alaw|mulaw) adpcm_(ms|ima_wav)'),
    hasOneSound: true,
    // Past 4 GB, the sizes no longer fit into the header of a plain WAV.
    options: { file: ['rf64', 'auto'] },
  },
  gif: { muxer: 'gif', lacksTags: /./, video: ['gif'], audio: [], copies: NOTHING },
  webp: {
    muxer: 'webp',
    lacksTags: /./,
    video: ['webp'],
    audio: [],
    copies: NOTHING,
    options: { both: ['loop', '0'] },
  },
};

/** Each track of a package is an MP4 of its own, with a fragment for each segment. */
export const PACKAGE: Format = {
  muxer: 'mp4',
  video: MP4.video,
  audio: ['aac', 'opus'],
  copies: NOTHING,
  options: { both: ['movflags', '+frag_custom+dash+delay_moov+skip_sidx+skip_trailer'] },
};
