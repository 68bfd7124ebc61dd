import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

import fc from 'fast-check';
import { standardCatalog as catalog } from 'gst-node/catalog';
import { check, findCommands, fromArgv, fromFile } from 'gst-node/launch';

import { checkInvocations } from '../../lib/launch/script/check-file';
import { invocationsOf } from '../../lib/launch/script/find';
import { formatScript } from '../../lib/launch/script/rewrite';
import { formatBareFile } from '../../lib/launch/text/comments';
import { exceptOnWindows, tempFile } from '../support';

const SEED = { seed: 17, numRuns: 60 };
const PROGRAM = 'gst-launch-1.0';
const descriptionsIn = (text, name?) =>
  findCommands(text, { name }).map(({ description }) => description.trim());
const linesWithProgram = (text) =>
  text.split('\n').flatMap((line, at) => (line.includes(`${PROGRAM} \0`) ? at + 1 : []));

const value = fc.string({
  unit: fc.constantFrom(..."ab1 é'#;&|<>(){},*?~=-/$`\\!"),
  minLength: 1,
  maxLength: 8,
});
const argumentLists = (values) =>
  values.map((text) => [
    'filesrc',
    `location=${text}`,
    '!',
    'video/x-raw,width=(int)2',
    '!',
    'fakesink',
  ]);

describe('sh, compared with a real bash', () => {
  const quotings = [
    (word) => `'${word.replaceAll("'", "'\\''")}'`,
    (word) => `"${word.replace(/["$`\\]/g, '\\$&')}"`,
    (word) => word.replace(/[^\w=/!é]/g, '\\$&'),
    (word) => `$'${word.replace(/['\\]/g, '\\$&')}'`,
  ];
  const command = fc
    .tuple(
      argumentLists(value),
      fc.array(fc.nat(), { minLength: 6, maxLength: 6 }),
      fc.constantFrom('', '-e ', '--gst-debug 2 -v '),
    )
    .map(([args, dice, options]) => {
      const words = args.map(
        (word, at) => quotings[dice[at] % 4](word) + (dice[at] % 5 === 0 && at < 5 ? ' \\\n ' : ''),
      );
      return `${PROGRAM} \0${options}${words.join(' ')}`;
    });
  const places = [
    (c) => c,
    (c) => `f() {\n  ${c}\n}\nf`,
    (c) => `function g { ${c}; }; g`,
    (c) => `if ${c}; then echo "it's done"; fi`,
    (c) => `if [ ! -e x ]; then\n\t${c} # it's so\nfi`,
    (c) => `case a in\n  b|${PROGRAM}) echo no;;\n  a) ${c};;\nesac`,
    (c) => `case a in (a) ${c} ;; esac`,
    (c) => `echo x|${c}|cat`,
    (c) => `${c}>log 2>&1 </dev/null`,
    (c) => `2>log ${c} &\nwait`,
    (c) => `${c} <<EOF\nit's ${PROGRAM} a ! b\nEOF`,
    (c) => `cat <<-'END'\n\t${PROGRAM} a ! b\n\tEND\n${c}`,
    (c) => `(exec ${c})`,
    (c) => `A="b c" timeout -s INT 5 env -u B C=1 nice ${c}`,
    (c) => `out="$(${c})"`,
    (c) => `for i in 1; do ! ${c} && true; done`,
    (c) => `while read -r line; do :; done < <(${c})`,
    (c) => `x=$((1<<2)); y=(a\n b); { ${c}; }`,
    (c) => `bash <<'SCRIPT'\n${c}\nSCRIPT`,
    (c) => `command -v ${PROGRAM} >/dev/null && ${c}\n! grep -q x /dev/null`,
    (c) => `echo ${PROGRAM} a ! b "\n${PROGRAM} c ! d"; ${c}`,
  ];

  exceptOnWindows('it needs bash')(
    'each command is found, at its line, with the arguments that bash passes',
    () => {
      const folder = tempFile('bin');
      mkdirSync(folder);
      const log = join(folder, 'arguments');
      writeFileSync(
        join(folder, PROGRAM),
        `#!/bin/sh\nprintf '%s\\0' "$@" >> '${log}'; echo >> '${log}'`,
        { mode: 0o755 },
      );
      const part = fc
        .tuple(fc.constantFrom(...places), command)
        .map(([place, text]) => place(text));
      fc.assert(
        fc.property(fc.array(part, { minLength: 3, maxLength: 8 }), (parts) => {
          const marked = `#!/bin/bash\n${parts.join('\n')}\ntrue\n`;
          const script = marked.replaceAll('\0', '');
          writeFileSync(log, '');
          execFileSync('bash', ['--norc', '-c', script], {
            cwd: folder,
            env: { PATH: `${folder}:${process.env.PATH}` },
          });
          const passed = readFileSync(log, 'utf8').split('\0\n').slice(0, -1);
          const found = findCommands(script);
          expect(found.map(({ description }) => description)).toEqual(
            passed.map((line) => fromArgv(line.split('\0'))),
          );
          expect(found.map(({ span }) => span.line)).toEqual(linesWithProgram(marked));
        }),
        SEED,
      );
    },
  );
});

