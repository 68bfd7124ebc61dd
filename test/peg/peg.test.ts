import * as peg from 'gst-node/peg';

const {
  action,
  box,
  choice,
  compile,
  delay,
  hide,
  keepLeft,
  keepRight,
  parseAll,
  range,
  regex,
  repeat0,
  repeat1,
  rule,
  seq,
  sp,
} = peg;

const run = (grammar, text) => compile(grammar).parse(text);
const accepts = (grammar, text) => compile(grammar).tryParse(text).ok;

const number = rule('number', action(regex(/\d+/, 'a number'), Number));
const atom = rule(
  'atom',
  sp(
    choice(
      number,
      keepRight(
        '(',
        keepLeft(
          box(() => sum),
          sp(')'),
        ),
      ),
    ),
  ),
);
const product = rule(
  'product',
  action(peg.separated1(atom, sp('*')), (all) => all.reduce((a, b) => a * b)),
);
const sum = rule(
  'sum',
  action(peg.separated1(product, sp('+')), (all) => all.reduce((a, b) => a + b)),
);

describe('combinators', () => {
  test('make a calculator', () => {
    expect(run(sum, '2 * (3 + 4) + 1')).toBe(15);
  });

  test.each([
    [seq('a', hide('b'), peg.any, peg.empty, peg.succeed(7)), 'ab🎵', ['a', '🎵', '', 7]],
    [
      seq(repeat0('a'), repeat1(range('0', '9')), peg.optional('x'), hide(peg.end)),
      '12',
      [[], ['1', '2'], null],
    ],
    [
      seq(
        peg.ensure('a'),
        peg.ensureNot('ab'),
        peg.satisfy((c) => c < 'b'),
      ),
      'a',
      ['a'],
    ],
    [peg.separated0(peg.token('a'), ','), '', []],
    [
      choice(
        peg.fail('never'),
        peg.semantic(number, (n) => n > 9),
        '5',
      ),
      '5',
      '5',
    ],
    [repeat0(peg.optional('a')), 'aa', ['a', 'a']],
    [
      sp(action('b', (_, match) => [match.text, match.span()])),
      '\n b',
      ['b', { offset: 2, length: 1, line: 2, column: 2 }],
    ],
  ])('%# gives its result', (grammar, text, result) => {
    expect(run(grammar, text)).toEqual(result);
  });

  test('a choice is ordered and a repetition greedy', () => {
    expect(accepts(choice('a', 'ab'), 'ab')).toBe(false);
    expect(accepts(seq(repeat0('a'), 'a'), 'aa')).toBe(false);
  });

  test('delay builds at first use, and box when compiled', () => {
    const [lazy, eager] = [jest.fn(() => peg.token('b')), jest.fn(() => peg.token('c'))];
    const parser = compile(choice('a', delay(lazy), box(eager)));
    parser.parse('a');
    expect([lazy.mock.calls.length, eager.mock.calls.length]).toEqual([0, 1]);
    expect([parser.parse('b'), parser.parse('b'), lazy.mock.calls.length]).toEqual(['b', 'b', 1]);
  });

  test('a memoised rule runs once at each place', () => {
    const calls = (memo) => {
      let count = 0;
      const nest = rule(
        'nest',
        choice(
          ...['!', '?', ''].map((end) =>
            seq(
              '(',
              box(() => nest),
              ')',
              end,
            ),
          ),
          action('x', () => count++),
        ),
        { memo },
      );
      run(nest, '((((((x))))))');
      return count;
    };
    expect([calls(false), calls(true)]).toEqual([3 ** 6, 1]);
  });
});

describe('errors', () => {
  test('give the furthest place and what was expected', () => {
    expect(compile(sum).tryParse('1 +\n (2 * x)')).toMatchObject({
      ok: false,
      offset: 10,
      expected: ['a number', '"("'],
      error: { code: 'syntax', message: 'Expected a number or "(", got "x" at line 2, column 7' },
    });
    expect(() => run(sum, '(1')).toThrow(
      'Expected "*", "+" or ")", got end of input at line 1, column 3',
    );
  });

  test('come from an action that fails', () => {
    const byte = action(number, (n, match) => (n < 256 ? n : match.fail('a byte')));
    expect(() => run(seq('#', byte), '#300')).toThrow(
      'Expected a byte, got "300" at line 1, column 2',
    );
  });

  test('left recursion is reported, and deep nesting is limited', async () => {
    const list = rule(
      'list',
      choice(
        seq(
          peg.optional('-'),
          delay(() => list),
          'a',
        ),
        'a',
      ),
    );
    await expect(() => run(list, 'aa')).toFailWith('syntax', /The rule list is left-recursive/);
    await expect(() => [...parseAll(list, 'aa')]).toFailWith('syntax', /left-recursive/);
    await expect(() => run(sum, '('.repeat(99_999))).toFailWith('limit');
    await expect(() => [...parseAll(sum, '('.repeat(99_999))]).toFailWith('limit');
  });
});

test('a grammar prints as EBNF', () => {
  expect(peg.toEbnf(sum).split('\n')).toEqual([
    'sum     = product ("+" product)*',
    'product = atom ("*" atom)*',
    'atom    = number | "(" sum ")"',
    'number  = /\\d+/',
    '',
  ]);
});

describe('parseAll', () => {
  const words = repeat1(choice('a', 'aa'));

  test('gives every parse with its rest, or only the complete ones', () => {
    expect([...parseAll(words, 'aab')]).toEqual([
      { value: ['a', 'a'], rest: 'b' },
      { value: ['a'], rest: 'ab' },
      { value: ['aa'], rest: 'b' },
    ]);
    // The ways to climb ten stairs by ones and twos.
    expect([...parseAll(words, 'a'.repeat(10), { complete: true })]).toHaveLength(89);
  });

  test('is lazy', () => {
    const [first] = parseAll(words, 'a'.repeat(20_000));
    expect(first.value).toHaveLength(20_000);
  });
});

describe('Lexer', () => {
  test('gives words with their lines and columns', () => {
    const lexer = new peg.Lexer('let x\n  = 1 2 ; rest');
    expect([lexer.expect('let').text, lexer.peek().text, lexer.next().text]).toEqual([
      'let',
      'x',
      'x',
    ]);
    expect(lexer.next().span).toEqual({ offset: 8, length: 1, line: 2, column: 3 });
    expect(lexer.until(';').map(({ text }) => text)).toEqual(['1', '2']);
    expect([lexer.line, lexer.column, lexer.tryNext().text, lexer.tryNext()]).toEqual([
      2,
      10,
      'rest',
      null,
    ]);
  });

  test('takes other rules, also halfway', () => {
    const lexer = new peg.Lexer('a+b #c\nd+e', { blank: /\s+|#.*/, word: /\w+/ });
    expect([1, 2, 3].map(() => lexer.next().text)).toEqual(['a', '+', 'b']);
    expect([...lexer.use({ word: /\S+/ })].map(({ text }) => text)).toEqual(['d+e']);
  });

  test('says what it expected, and where', () => {
    expect(() => new peg.Lexer('\n a').expect('b')).toThrow(
      'Expected "b", got "a" at line 2, column 2',
    );
    expect(() => new peg.Lexer('a').until(';')).toThrow(
      'Expected ";", got end of input at line 1, column 2',
    );
    expect(() => new peg.Lexer('').next('a name')).toThrow('Expected a name, got end of input');
  });
});
