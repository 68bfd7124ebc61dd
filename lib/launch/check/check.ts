import { checkBoolean, checkOptions } from '../../common/check';
import { endOf } from '../../common/span';
import { checkCatalog, type Catalog } from '../catalog/catalog';
import type { Diagnostic } from '../diagnostic';
import { groupBy } from '../graph/graph';
import { Model, type Part } from '../graph/model';
import { readLeniently } from '../parse';
import { linksIn, type Description } from '../tree';
import { checkCaps } from './caps';
import { withoutCascades } from './cascades';
import { Context } from './context';
import { atCloseOf, checkElement, type Children } from './elements';
import { LinkChecker } from './links';
import { checkTees } from './tees';
import { checkOnAnyVersion, type Target } from './versions';

/** For `check`. */
export interface CheckOptions {
  /** The elements that there are. Without it, only what needs none is checked. */
  catalog?: Catalog;
  /** Takes `$name` for a value that will be bound. */
  params?: boolean;
}

/** A description can be the value of a property in a description, and so on. */
const MAX_NESTING = 8;

function childrenIn({ parts }: Model): Children {
  let byName: Map<Part | null, Map<string | null, Part>> | undefined;
  return (bin, name) => {
    const groups = (): [Part | null, Part[]][] => [...groupBy(parts, ({ parent }) => parent)];
    byName ??= new Map(
      groups().map(([parent, all]) => [
        parent,
        new Map(all.toReversed().map((part) => [part.name, part])),
      ]),
    );
    return byName.get(bin)?.get(name);
  };
}

function examine(
  text: string,
  target: Target,
  hasParams: boolean,
  depth: number,
): ReturnType<Context['checkNested']> {
  if (depth > MAX_NESTING) return { problems: [], makesElement: true };
  const { tree, problems } = readLeniently(text);
  if (!tree) return { problems, makesElement: false };
  const context = new Context(text, target, hasParams, (nested) =>
    examine(nested, target, false, depth + 1),
  );
  const model = new Model(tree, target.catalog);
  const children = childrenIn(model);
  const ofElements = model.parts.map((part) => checkElement(context, part, children));
  const ofCaps = [...linksIn(tree.chains)].flatMap(({ caps }) =>
    caps ? checkCaps(context, caps) : [],
  );
  // As GStreamer comes upon them, so that the first error is the one that it would give.
  const asRead = [...problems, ...ofCaps]
    .map((problem): [number, Diagnostic] => [offsetOf(problem, text, tree), problem])
    .concat(model.problems, ofElements.flat())
    .sort(([a], [b]) => a - b)
    .map(([, problem]) => problem);
  const links = new LinkChecker(context);
  const ofLinks = [...model.laterProblems, ...model.joints.flatMap((joint) => links.check(joint))];
  ofLinks.sort((a, b) => a.span.offset - b.span.offset);
  // Before 1.22, an element is made first, and stays if one of its properties is refused.
  const preventsElement = ({ severity, code }: Diagnostic): boolean =>
    severity === 'error' && (target.minor >= 22 || code === 'no-such-element');
  return {
    problems: withoutCascades(text, [...asRead, ...ofLinks, ...checkTees(model.joints)]),
    makesElement: ofElements.some(
      (found) => !found.some(([, problem]) => preventsElement(problem)),
    ),
  };
}

/** What is wrong with a bin as a whole shows only at its end. */
function offsetOf({ code, span }: Diagnostic, text: string, tree: Description): number {
  if (code === 'empty-bin') return atCloseOf(span);
  const isUnclosed = code === 'syntax' && /^[^=]*\($/.test(text.slice(span.offset, endOf(span)));
  return isUnclosed ? atCloseOf(tree.span) : span.offset;
}

/**
 * All the problems of a description. What GStreamer accepts is never an error, but may be a warning.
 *
 * @example
 * ```ts
 * import { standardCatalog } from 'gst-node/catalog';
 * import { check, render } from 'gst-node/launch';
 *
 * const text = 'audiotestsrc wave=sqare ! fakesink';
 * const [problem] = check(text, { catalog: standardCatalog });
 * problem.hint; // => 'Did you mean "square"?'
 * console.log(render(text, problem));
 * ```
 */
export function check(text: string, options?: CheckOptions): Diagnostic[] {
  const { catalog, params = false } = checkOptions(options, ['catalog', 'params']);
  const known = catalog === undefined ? undefined : checkCatalog(catalog);
  const hasParams = checkBoolean('params', params);
  return checkOnAnyVersion(known, (target) => examine(text, target, hasParams, 0).problems);
}
