import { liveObjects, type Caps } from 'gst-node';

import { closePipelines, removeTempFiles } from '.';

expect.extend({
  /** For a function or a promise: it fails with a GstError of this code and message. */
  async toFailWith(subject, code: string, message?: RegExp) {
    let error;
    try {
      await (typeof subject === 'function' ? subject() : subject);
    } catch (thrown) {
      error = thrown;
    }
    const pass =
      error?.name === 'GstError' && error.code === code && (message?.test(error.message) ?? true);
    const got = error ? `${error.name} ${error.code}: ${error.message}` : 'no failure';
    return { pass, message: () => `Expected ${code} ${message ?? ''}\nGot ${got}` };
  },

  /** Says where two buffers first differ. `toEqual` is too slow for large ones, and prints all of both. */
  toEqualBytes(received: Buffer, expected: Buffer) {
    const pass = received.equals(expected);
    const message = () => {
      if (pass) return `Expected different bytes\nGot the same ${received.length} bytes`;
      let at = 0;
      while (received[at] === expected[at]) at++;
      const show = (bytes: Buffer) =>
        `${bytes.length} bytes, from there: ${bytes.toString('hex', at, at + 16) || 'none'}`;
      return `The bytes differ at offset ${at}\nExpected ${show(expected)}\nGot ${show(received)}`;
    };
    return { pass, message };
  },

  /** Compares with `Caps.equals`, which ignores the order of fields. */
  toEqualCaps(received: Caps, expected: Caps | string) {
    const pass = received.equals(expected);
    return { pass, message: () => `Expected ${pass ? 'not ' : ''}${expected}\nGot ${received}` };
  },
});

afterEach(closePipelines);

afterAll(() => {
  removeTempFiles();
  expect(liveObjects().pipelines).toBe(0);
});
