// The API reference, made from the doc comments: `npm run docs` writes it to out/api.
import { readFileSync } from 'node:fs';
import { Converter, ReflectionKind } from 'typedoc';

const { exports: entries } = JSON.parse(readFileSync(new URL('package.json', import.meta.url)));

/** Leaves out what only the compiler reads. */
function prune({ project }) {
  for (const member of project.getReflectionsByKind(ReflectionKind.Property)) {
    // The generated types of elements would fill megabytes. `gst-node inspect` shows them better.
    if (member.name.startsWith('~') || member.parent.name === 'StandardElements')
      project.removeReflection(member);
  }
}

const byName = (a, b) => a.name.localeCompare(b.name, 'en');
const ownFirst = (a, b) => a.flags.isInherited - b.flags.isInherited;
const hasExample = ({ comment }) => comment?.getTag('@example') !== undefined;

/** Opens the page of a function with its example, which says more than its signatures. */
function leadWithExample(fn) {
  const main = fn.signatures?.find(hasExample);
  if (!main) return;
  fn.signatures = [main, ...fn.signatures.filter((other) => other !== main)];
  [fn.comment, main.comment] = [main.comment, undefined];
}

/** Exports go by name. Members keep the order of the source, in which their comments read on. */
function arrange({ project }) {
  const all = (kind) => project.getReflectionsByKind(kind);
  for (const entry of all(ReflectionKind.Module)) {
    entry.childrenIncludingDocuments?.sort((a, b) => a.kind - b.kind || byName(a, b));
    for (const { children } of entry.groups ?? []) children.sort(byName);
  }
  for (const { groups = [] } of all(ReflectionKind.ClassOrInterface))
    for (const { children } of groups) children.sort(ownFirst);
  all(ReflectionKind.Function).forEach(leadWithExample);
}

function tidy({ converter }) {
  converter.on(Converter.EVENT_RESOLVE_BEGIN, prune);
  converter.on(Converter.EVENT_RESOLVE_END, arrange, -1000);
}

export default {
  entryPoints: Object.values(entries).flatMap(
    ({ types }) => types?.replace(/^\.\/dist\/(.*)\.d\.ts$/, 'lib/$1.ts') ?? [],
  ),
  out: 'out/api',
  plugin: [tidy],
  customCss: 'scripts/api-reference.css',
  readme: 'none',
  includeVersion: true,
  sort: ['source-order'],
  sortEntryPoints: false,
  groupOrder: ['Functions', 'Classes', 'Variables', 'Constructors', 'Properties', 'Accessors', '*'],
  navigation: { includeFolders: false },
  useFirstParagraphOfCommentAsSummary: true,
  excludeInternal: true,
  excludeExternals: true,
  disableSources: true,
  hideGenerator: true,
  // tsc does that.
  skipErrorChecking: true,
  treatWarningsAsErrors: true,
  // Each export is a promise, so the helpers of public types are left unexported on purpose.
  validation: { notExported: false },
  logLevel: 'Warn',
};
