// A caption is plain text and not markup, however it is set.
import { Bin, launch, make } from 'gst-node';

import { bytesOf, runAndCollect, track } from '../support';

/** One picture with the overlay that `create` makes, or that is described. */
async function pictureOf(overlay: string, params = {}, change?: (element) => unknown) {
  const pipeline = track(
    launch(
      `videotestsrc pattern=black num-buffers=1 ! video/x-raw,format=I420,width=320,height=90
       ! ${overlay} name=e auto-resize=false ! appsink name=out sync=false`,
      params,
    ),
  );
  change?.(pipeline.element('e'));
  return bytesOf(await runAndCollect(pipeline));
}

const litIn = (picture: Buffer) =>
  picture.subarray(0, 320 * 90).filter((luma) => luma > 100).length;

test.each([
  ['Q&A', 'Q&amp;A'],
  ['1 < 2', '1 &lt; 2'],
  ['<b>Tom</b> & <Jerry>', '<b>Tom</b> &amp; &lt;Jerry>'],
  ['<i>open', '&lt;i>open'],
  ["<span color='gren'>a</span>", "&lt;span color='gren'>a&lt;/span>"],
  ['&#0;', '&amp;#0;'],
  ["<markup><span font-family = 'Sans'>a</span></markup>", "<span font_family='Sans'>a</span>"],
])('%s is drawn as its markup is', async (text, markup) => {
  const expected = await pictureOf('textoverlay text=$markup', { markup });
  expect(litIn(expected)).toBeGreaterThan(0);
  for (const picture of [
    await pictureOf('textoverlay text=$text', { text }),
    await pictureOf(`textoverlay text="${text}"`),
    await pictureOf('textoverlay text=before', {}, (overlay) => overlay.set('text', text)),
  ])
    expect(picture).toEqualBytes(expected);
});

test.each([
  ['timeoverlay', 'text'],
  ['clockoverlay', 'text'],
  ['clockoverlay', 'time-format'],
])('elements related to textoverlay draw plain text too: %s.%s', async (factory, property) => {
  expect(litIn(await pictureOf(`${factory} ${property}=$text`, { text: 'Q&A' }))).toBeGreaterThan(
    0,
  );
});

test('a caption reads back as it was given', () => {
  using overlay = make('textoverlay', { text: 'Q&A' });
  using bin = Bin.parse('textoverlay name=e text=$text', { text: 'a<b' });
  expect([overlay.get('text'), bin.element('e').get('text')]).toEqual(['Q&A', 'a<b']);
  expect(overlay.set('text', 'Q&amp;A').get('text')).toBe('Q&amp;A');
});
