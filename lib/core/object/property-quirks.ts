// What the descriptions of some properties fail to say. Keys are `OwnerType.property`. The list
// comes from trying extreme values on every property of all five plugin sets.
import type { Rule } from '../runtime/wire';

/** Their setters dereference the value without a null check. */
export const NEVER_NULL: ReadonlySet<string> = new Set([
  'GstAudioInterleave.channel-positions',
  'GstAvWait.target-timecode-string',
  'GstDataURISrc.uri',
  'GstMultiUDPSink.clients',
  'GstPcapParse.dst-ip',
  'GstPcapParse.src-ip',
  'GstRawAudioParse.channel-positions',
  'GstRistSink.address',
  'GstRtpSink.address',
  'GstRtpSink.uri',
  'GstTee.alloc-pad',
  'GstTestSrcBin.stream-types',
  'GstTimeOverlay.datetime-epoch',
  'GstUDPSink.host',
  'GstXvImageSink.device',
]);

/** They claim to take any integer, and crash on a large one. */
export const TRUE_RULES: Readonly<Partial<Record<string, Rule>>> = {
  'GstAATv.width': ['gint', [0, 16384]],
  'GstAATv.height': ['gint', [0, 16384]],
  'GstCACATv.font': ['gint', [0, 1]],
  'GstSwitchBin.num-paths': ['guint', [0, 16384]],
  'GstUvcH264MjpgDemux.num-clock-samples': ['gint', [0, 1 << 20]],
};

type TextForm = [form: RegExp, expected: string];

const PEM: TextForm = [/PRIVATE KEY-----/, 'a certificate and its private key'];

/** They claim to take any text, and crash or break on all but this form. */
export const TEXT_FORMS: Readonly<Partial<Record<string, TextForm>>> = {
  'GstAvWait.target-timecode-string': [/^([^:]*:){3}/, 'a timecode such as "00:00:00:00"'],
  'GstDtlsDec.pem': PEM,
  'GstDtlsSrtpDec.pem': PEM,
  'GstTestSrcBin.stream-types': [
    /^\s*((audio|video)\b[^+]*(\+\s*|$))+$/,
    'streams such as "audio+video"',
  ],
};

/** Their setters crash on every value. Each has the advice to give instead. */
export const BROKEN: Readonly<Partial<Record<string, string>>> = {
  'GstVideoParse.offsets': 'Use plane-offsets of rawvideoparse',
  'GstVideoParse.strides': 'Use plane-strides of rawvideoparse',
  'GstWebRTCBin.ice-agent': 'Get the agent that it makes for itself, and set that up',
};

/** Text that is read as a tag list, but not by the types of its tags. */
export const TAG_TEXT: ReadonlySet<string> = new Set(['GstTagInject.tags']);

/** Text that is drawn as Pango's markup. */
export const MARKUP: ReadonlySet<string> = new Set([
  'GstBaseTextOverlay.text',
  'GstClockOverlay.time-format',
  'GstTimeOverlay.datetime-format',
]);

/** They may not change while a stream runs, though they do not say so. */
export const ONLY_WHILE_STOPPED: ReadonlySet<string> = new Set([
  // Its setter takes a lock that a streaming thread can hold for as long as it likes.
  'GstBaseSink.async',
  // These leave the element with memory that does not suit its settings.
  'GstFieldAnalysis.frame-metric',
  'GstLcms.lookup',
  'GstQueue2.ring-buffer-max-size',
]);

/** The lengths of the FIR filters. Unless `low-latency` is set, one of 32 or more means an FFT. */
export const FIR_LENGTHS: ReadonlySet<string> = new Set([
  'GstAudioWSincBand.length',
  'GstAudioWSincLimit.length',
]);

/** A bin manages these properties itself, and would not learn of a change. */
export const READ_ONLY: ReadonlySet<string> = new Set(['GstObject.parent']);
