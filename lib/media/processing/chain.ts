// Pieces of descriptions. All that goes into them is a number or a name of ours, or has been checked.
import { factories } from '../../index';

/** The first of these that is installed. */
export function firstInstalled(...names: string[]): string | undefined {
  const installed = new Set(factories().map(({ name }) => name));
  return names.find((name) => installed.has(name));
}

/** Joins elements, of which some may be left out. */
export const chain = (...elements: (string | false | undefined)[]): string =>
  elements.filter(Boolean).join(' ! ');
