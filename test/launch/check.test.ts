import { check, render } from 'gst-node/launch';

import { catalog } from './support';

const found = (text: string, options = { catalog }) =>
  check(text, options).map(
    ({ severity, code, message, hint }) => `${severity} ${code}: ${message} | ${hint}`,
  );

test.each([
  ['audiotestsrk', /^error no-such-element.*Did you mean "audiotestsrc"/],
  ['pipewiresrc', /^error no-such-element.*gstreamer1.0-pipewire/],
  ['ffmpegcolorspace', /use "videoconvert"/],
  ['constructor', /^error no-such-element/],
  ['volume volme=1', /^error no-such-property.*Did you mean "volume"/],
  ['audiotestsrc wave=sqare', /^error could-not-set-property: wave takes one of sine, .*"square"/],
  ['playbin flags=audio|video', /Join flags with "\+"/],
  ['volume volume=0,5', /a number from 0 to 10.*decimal point/],
  [
    'tee name=split  spilt. ! queue',
    /^error no-such-element: No element is named "spilt".*"split"/,
  ],
  ['audiotestsrc ! videoflip', /^error link.*gives audio\/x-raw, and the other takes video\/x-raw/],
  [
    'videotestsrc ! video/x-raw,framerate=30 ! fakesink',
    /never gives framerate=30 .*framerate=\[0\/1,/,
  ],
  ['fakesrc name=a ! fakesink  a. ! fakesink', /source pad of a is linked already.*tee/],
  ['queue .nope ! queue', /has no source pad "nope".*It has src/],
  ['queue # note', /^error syntax.*no comments/],
  ["filesrc location='a'", /^warning single-quotes/],
  ['filesrc location= ! fakesink', /^warning missing-value/],
  ['queue name=x tee name=x', /^warning repeated-name/],
  ['volume volume=11', /^warning out-of-range: volume takes a number from 0 to 10/],
  ['queue\u00a0! tee', /^warning non-ascii.*no-break.*U\+00A0/],
  ['filesrc location=“a”', /^warning non-ascii.*typographic quote/],
  [
    'fakesrc ! tee name=t ! queue ! fakesink  t. ! identity ! fakesink',
    /^warning tee-without-queue/,
  ],
  ['compositor sink_0::xpso=1', /^warning ignored.*"xpos"/],
])('%p', (text, expected) => {
  expect(found(text)[0]).toMatch(expected);
});

test.each([
  'videotestsrc pattern="Moving ball" num_buffers=0x10 ! tee name=t ! queue ! fakesink  t. ! queue ! fakesink',
  'filesrc location="it\'s “here”" ! decodebin ! audioconvert ! autoaudiosink',
  'playbin video-sink="queue ! fakesink" flags=audio+video',
])('%p is clean', (text) => {
  expect(found(text)).toEqual([]);
});

test('reports every problem, also after a syntax error', () => {
  const codes = check('nope ! volume zz=1 mute=2 ! ! fakesink ! x.', { catalog }).map(
    ({ code }) => code,
  );
  expect(codes).toEqual([
    'no-such-element',
    'no-such-property',
    'could-not-set-property',
    'syntax',
    'syntax',
    'no-such-element',
  ]);
});

test('with no catalog, runs only the checks that need none', () => {
  expect(found('nope zz=1 ! other', {})).toEqual([]);
  expect(check("a b='c' ! v/r,w ! x.").map(({ code }) => code)).toEqual([
    'single-quotes',
    'link',
    'no-such-element',
  ]);
});

test('$name is plain text, unless there will be parameters', () => {
  const text = 'videotestsrc num-buffers=$n ! video/x-raw,width=$w ! fakesink';
  expect([found(text).length, found(text, { catalog, params: true })]).toEqual([2, []]);
});

test('a catalog of an unknown version is refused', () => {
  expect(() => check('queue', { catalog: { ...catalog, version: 2 } })).toThrow(
    /version 1, got version 2/,
  );
});

describe('render', () => {
  const draw = (text) => render(text, check(text, { catalog })[0]).split('\n');

  test('draws carets under the fault', () => {
    expect(draw('fakesrc\n\t! volume volme=1')).toEqual([
      'error: volume has no property "volme"',
      '2 |  ! volume volme=1',
      '  |           ^^^^^',
      'hint: Did you mean "volume"?',
    ]);
  });

  test('keeps the carets aligned after wide characters and hidden passwords', () => {
    expect(draw('rtspsrc user-id=曲 user-pw=hunter2 x=1').slice(1, 3)).toEqual([
      '1 | rtspsrc user-id=曲 user-pw=******* x=1',
      '  |                                    ^',
    ]);
  });

  test('shows only a part of a long line', () => {
    const [, line, carets] = draw(`${'queue ! '.repeat(99)}nope${' ! queue'.repeat(99)}`);
    expect(line.length).toBeLessThan(110);
    expect(line.indexOf('nope')).toBe(carets.indexOf('^'));
  });
});
