// The fenced code blocks of a Markdown page.
import { parser, type MarkdownParser } from '@lezer/markdown';

/** One block. `from` and `to` take in its fences. */
export interface CodeBlock {
  from: number;
  to: number;
  language: string;
  /** The offset of `code`, which keeps the marks of any quotation around it. */
  start: number;
  code: string;
}

/** Only blocks matter here, and people also put a fence straight after a tag such as `<details>`. */
const UNUSED = [
  'Emphasis',
  'Entity',
  'HTMLBlock',
  'HTMLTag',
  'Image',
  'InlineCode',
  'Link',
  'LinkReference',
];

let blockParser: MarkdownParser | undefined;

/** Those that are whole, in the order of the page. */
export function* codeBlocksIn(text: string): Generator<CodeBlock> {
  blockParser ??= parser.configure({ remove: UNUSED });
  const end = text.trimEnd().length;
  for (const cursor = blockParser.parse(text).cursor(); cursor.next();) {
    if (cursor.name !== 'FencedCode') continue;
    const { from, to, node } = cursor;
    // A line that is not indented ends a list, and so cuts off a block in it in the middle of a command.
    if (node.getChildren('CodeMark').length < 2 && to < end) continue;
    const [info, lines] = [node.getChild('CodeInfo'), node.getChildren('CodeText')];
    const language = /[\w-]+/.exec(info ? text.slice(info.from, info.to) : '')?.[0] ?? '';
    const start = lines[0]?.from ?? to;
    yield { from, to, language, start, code: text.slice(start, lines.at(-1)?.to ?? to) };
  }
}
