/**
 * Everyday jobs in one call: transcoding, frames, sound and thumbnails.
 *
 * They are written on the public API alone.
 *
 * @module gst-node/media
 */
export type { Input } from './source';
export type { AudioCodec, VideoCodec } from './formats';
export { readAudio, readVideo, type ReadAudioOptions, type ReadVideoOptions } from './read';
export { snapshots, type SnapshotOptions } from './snapshots';
export { transcode } from './transcode';
export type { AudioOptions, TranscodeOptions, VideoOptions } from './transcode-options';
