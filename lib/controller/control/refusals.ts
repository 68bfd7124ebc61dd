// The properties on which a curve would do nothing, or harm.
import { getProperty } from '../../core/object/properties';
import { FIR_LENGTHS } from '../../core/object/property-quirks';
import type { Property } from '../../core/object/property-table';
import type { Handle } from '../../core/runtime/handle';
import { typeInfo } from '../../core/values/types';
import { native } from '../addon';

const NO_DATA = /^(GObject|GInterface|GParam|gpointer)$/;

/** They do not say so. The list comes from `test/scripts/automation-sweep.js`. */
const READ_ONLY_AT_START: ReadonlySet<string> = new Set([
  'GstAudioFXBaseFIRFilter.low-latency',
  'GstAudioParse.channels',
  'GstAudioTestSrc.is-live',
  'GstBaseSrc.blocksize',
  'GstBaseSrc.do-timestamp',
  'GstBaseSrc.num-buffers',
  'GstDeinterleave.keep-positions',
  'GstFliteTestSrc.samplesperbuffer',
  'GstIdentity.eos-after',
  'GstImageFreeze.allow-replace',
  'GstImageFreeze.num-buffers',
  'GstPitch.output-rate',
  'GstRndBufferSize.seed',
  'GstStreakTV.feedback',
  'GstVideoTestSrc.is-live',
]);

/** An encoder hands its settings to its library once, unless they say otherwise, or it is one of these. */
const TUNABLE_ENCODERS = /^Gst(VPXEnc|VP[89]Enc|AV1Enc|PngEnc|AudioEncoder|VideoEncoder)$/;

function isFixedSetting(owner: Handle, property: Property): boolean {
  const isEncoder = ['GstAudioEncoder', 'GstVideoEncoder'].some((type) =>
    native().isA(owner.id, type),
  );
  return isEncoder && !property.isMutableWhilePlaying && !TUNABLE_ENCODERS.test(property.owner);
}

/** Why a property cannot follow a curve while its element plays, if it cannot. */
export function whyNotWhilePlaying(owner: Handle, property: Property): string | undefined {
  if (!property.isWritable)
    return property.isConstructOnly ? 'It can be given only to make()' : 'It is read-only';
  if (property.key === 'GstObject.name') return 'An object in a pipeline keeps its name';
  if (NO_DATA.test(typeInfo(property.type).base)) return 'Its values are objects';
  if (READ_ONLY_AT_START.has(property.key)) return 'The element reads it only as it starts';
  if (property.key === 'GstVideoMixer2Pad.zorder')
    return 'videomixer would deadlock. Use compositor';
  if (property.key === 'GstPad.offset' && getProperty(owner, 'direction') === 'sink')
    return 'It would come too late for buffers that are queued. Automate that of the source pad before it';
  if (FIR_LENGTHS.has(property.key) && !getProperty(owner, 'low-latency'))
    return 'A filter that uses an FFT can crash at a new length. Set low-latency=true first';
  if (property.isControllable) return undefined;
  if (property.needsStop || property.isMutableWhilePlaying === false)
    return 'It cannot change while it plays';
  if (isFixedSetting(owner, property)) return 'The encoder reads it only as it starts';
  if (!native().hasSyncPad(owner.id))
    return 'It has no pad that all its buffers pass. Automate an element in it, such as a volume given as the audio-filter of a playbin';
  return undefined;
}
