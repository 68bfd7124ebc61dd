/**
 * Everyday jobs in one call: transcoding, frames, sound and thumbnails.
 *
 * @module gst-node/media
 */
export type { Input } from './inputs/input';
export { probe, type ProbeResult, type TrackInfo } from './jobs/probe';
export { readAudio, readVideo, type ReadAudioOptions, type ReadVideoOptions } from './jobs/read';
export type { Skipped } from './jobs/selection';
export { snapshots, type SnapshotOptions } from './jobs/snapshots';
export { transcode, type TranscodeResult } from './jobs/transcode';
export type {
  AudioOptions,
  CopyOptions,
  TranscodeOptions,
  VideoOptions,
} from './jobs/transcode-options';
export type { InputOptions } from './options';
export type { AudioCodec } from './outputs/audio-codecs';
export type { Output } from './outputs/destination';
export type { OutputFormat } from './outputs/formats';
export type { VideoCodec } from './outputs/video-codecs';