describe.each([
  ['cmd', 'a.bat', '@echo off', '^', (word) => `"${word}"`, [
    (c) => `REM Don't ${PROGRAM} a ! b\n${c}`,
    (c) => `if exist "x" (\n  ${c}\n) else (echo ${PROGRAM} a ! b)`,
    (c) => `:: it's\n@${c} >log 2>&1 & echo done`,
    (c) => `for %%f in (*.mp4) do ${c}`,
    (c) => `start "" /wait ${c}`,
  ]],
  ['PowerShell', 'a.ps1', '$ErrorActionPreference = "Stop"', '`', (word) => `'${word.replaceAll("'", "''")}'`, [
    (c) => `<# it's\n${PROGRAM} a ! b #>\n${c}`,
    (c) => `if (Test-Path x) { ${c} } else { Write-Host ${PROGRAM} a ! b }`,
    (c) => `$text = @"\n${PROGRAM} a ! b\n"@\n$out = & ${c} 2>&1 | Out-Null`,
    (c) => `function Start-It {\n  ${c}; exit\n}`,
  ]],
  ['a Dockerfile', 'Dockerfile', 'FROM debian', '\\', (word) => `"${word}"`, [
    (c) => `RUN apt-get install x && \\\n# it's a note\n  ${c}`,
    (c) => `LABEL a="${PROGRAM} a ! b"\nCMD ${c}`,
    (c) => `RUN --mount=type=cache,target=/x <<EOF\n${c}\nEOF`,
    (c) => `HEALTHCHECK --interval=5s CMD ${c} || exit 1`,
  ]],
  ['a systemd unit', 'a.service', '[Service]', '\\', (word) => `"${word}"`, [
    (c) => `Description=It's ${PROGRAM} a ! b\nExecStart=/usr/bin/${c}`,
    (c) => `; ExecStart=${PROGRAM} a ! b\nExecStartPre=-/usr/bin/env A=1 ${c} ; /bin/true`,
  ]],
  ['Markdown', 'a.md', "It's ```so```:\n\n```\nls\n```", '\\', (word) => `"${word}"`, [
    (c) => `Here's \`${PROGRAM}\`:\n\n\`\`\`sh\n$ ${c}\nIt's playing\n\`\`\``,
    (c) => `${PROGRAM} is a tool. Don't\n\n    ${c}\n`,
    (c) => `~~~c\n// ${PROGRAM} a ! b\n~~~\n1. Run\n   ~~~\n   sudo ${c}\n   ~~~`,
  ]],
])('%s', (_, name, head, mark, quote, places) => {
  test('each command is found at its line, with or without the name of the file', () => {
    const plain = fc.string({ unit: fc.constantFrom(..."ab1 é'#;&|<>(),*=-/"), minLength: 1, maxLength: 8 });
    const part = fc.tuple(fc.constantFrom(...places), argumentLists(plain), fc.nat(7));
    fc.assert(
      fc.property(fc.array(part, { minLength: 1, maxLength: 5 }), fc.constantFrom('\n', '\r\n'), (parts, end) => {
        const commands = parts.map(([place, args, broken]) => {
          const words = args.map((word, at) => (at === broken ? `${mark}\n  ` : '') + (at % 2 === 1 && at < 5 ? quote(word) : word));
          return place(`${PROGRAM} \0${words.join(' ')}`);
        });
        const marked = `${[head, ...commands].join('\n')}\n`;
        const text = marked.replaceAll('\0', '').replaceAll('\n', end);
        const expected = linesWithProgram(marked).map((line, at) => [line, fromArgv(parts[at][1])]);
        for (const options of [{ name }, undefined])
          expect(findCommands(text, options).map(({ span, description }) => [span.line, description])).toEqual(expected);
      }),
      SEED,
    );
  });
}); // prettier-ignore

