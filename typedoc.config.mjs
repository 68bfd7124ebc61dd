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

/** Members keep the order of the source, in which their comments read on. Exports go by name. */
function sortExports({ project }) {
  for (const { groups = [] } of project.children)
    for (const { children } of groups) children.sort((a, b) => a.name.localeCompare(b.name, 'en'));
}

function tidy({ converter }) {
  converter.on(Converter.EVENT_RESOLVE_BEGIN, prune);
  converter.on(Converter.EVENT_RESOLVE_END, sortExports, -1000);
}

export default {
  entryPoints: Object.values(entries).flatMap(
    ({ types }) => types?.replace(/^\.\/dist\/(.*)\.d\.ts$/, 'lib/$1.ts') ?? [],
  ),
  out: 'out/api',
  plugin: [tidy],
  readme: 'none',
  includeVersion: true,
  sort: ['source-order'],
  sortEntryPoints: false,
  groupOrder: ['Functions', 'Classes', 'Variables', 'Constructors', 'Properties', 'Accessors', '*'],
  navigation: { includeGroups: true, includeFolders: false },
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
