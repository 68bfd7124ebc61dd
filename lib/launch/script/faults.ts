// Says what keeps a shell from passing a command on as it was meant.
import type { Span } from '../../common/span';
import { error, warning, type Diagnostic } from '../diagnostic';
import type { Invocation, ScriptFault } from './invocations';

function explain({ kind, detail }: ScriptFault, span: Span): Diagnostic {
  switch (kind) {
    case 'quote':
      return error('syntax', 'This quote is never closed', span);
    case 'one-argument':
      return error(
        'syntax',
        'gst-launch-1.0 cannot take a whole pipeline as one argument',
        span,
        'Take away the quotes around it',
      );
    case 'option':
      return error('syntax', detail!, span);
    case 'blank-after-continuation':
      return error(
        'syntax',
        'The line does not go on, since it has blanks after this mark',
        span,
        'Take them out',
      );
    case 'bracket':
      return error(
        'syntax',
        'The shell takes this bracket for its own',
        span,
        'Put the word in quotes',
      );
    case 'braces':
      return warning(
        'ignored',
        'bash makes a word of each item in these braces',
        span,
        'Put the word in quotes',
      );
    case 'cut-short':
      return detail === '\n'
        ? error(
            'syntax',
            'The next line looks like more of the pipeline, but this one has no backslash or other mark to go on',
            span,
          )
        : error(
            'syntax',
            `The shell ends the command at this "${detail}"`,
            span,
            'Put the word in quotes',
          );
  }
}

/** A page is read by people, who mend these as they type. */
const FORGIVEN = ['blank-after-continuation', 'bracket', 'braces'];

/** The faults of a command, of each kind the first. */
export function faultsOf(
  { faults, region }: Invocation,
  spanAt: (offset: number) => Span,
): Diagnostic[] {
  const kinds = new Set<string>(region.dialect.isPasted ? FORGIVEN : []);
  return faults
    .filter(({ kind }) => !kinds.has(kind) && kinds.add(kind))
    .map((fault) => explain(fault, spanAt(region.place(fault.offset))));
}
