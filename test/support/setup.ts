import { liveObjects } from 'gst-node';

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
});

afterEach(closePipelines);

afterAll(() => {
  removeTempFiles();
  expect(liveObjects().pipelines).toBe(0);
});
