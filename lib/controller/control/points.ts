// Times and points on their way to the addon.
import { checkInteger, outOfRange, wrongType } from '../../common/check';
import { checkTime, type Time } from '../../common/time';

/** More would take gigabytes. */
export const MAX_POINTS = 2 ** 24;
const MAX_SAMPLES = 2 ** 28;

/** Points as two columns. */
export type Points = [times: BigUint64Array, values: Float64Array];

/** A checked time, which stays a number if it is one: the addon converts it faster. */
export function checkMoment(time: Time): Time {
  return typeof time === 'number' && time >= 0 && time < 9e9 ? time : checkTime('time', time);
}

/** Checks the arguments for an array of values, which `fill` then fills. */
export function sampleWith(
  fill: (start: bigint, interval: bigint, values: Float64Array) => void,
  start: Time,
  interval: Time,
  count: number,
): Float64Array {
  const [first, step] = [checkTime('start', start), checkTime('interval', interval)];
  checkInteger('count', count, 0, MAX_SAMPLES);
  checkTime('the time of the last value', first + step * BigInt(count));
  const values = new Float64Array(count);
  fill(first, step, values);
  return values;
}

/** Checks a list of `[time, value]`. `encode` checks each value. */
export function checkPoints(
  name: string,
  list: unknown,
  encode: (name: string, value: unknown) => number,
): Points {
  if (!Array.isArray(list)) throw wrongType(name, 'an array of [time, value]', list);
  const { length } = list;
  if (length > MAX_POINTS) throw outOfRange(name, `at most ${MAX_POINTS} points`, length);
  const [times, values] = [new BigUint64Array(length), new Float64Array(length)];
  const read = (index: number, label: string, timeLabel: string, valueLabel: string): void => {
    const point: unknown = list[index];
    if (!Array.isArray(point) || point.length !== 2) throw wrongType(label, '[time, value]', point);
    times[index] = checkTime(timeLabel, point[0]);
    values[index] = encode(valueLabel, point[1]);
  };
  for (let index = 0; index < length; index++) {
    try {
      read(index, name, name, name);
    } catch {
      // Once more for the message, since making a label for each point would double the time.
      const label = `${name}[${index}]`;
      read(index, label, `the time of ${label}`, `the value of ${label}`);
    }
  }
  return [times, values];
}

/** Columns for points that are known to be sound. */
export function toPoints(list: readonly (readonly [bigint, number])[]): Points {
  return [
    BigUint64Array.from(list, ([time]) => time),
    Float64Array.from(list, ([, value]) => value),
  ];
}
