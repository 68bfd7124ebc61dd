// Where a description may be for any of several versions, only what all of them refuse is an error.
import { endOf } from '../../common/span';
import type { Catalog } from '../catalog/catalog';
import {
  firstToName,
  minorOf,
  NEWEST_MINOR,
  otherVersionsOf,
  REFERENCE_MINOR,
} from '../catalog/versions';
import { warning, type Diagnostic } from '../diagnostic';
import { isMadeAtLoad } from './packages';

/** One GStreamer to check against. */
export interface Target {
  catalog: Catalog | undefined;
  /** The minor version whose parser reads the text. */
  minor: number;
}

const isError = ({ severity }: Diagnostic): boolean => severity === 'error';
const countErrors = (problems: Diagnostic[]): number => problems.filter(isError).length;

/** Versions may stumble at different places in the same caps, but the span ends with the caps. */
const placeOf = ({ span }: Diagnostic): number => endOf(span);

function othersFor(catalog: Catalog | undefined): [name: number, Target][] {
  if (!catalog) return [[NEWEST_MINOR, { catalog, minor: NEWEST_MINOR }]];
  // 1.20 ignores a misspelt property of a child. That is still a typo, so the parser of 1.22 judges it.
  return otherVersionsOf(catalog).map((other) => [
    minorOf(other),
    { catalog: other, minor: Math.max(minorOf(other), REFERENCE_MINOR) },
  ]);
}

/** An element that only some machines have, and that no catalog of ours describes, is no mistake. */
function sparingUndescribed(catalog: Catalog | undefined, problem: Diagnostic): Diagnostic {
  if (!catalog?.otherVersions || problem.code !== 'no-such-element') return problem;
  const factory = /no element "(.+)"$/.exec(problem.message)?.[1];
  if (factory === undefined) return problem;
  const minor = firstToName(catalog, factory);
  if (minor === undefined && !isMadeAtLoad(factory)) return problem;
  return warning(
    'version-dependent',
    `${factory} is not checked, since only some installations have it`,
    problem.span,
    minor === undefined ? undefined : `An installation of GStreamer 1.${minor} may accept it`,
  );
}

/** The problems on the version that has the fewest errors, and a warning of each that it is spared. */
export function checkOnAnyVersion(
  catalog: Catalog | undefined,
  examineOn: (target: Target) => Diagnostic[],
): Diagnostic[] {
  const examine = (target: Target): Diagnostic[] =>
    examineOn(target).map((problem) => sparingUndescribed(catalog, problem));
  const minor = catalog ? minorOf(catalog) : REFERENCE_MINOR;
  const own = examine({ catalog, minor });
  // The grammar is the same in all.
  if (own.every((problem) => !isError(problem) || problem.code === 'syntax')) return own;
  let [best, bestMinor] = [own, minor];
  for (const [name, target] of othersFor(catalog)) {
    const problems = examine(target);
    if (countErrors(problems) < countErrors(best)) [best, bestMinor] = [problems, name];
    if (countErrors(best) === 0) break;
  }
  if (best === own) return own;
  const explained = best.filter(
    (problem) => isError(problem) || problem.code === 'version-dependent',
  );
  const places = new Set(explained.map(placeOf));
  const spared = own.filter((problem) => isError(problem) && !places.has(placeOf(problem)));
  const note = `An installation of GStreamer 1.${bestMinor} may accept it`;
  return best.concat(
    spared.map(({ message, span, hint }) =>
      warning('version-dependent', message, span, hint ? `${note}. ${hint}` : note),
    ),
  );
}
