// Prints a grammar.
import { MAX_DEPTH, nodeOf, type Node, type Pattern } from './parser';

/** How tightly a notation binds. */
const [CHOICE, SEQUENCE, ATOM] = [0, 1, 2];

type Rule = Node & { kind: 'rule' };

function print(node: Node, context: number, rules: Set<Rule>, open: Node[]): string {
  const inner = (part: Node, level: number): string => print(part, level, rules, open);
  const group = (text: string, level: number): string => (level < context ? `(${text})` : text);
  switch (node.kind) {
    case 'scan':
      return node.notation;
    case 'succeed':
      return '""';
    case 'seq':
      return group(node.parts.map((part) => inner(part, SEQUENCE)).join(' '), SEQUENCE);
    case 'choice':
      return group(node.parts.map((part) => inner(part, CHOICE)).join(' | '), CHOICE);
    case 'repeat':
      return inner(node.part, ATOM) + (node.least === 0 ? '*' : '+');
    case 'optional':
      return `${inner(node.part, ATOM)}?`;
    case 'lookahead':
      return (node.wanted ? '&' : '!') + inner(node.part, ATOM);
    case 'rule':
      rules.add(node);
      return node.name;
    case 'lazy':
      // A recursion with no named rule in it has nothing to be called by.
      if (open.includes(node) || open.length >= MAX_DEPTH) return '…';
      return print(node.build(), context, rules, [...open, node]);
    default:
      return inner(node.part, context);
  }
}

/** One piece of a grammar, with rules by their names. @internal */
export function toNotation(node: Node): string {
  return print(node, SEQUENCE, new Set(), []);
}

/** A grammar as EBNF-like text, with a line for each named rule. */
export function toEbnf(grammar: Pattern): string {
  const rules = new Set<Rule>();
  const start = print(nodeOf(grammar), CHOICE, rules, []);
  const lines = new Map<string, string>();
  if (start !== [...rules][0]?.name) lines.set('start', start);
  for (const { name, part } of rules) {
    if (!lines.has(name)) lines.set(name, print(part, CHOICE, rules, []));
  }
  const width = Math.max(...[...lines.keys()].map((name) => name.length));
  return [...lines].map(([name, body]) => `${name.padEnd(width)} = ${body}\n`).join('');
}
