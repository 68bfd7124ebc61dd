// The properties on which a curve would do nothing, or harm.
import type { Property } from '../../core/object/property-table';
import type { Handle } from '../../core/runtime/handle';
import { typeInfo } from '../../core/values/types';
import { native } from '../addon';

const NO_DATA = /^(GObject|GInterface|GParam|gpointer)$/;

/** Why a property cannot follow a curve while its element plays, if it cannot. */
export function whyNotWhilePlaying(owner: Handle, property: Property): string | undefined {
  if (!property.isWritable)
    return property.isConstructOnly ? 'It can be given only to make()' : 'It is read-only';
  if (property.key === 'GstObject.name') return 'An object in a pipeline keeps its name';
  if (NO_DATA.test(typeInfo(property.type).base)) return 'Its values are objects';
  if (property.isControllable) return undefined;
  if (property.needsStop || property.isMutableWhilePlaying === false)
    return 'It cannot change while it plays';
  if (!native().hasSyncPad(owner.id))
    return 'It has no pad that all its buffers pass. Automate an element in it, such as a volume given as the audio-filter of a playbin';
  return undefined;
}
