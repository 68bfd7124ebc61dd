// Problems in SARIF 2.1.0, which code review tools read.
import { isAbsolute, relative, sep } from 'node:path';
import { pathToFileURL } from 'node:url';

import type { Diagnostic, Span } from '../launch';
import { ownVersion } from './version';

/** A problem of an input. One of the input as a whole has no span. */
export type Finding = { file: string | null; end?: Span } & Omit<Diagnostic, 'span'> &
  Partial<Diagnostic>;

/** Review tools want a path from the root of the repository, which is where they run us. */
function uriOf(file: string): string {
  const path = relative('', file);
  const isOutside = isAbsolute(path) || path.split(sep)[0] === '..';
  return isOutside ? pathToFileURL(file).href : path.split(sep).map(encodeURIComponent).join('/');
}

function resultOf({ file, severity, code, message, hint, span, end }: Finding): object {
  const region = span &&
    end && {
      startLine: span.line,
      startColumn: span.column,
      endLine: end.line,
      endColumn: end.column,
    };
  return {
    ruleId: code,
    level: severity,
    message: { text: hint ? `${message}. ${hint}` : message },
    locations:
      file === null
        ? []
        : [{ physicalLocation: { artifactLocation: { uri: uriOf(file) }, region } }],
  };
}

/** The log of one run. */
export function toSarif(findings: Finding[]): object {
  const rules = [...new Set(findings.map(({ code }) => code))].map((id) => ({ id }));
  const driver = { name: 'gst-node', version: ownVersion(), rules };
  return {
    $schema: 'https://json.schemastore.org/sarif-2.1.0.json',
    version: '2.1.0',
    runs: [{ tool: { driver }, columnKind: 'utf16CodeUnits', results: findings.map(resultOf) }],
  };
}
