// The classes of factories and devices, which GStreamer writes as in "Codec/Decoder/Video".
import { checkString, wrongType } from '../../common/check';

/** The classes in such text. */
export function splitClasses(text: string | null): string[] {
  return text?.split('/').filter((name) => name !== '') ?? [];
}

/** A `classes` option: such text, or an array of it. */
export function checkClasses(classes: unknown): string[] {
  if (classes === undefined) return [];
  if (typeof classes !== 'string' && !Array.isArray(classes))
    throw wrongType('classes', 'text such as "Audio/Source", or an array', classes);
  const items: unknown[] = typeof classes === 'string' ? [classes] : Array.from(classes);
  return items.flatMap((item) => splitClasses(checkString('classes', item)));
}