test.each([
  [`sh -c '${PROGRAM} a b="c d" ! e'`, 'a b=c\\ d ! e'],
  [`FROM x\nCMD ["${PROGRAM}", "a", "b=\\"c\\"", \\\n "!", "e"]`, 'a b="c" ! e'],
  [`[Service]\nExecStart=/bin/sh -c "${PROGRAM} a b=%%d ! e"`, 'a b=%d ! e'],
  [`~~~\n${PROGRAM} a\n! b\n! e`, 'a ! b ! e'],
  [`1. Run\n   ~~~\n   ${PROGRAM} a \\\n! e\n   ~~~`, 'a ! e'],
  [`<details>\n~~~bat\n${PROGRAM} a b=%%d ! e\n~~~\n</details>`, 'a b=%d ! e'],
  [
    `!!! note\n\n    ~~~bat\n    cd a && ${PROGRAM} a b=%%d ! e\n    ~~~\n\n~~~c\n${PROGRAM} f ! g\n~~~`,
    'a b=%d ! e',
  ],
  [`Either of these will do:\n\n- ${PROGRAM} a ! e\n- b`, 'a ! e'],
  [`A=/var/log ${PROGRAM} a b=%EB%B0% \\\n ! e`, 'a b=%EB%B0% ! e'],
  [`${PROGRAM} a ! e\ngst-validate-1.0 b ! c`, 'a ! e'],
  [`eval ${PROGRAM} a ! '"b/c"' ! e`, 'a ! b/c ! e'],
  [`find . -exec ${PROGRAM} a b={} ! e \\;`, 'a b={} ! e'],
  [`cat <<EOF | sh\n${PROGRAM} a \\\\\n ! e\nEOF`, 'a ! e'],
  [`FROM x\nRUN ${PROGRAM} a \\\n\n ! e`, 'a ! e'],
  [`@echo off\nsetlocal enabledelayedexpansion\n${PROGRAM} a b=!C! ^^! e`, 'a b=!C! ! e'],
  [`Try \`${PROGRAM} a ! e\` now.`, 'a ! e'],
  [`"$GST_LAUNCH" a b=\${C:-1} ! e`, 'a b=${C:-1} ! e'],
  [`@echo off\n${PROGRAM}.exe a b=C:\\\\x%%05d ! e`, 'a b=C:\\\\x%05d ! e'],
  [`${PROGRAM} --version\n${PROGRAM}\u00a0a b=“c” ! e`, 'a b=c ! e'],
])('%p has one command', (text, description) => {
  expect([descriptionsIn(text), fromFile(text).trim()]).toEqual([[description], description]);
});

test('a span covers the command, in bytes of any encoding', async () => {
  const text = `# é\r\nsudo ${PROGRAM} a ! "b" -v > log\r\n`;
  const [{ span }] = findCommands(Buffer.from(`\ufeff${text}`, 'utf16le'));
  expect([span.line, span.column, text.slice(span.offset, span.offset + span.length)]).toEqual([
    2,
    6,
    `${PROGRAM} a ! "b" -v`,
  ]);
  await expect(() => findCommands(Buffer.alloc(1e8))).toFailWith('limit');
});

