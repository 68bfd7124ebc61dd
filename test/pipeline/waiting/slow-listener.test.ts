// A listener that falls behind its stream is no reason to fail anything, or to hold up others.
import { reportOf } from '../../support';

const report = (...args: string[]) => reportOf('slow-listener', ...args);

test.concurrent.each(['stop', 'finish', 'run'])(
  '%s() waits for it to hear everything, and uses up no deadline',
  async (ending) => {
    expect(await report('own', ending)).toEqual({ outcome: 'done', heard: 600, isInOrder: true });
  },
);

// It is 4,096 calls behind, or 16,384 with the log.
test.concurrent.each(['bus', 'observer', 'log'])(
  'another pipeline runs to its end long before a slow %s listener has caught up',
  async (kind) => {
    const { outcome, calls } = await report('other', kind);
    expect(outcome).toBe('done');
    expect(calls).toBeLessThan(2000);
  },
);

test.concurrent('remove() comes after all that was seen in the element', async () => {
  expect(await report('removed')).toEqual({ isInOrder: true, late: 0 });
});

test.concurrent('one that never catches up does not put a deadline off for ever', async () => {
  expect(await report('endless')).toMatch(/^timeout: .* did not drain within 300 ms/);
});
