import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';

import { exceptOnWindows, makeClip, reference, runScriptWith } from '../support';

test('no misuse of any member crashes, warns, or gives a strange error', async () => {
  const { status, stdout, stderr } = await runScriptWith({}, 'misuse');
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  const { members, tookWrongThis, strangeErrors } = JSON.parse(stdout);
  expect(members).toBeGreaterThan(400);
  expect({ tookWrongThis, strangeErrors }).toEqual({ tookWrongThis: [], strangeErrors: [] });
}, 200_000);

exceptOnWindows('it needs SIGUSR1')(
  "GStreamer's leak tracer finds nothing of ours, but what is kept on purpose",
  async () => {
    const env = {
      GST_TRACERS: 'leaks',
      GST_LEAKS_TRACER_SIG: '1',
      GST_DEBUG: 'GST_TRACER:7,leaks:7',
      GST_DEBUG_NO_COLOR: '1',
    };
    const clip = makeClip();
    const aliveAfter = async (...args) => {
      const { status, stderr } = await runScriptWith(env, 'leaks', clip, ...args);
      expect(stderr.match(/^\w*Error.*/m)?.[0] ?? status).toBe(0);
      expect(stderr).toMatch(/listed \d+ alive objects/);
      const all = Array.from(
        stderr.matchAll(
          /object-alive, type-name=\(string\)(\w+).*description=\(string\)(.*), ref-count/g,
        ),
        ([, type, text]) => `${type} ${text}`,
      );
      // The registry keeps its factories, with their caps, until the process ends.
      const formats = new Set(stderr.match(/(?<=GstTypeFindFactory.*<).*(?=>)/g));
      return all.filter(
        (line) => !/^Gst\w+Factory /.test(line) && !formats.has(line.replace('GstCaps ', '')),
      );
    };
    expect(await aliveAfter()).toEqual([]);
    expect(String(await aliveAfter('keep'))).toMatch(/GstIdentity/);
  },
  100_000,
);

test('where external buffers are refused, samples are copies with the same bytes', async () => {
  const frames = readFileSync(
    reference('videotestsrc num-buffers=5 pattern=ball ! video/x-raw,format=RGB'),
  );
  const hashes = [frames, frames, frames.map((byte) => 255 - byte)].map((bytes) =>
    createHash('sha256').update(bytes).digest('hex'),
  );
  const reportWith = async (env) => JSON.parse((await runScriptWith(env, 'copies')).stdout);
  const [lent, copied] = [await reportWith({}), await reportWith({ GST_NODE_COPY_BUFFERS: '1' })];
  expect([lent, copied].map((all) => all.map(({ hash }) => hash))).toEqual([hashes, hashes]);
  expect(lent[1].lent).toBeGreaterThan(0);
  expect(copied[1].lent).toBe(0);
});
