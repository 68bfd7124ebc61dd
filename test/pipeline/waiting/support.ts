import { setTimeout as sleep } from 'node:timers/promises';

import { launch, type Pipeline } from 'gst-node';

import { named } from '../../base/elements/support';

export { never } from '../../base/elements/support';
export { named, sleep };

/** Longer than a callback's own wait may take, so that nothing but patience gets a test through. */
export const SLOW_MS = 2500;

/** The factory of an element whose `method` does `work`. */
export const withMethod = (Base, method: string, work) =>
  named(
    class extends Base {
      [method](...args) {
        return work(...args);
      }
    },
  );

/** Resolves once an element of this name is seen to wait for `reason`. */
export async function untilWaiting(pipeline: Pipeline, name: string, reason: string) {
  const isWaiting = (element) => element.name === name && element.waitsFor === reason;
  while (!pipeline.diagnose().elements.some(isWaiting)) await sleep(5);
}

/** Runs `work` on a pipeline of its own, so that tests which only wait can do so side by side. */
export function concurrently(
  title: string,
  work: (open: (text: string, params?) => Pipeline) => Promise<void>,
) {
  test.concurrent(title, async () => {
    const pipelines = [];
    try {
      await work((text, params) => pipelines[pipelines.push(launch(text, params)) - 1]);
    } finally {
      await Promise.allSettled(pipelines.map((pipeline) => pipeline.close()));
    }
  });
}
