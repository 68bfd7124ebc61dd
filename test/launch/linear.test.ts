// Texts that a careless parser would read in quadratic time, or overflow the stack on. Each is
// large enough that the test would then time out. bench/ has the figures.
import {
  check,
  findCommands,
  format,
  fromFile,
  fromShell,
  parseCaps,
  toDescription,
  toGraph,
} from 'gst-node/launch';

import { catalog } from './support';

const UNITS = [
  'queue ! ',
  'a.',
  'a,',
  'a ',
  ' ',
  '\n',
  '! a/b',
  'a="',
  'x.!',
  '\\',
  '"',
  ', ',
  'a=b ',
  '# ',
  '“',
  '://',
  ') ',
];

test.each(UNITS)('%p, repeated to 200 KB, is read in linear time', (unit) => {
  const text = `queue ${unit.repeat(200_000 / unit.length)} queue`;
  const readers = [
    (t) => check(t, { catalog }),
    format,
    (t) => toDescription(toGraph(t)),
    fromFile,
    fromShell,
    (t) => parseCaps(`a/b${t.slice(5)}`),
  ];
  for (const read of readers) {
    try {
      read(text);
    } catch (error) {
      expect(error.name).toBe('GstError');
    }
  }
  expect(check(text).filter(({ span }) => !(span.offset + span.length <= text.length))).toEqual([]);
});

const SCRIPT_UNITS = ['a ', '\n', '"', "'", '\\', '\\\n', '${', '$(a)', '$((', '`', '(', '<<A ', '<', '%a', '!\n', '> ', '```\n', '{a,', ' --a\\', 'gst-launch', '“', '; gst-launch-1.0 a ! b']; // prettier-ignore

test.each(['a.sh', 'a.bat', 'a.ps1', 'a.md', 'Dockerfile', 'a.service', undefined])(
  'each piece of shell syntax, repeated to 100 KB in %s, is read in linear time',
  (name) => {
    const start = { Dockerfile: 'RUN ', 'a.service': 'ExecStart=' }[name] ?? '';
    for (const unit of SCRIPT_UNITS) {
      const text = `${start}gst-launch-1.0 a ! b ${unit.repeat(100_000 / unit.length)} c`;
      try {
        expect(findCommands(text, { name }).length).toBeGreaterThan(0);
      } catch (error) {
        expect([unit, error.name]).toEqual([unit, 'GstError']);
      }
    }
  },
);
