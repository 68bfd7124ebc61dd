// The variables in a description that is to be run. Each is bound or refused, since a file named `$OUT` is
// never what was meant.
import { show } from '../common/check';
import { GstError } from '../common/errors';
import { bind } from '../launch';
import { readLeniently } from '../launch/parse';
import { scriptOf, type Input } from './input';

const BRACED = /(?<!\\)\$\{([A-Za-z_]\w*)\}(?!\w)/g;
const VARIABLE = /(?<!\\)\$(?:[A-Za-z_]\w*|\{[^}]{0,100}\})/g;

/** The description of an input, with `${name}` as `$name`. Throws for a variable that `params` cannot fill. */
export function bindable(input: Input, params: Record<string, string>): string {
  const description = input.read().replace(BRACED, '$$$1');
  // Such as `$1` or `%OUT%`, which only a script's own reading tells from text.
  const foreign = scriptOf(input)
    ?.invocations.flatMap(({ words }) => words.flatMap(({ pieces }) => pieces))
    .find(
      ({ kind, text }) => kind !== 'text' && !/^\$(?:[A-Za-z_]\w*|\{[A-Za-z_]\w*\})$/.test(text),
    );
  if (foreign) throw new GstError('syntax', `Only a shell can tell what ${show(foreign.text)} is`);
  const variables = description.match(VARIABLE) ?? [];
  // launch() explains a fault in the syntax.
  if (variables.length === 0 || readLeniently(description).problems.length > 0) return description;
  const asPlainText = String.raw`For a plain "$", write \$`;
  const stubs = Object.fromEntries(variables.map((variable) => [variable.slice(1), 'x']));
  const [partial] = bind(description, stubs).match(VARIABLE) ?? [];
  if (partial !== undefined)
    throw new GstError(
      'syntax',
      `${partial} cannot be bound: a variable must be all of a value. ${asPlainText}`,
    );
  const missing = variables.find((variable) => !Object.hasOwn(params, variable.slice(1)));
  if (missing !== undefined)
    throw new GstError(
      'syntax',
      `${missing} has no value. Give it one with --set ${missing.slice(1)}=…. ${asPlainText}`,
    );
  return description;
}