describe('checking', () => {
  const problemsIn = (text, name = 'a.sh') =>
    checkInvocations(
      text,
      invocationsOf(text, name),
      (description) => check(description, { catalog }),
      false,
    );

  test('a variable is accepted anywhere in a command', () => {
    const VALID = [
      'videotestsrc num-buffers=5 pattern=ball ! video/x-raw,width=320,framerate=30/1 ! tee name=t t. ! queue ! fakesink t. ! queue ! fakesink sync=false',
      'compositor name=mix sink_1::alpha=0.5 ! fakesink videotestsrc ! mix.sink_0 videotestsrc ! mix.sink_1',
      'uridecodebin uri=file:///a.ogg ! audioconvert ! capsfilter caps=audio/x-raw,rate=8000 ! wavenc ! filesink location=a.wav',
    ];
    const spellings = [
      ['a.sh', '${X}'], ['a.sh', '"${X:-a b}"'], ['a.sh', '$(cat "a b")'], ['a.sh', '`x`'], ['a.sh', '"$@"'],
      ['a.bat', '%X%'], ['a.bat', '%~1'], ['a.ps1', '${env:X}'], ['a.service', '${X}'],
    ]; // prettier-ignore
    const stretch = fc.tuple(
      fc.constantFrom(...VALID),
      fc.nat(),
      fc.nat(12),
      fc.constantFrom(...spellings),
    );
    fc.assert(
      fc.property(stretch, ([text, from, length, [name, variable]]) => {
        // The variable stands for some whole words, or for a part of one.
        const parts = text.split(' ');
        const at = from % parts.length;
        const bits = parts[at].match(/\w+|\W/g);
        if (length < 4) parts.splice(at, length + 1, variable);
        else parts[at] = bits.toSpliced((from >> 8) % bits.length, length % 4, variable).join('');
        const script = `${name === 'a.service' ? 'ExecStart=' : ''}${PROGRAM} ${parts.join(' ')}`;
        expect([script, problemsIn(script, name)]).toEqual([script, []]);
      }),
      { ...SEED, numRuns: 300 },
    );
  });

  test.each([
    ['fakesrc num-bufers=$N ! $SINK', 'num-bufers', /no property/],
    ['$SOURCE ! \\\n  "volum" $OPTIONS ! fakesink', 'volum', /no element/],
    [
      'filesrc location="a b" \\\n  ! volume volume=\'x y\' ! fakesink',
      "volume='x y",
      /takes a number/,
    ],
    [
      'fakesrc ! tee name=t tt. ! queue ! fakesink tt. ! queue ! fakesink',
      'tt.',
      /No element is named/,
    ],
    ['fakesrc !\n  queue ! fakesink', '\n', /no backslash/],
    ['fakesrc \\\n  # ! queue \\\n  ! fakesink', '\n', /no backslash/],
    ['fakesrc \\ \n  ! fakesink', '\\', /blanks after/],
    ['souphttpsrc location=http://a/?b&c=1 ! fakesink', '&', /ends the command/],
    ['fakesrc ! a/b,c=(int)1 ! fakesink', '(', /bracket/],
    ['filesrc location="a ! fakesink', '"', /never closed/],
    ['"fakesrc ! fakesink"', '"', /one argument/],
    ['fakesrc\n! queue\n! fakesink', '\n', /no backslash/],
    ['--verbos fakesrc ! fakesink', '-', /--verbose/],
    [`fakesrc ! "'a/b,c=1'" ! fakesink`, "'", /Unexpected/],
  ])('%p is one error, at its place in the file', (args, culprit, message) => {
    const text = `#!/bin/sh\nset -e\n${PROGRAM} ${args}\n${PROGRAM} fakesrc ! fakesink\n`;
    const found = problemsIn(text).map(({ span, ...rest }) => [
      text.slice(span.offset, span.offset + span.length),
      rest.message,
    ]);
    expect(found).toEqual([[culprit, expect.stringMatching(message)]]);
  });

  test.each([
    String.raw`filesrc location="C:\clips\a.mp4" ! fakesink`,
    'playbin uri=C:/clips/a.mp4',
    'fakesrc ! filesink location=file:///a',
  ])('%s gets a warning about its location', (text) => {
    expect(check(text).map(({ code }) => code)).toEqual(['location']);
  });
});

describe('formatting in place', () => {
  const script = (lines) => `#!/bin/sh\n# Keep  this\n${lines}  # and this\necho  'a  b'\n`;

  test.each([
    [
      `${PROGRAM}  -v a!b   c="$D"  !  "e/f, g=1" ! h >log`,
      false,
      `${PROGRAM}  -v a ! b c="$D" ! e/f,g=1 ! h >log`,
    ],
    [`${PROGRAM} a  b = 1 \\\n    !   c -e !  d`, false, `${PROGRAM} a b=1 \\\n    ! c -e ! d`],
    [`  ${PROGRAM} a b='c d' ! e`, true, `  ${PROGRAM} a b='c d' \\\n    ! e`],
    [`${PROGRAM} a ! "e/f, g=$G" !  h`, false, undefined],
    [`${PROGRAM} a  b=~/"c d" e="C:\\f"`, false, `${PROGRAM} a b=~/"c d" e="C:\\f"`],
    [`${PROGRAM} a  b = ~/c*`, false, undefined],
    [`${PROGRAM} a  b="" ! c`, false, undefined],
    [`${PROGRAM} a  ë b`, false, undefined],
  ])('%p', (before, multiline, after = before) => {
    const { text, left } = formatScript(script(before), null, multiline);
    expect([text, left.length]).toEqual([script(after), Number(after === before)]);
    expect(formatScript(text, null, multiline).text).toBe(text);
  });

  test('a bare description keeps each comment', () => {
    const text = '# “Mine”\na  b=#1 # first\n# second\n!c/d, # third\n e=1 !f\n# last\n';
    const formatted = formatBareFile(text, false);
    expect(formatted).toBe(
      '# “Mine”\na b="#1" # first\n# second\n  ! c/d,e=1 ! # third\n  f\n# last\n',
    );
    expect(formatBareFile(formatted, false)).toBe(formatted);
  });
});
