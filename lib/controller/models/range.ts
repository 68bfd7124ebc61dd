import { checkNumber, checkOptions, checkRecord } from '../../common/check';
import { extend, map, model, type WritableModel } from './models';

/** For `range`. */
export interface RangeOptions {
  min: number;
  max: number;
  /** What an arrow key would add. A hundredth of the range by default. */
  step?: number;
  /** What a page key would add. Ten steps by default. */
  page?: number;
}

/** A number between bounds, as behind a slider. What is set is clamped to them. */
export interface RangeModel extends WritableModel<number>, Readonly<Required<RangeOptions>> {
  /** Where the value lies, from 0 to 1. */
  readonly fraction: number;
  /** Moves by a number of steps, which may be negative. */
  stepBy(steps: number): void;
  /** Moves by a number of pages. */
  pageBy(pages: number): void;
}

/** Members that refuse a new value aloud. Frozen ones would drop it silently outside strict mode. */
function fixed<Values extends object>(values: Values): Readonly<Values> {
  const members = Object.entries(values).map(
    ([name, value]: [string, unknown]): [string, PropertyDescriptor] => [
      name,
      {
        enumerable: true,
        get: () => value,
        set() {
          throw new TypeError(`The ${name} of a range is fixed. Make a new range instead`);
        },
      },
    ],
  );
  return Object.defineProperties({}, Object.fromEntries(members)) as Values;
}

/** A range whose value is kept in `store`. */
export function rangeOver(store: WritableModel<number>, options: RangeOptions): RangeModel {
  const min = checkNumber('min', options.min);
  const max = checkNumber('max', options.max, min);
  const step = checkNumber('step', options.step ?? max / 100 - min / 100, 0);
  const page = checkNumber('page', options.page ?? step * 10, 0);
  const clamp = (value: number): number => Math.min(max, Math.max(min, value));
  // Rounded, so that three steps of 0.1 make 0.3.
  const move = (by: number): void => store.set(clamp(Number((store.value + by).toPrecision(15))));
  return extend(extend(map(store, Number), fixed({ min, max, step, page })), {
    get fraction() {
      return max > min ? (clamp(store.value) - min) / (max - min) : 0;
    },
    set: (value: number) => store.set(clamp(checkNumber('value', value))),
    stepBy: (steps: number) => move(checkNumber('steps', steps) * step),
    pageBy: (pages: number) => move(checkNumber('pages', pages) * page),
  });
}

/** A bounded number. It starts at `value`, or else at `min`. */
export function range(options: RangeOptions & { value?: number }): RangeModel {
  checkOptions(checkRecord('options', options), ['min', 'max', 'step', 'page', 'value']);
  const bounded = rangeOver(model(options.min), options);
  bounded.set(options.value ?? bounded.min);
  return bounded;
}
