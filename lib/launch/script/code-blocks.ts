// The fenced code blocks of a Markdown page.
import { parser, type MarkdownParser } from '@lezer/markdown';

/** One block. `from` and `to` take in its fences. */
export interface CodeBlock {
  from: number;
  to: number;
  language: string;
  /** The offset of `code`, which keeps its indentation and the marks of any quotation around it. */
  start: number;
  code: string;
}

/** The syntax that has no bearing on fences. Some of it takes more than linear time to parse. */
const UNUSED = `Blockquote BulletList Emphasis Entity Escape HardBreak HTMLBlock HTMLTag Image
  InlineCode Link LinkReference OrderedList`.split(/\s+/);

/**
 * People indent fences more freely than CommonMark allows, as in MkDocs' admonitions. So the parser gets
 * each line without its margin, padded to the length that it had.
 */
const MARGIN = /^[ \t>]*(?:(?:[-*+]|\d+[.)])[ \t]+)?(.*)/gm;

let fenceParser: MarkdownParser | undefined;

/** The blocks, in the order of the page. */
export function* codeBlocksIn(text: string): Generator<CodeBlock> {
  const unindented = text.replace(MARGIN, (line, rest: string) => rest.padEnd(line.length));
  fenceParser ??= parser.configure({ remove: UNUSED });
  for (const cursor = fenceParser.parse(unindented).cursor(); cursor.next();) {
    if (cursor.name !== 'FencedCode') continue;
    const { from, to, node } = cursor;
    const [info, lines] = [node.getChild('CodeInfo'), node.getChildren('CodeText')];
    const language = /[\w-]+/.exec(info ? unindented.slice(info.from, info.to) : '')?.[0] ?? '';
    const start = lines[0]?.from ?? to;
    const end = to + /^.*/.exec(text.slice(to))![0].length;
    yield { from, to: end, language, start, code: text.slice(start, lines.at(-1)?.to ?? to) };
  }
}
