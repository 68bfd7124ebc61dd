import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';

import { format, fromArgv, fromFile, fromShell, parse, quote, toShell } from 'gst-node/launch';

import { exceptOnWindows, tempFile } from '../support';

const PLAIN = 'filesrc location="é b" ! a/b,w=1 ! fakesink';

test.each([
  'gst-launch-1.0 filesrc location="é b" ! a/b,w=1 ! fakesink',
  "$ GST_DEBUG=3 X='a b' /usr/bin/gst-launch-1.0 -ve filesrc location=é\\ b ! 'a/b, w=1' ! fakesink --gst-debug-level 2",
  "me@host:~/x$ sudo gst-launch-1.0 filesrc 'location=é b' \\! a/b,w=1 ! fakesink 2>&1 | tee log # note",
  '# gst-launch-1.0 filesrc location="é b" ! a/b,w=1 ! fakesink > log &',
  '#!/bin/sh\n# gst-launch-1.0 old\nexport A=1\ncd /x && gst-launch-1.0 \\ \r\n filesrc location="é b" \\\n> ! a/b,w=1 ! fakesink; echo done',
  'C:\\Users\\me>gst-launch-1.0.exe filesrc location="é b" ^\r\n ! a/b,w=1 ! fakesink',
  'PS C:\\> & "C:\\Program Files\\gst-launch-1.0.exe" filesrc location="é b" `\n ! a/b,w=1 ! fakesink',
  'gst-launch-1.0\u00a0–v filesrc location=“é b” ! ‘a/b,w=1’ ! fakesink',
  'gst-launch-1.0 filesrc location="é b" !\n a/b,w=1\n ! fakesink\nSetting pipeline to PAUSED ...',
  'filesrc location="é b" ! a/b,w=1 ! fakesink',
])('fromShell reads %p', (command) => {
  expect(format(fromShell(command))).toBe(PLAIN);
});

test('fromShell expands nothing, and refuses a command that it cannot read for certain', async () => {
  expect(fromShell('gst-launch-1.0 a b=$HOME c="$x" d=~/*')).toBe('a b=$HOME c=$x d=~/* ');
  await expect(() => fromShell('gst-launch-1.0 a b=$(date)')).toFailWith(
    'syntax',
    /substitution.*column 18/,
  );
  await expect(() => fromShell('gst-launch-1.0 a b="c')).toFailWith('syntax', /never closed/);
  await expect(() => fromShell('gst-launch-1.0 a ! b\n c=1 ! d')).toFailWith(
    'syntax',
    /no backslash/,
  );
  await expect(() => fromShell('gst-launch-1.0 a\ngst-launch-1.0 b')).toFailWith(
    'syntax',
    /second/,
  );
  await expect(() => fromArgv(['--verbos', 'a'])).toFailWith('syntax', /"--verbose"/);
});

exceptOnWindows('it needs sh')(
  'toShell gives a command that a real shell runs, with special characters quoted',
  () => {
    const path = tempFile(`it's "a" $(false) \`x\` ! \\ *.raw`);
    const command = toShell(`audiotestsrc num-buffers=1 samplesperbuffer=3
    ! audio/x-raw, format={ S16LE }, channels=[1, 2] ! ( filesink location=${quote(path)} )`);
    execFileSync('sh', ['-c', command]);
    expect(readFileSync(path)).toHaveLength(6);
  },
);

describe('fromFile', () => {
  const bare =
    '# A note\n\nfilesrc location="é b" # the input!\n  ! a/b,\n  # why\n  w=1 # caps\n  ! fakesink \\\n';
  const command = '#!/bin/sh\n\ngst-launch-1.0 filesrc location="é b" \\\n ! a/b,w=1 ! fakesink\n';
  const saved = {
    'UTF-8': (text) => Buffer.from(text),
    'UTF-8 with a BOM and CRLF': (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`),
    'UTF-16LE': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
    'UTF-16BE': (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
    'a string that still has its BOM': (text) => `\ufeff${text}`,
    'text from a web page': (text) => text.replace(/"(.*)"/, '“$1”').replaceAll(' ! ', '\u00a0! '),
  };

  test.each(Object.keys(saved))('reads %s', (form) => {
    expect([bare, command].map((text) => format(fromFile(saved[form](text))))).toEqual([
      PLAIN,
      PLAIN,
    ]);
  });

  test('keeps lines and columns, and a # within a value', () => {
    const [element] = parse(fromFile('# note\n\n  a b=#1 c="x # y"')).chains[0].items;
    expect([
      element.span.line,
      element.span.column,
      element.properties.map(({ value }) => value),
    ]).toEqual([3, 3, ['#1', 'x # y']]);
  });

  test('does not guess at UTF-16, also where it was appended to other text', async () => {
    const wide = Buffer.from(command, 'utf16le');
    for (const bytes of [wide, Buffer.concat([Buffer.from('# A note\n'), wide])])
      await expect(() => fromFile(bytes)).toFailWith('syntax', /zero byte.*Save it as UTF-8/);
  });

  test('does not guess at a code page', async () => {
    await expect(() => fromFile(Buffer.from(bare, 'latin1'))).toFailWith(
      'syntax',
      /not UTF-8, at line 3, column 19/,
    );
  });
});
