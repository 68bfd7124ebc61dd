// Ranges, as fields of caps have them. They cross to the addon as text.
import { isRecord, wrongType } from '../../common/check';
import { readFraction, type Encoder } from './encode-scalar';
import type { Range } from './value';

/** What GStreamer's text form calls the members of each type of range. */
const MEMBERS: Partial<Record<string, string>> = {
  GstIntRange: 'int',
  GstInt64Range: 'gint64',
  GstDoubleRange: 'double',
  GstFractionRange: 'fraction',
};

/** Whether `value` has the shape of a range. */
export function isRange(value: unknown): value is Range {
  return isRecord(value) && 'min' in value && 'max' in value;
}

/** The GType that a range most naturally has. */
export function rangeType({ min, max }: Range): string {
  if (typeof min === 'bigint') return 'GstInt64Range';
  if (typeof min !== 'number') return 'GstFractionRange';
  return Number.isInteger(min) && Number.isInteger(max) ? 'GstIntRange' : 'GstDoubleRange';
}

/** The encoder for a type of range, or undefined for any other type. */
export function rangeEncoder(type: string): Encoder | undefined {
  const member = MEMBERS[type];
  if (member === undefined) return undefined;
  return (name, value) => {
    if (!isRange(value)) throw wrongType(name, 'a range as { min, max }', value);
    const text = (part: unknown): string =>
      typeof part === 'number' || typeof part === 'bigint'
        ? String(part)
        : readFraction(name, part).join('/');
    const { min, max, step } = value;
    return `(${member})[${[min, max, ...(step === undefined ? [] : [step])].map(text).join(',')}]`;
  };
}
