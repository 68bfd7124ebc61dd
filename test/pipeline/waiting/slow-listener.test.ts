// A listener that falls behind its stream is no reason to fail anything, or to hold up others.
import { reportOf } from '../../support';

const report = (...args: string[]) => reportOf('slow-listener', ...args);

test.concurrent.each(['stop', 'finish', 'run'])(
  '%s() waits for it to hear everything, and uses up no deadline',
  async (ending) => {
    expect(await report('own', ending)).toEqual({ outcome: 'done', heard: 600, isInOrder: true });
  },
);

test.concurrent.each(['bus', 'observer', 'log', 'loop'])(
  'another pipeline gets much more than one sample or message for each call of a slow %s',
  async (kind) => {
    const { calls, ...other } = await report('other', kind);
    expect(other).toEqual({ outcome: 'done', messages: 2000, samples: 2000 });
    // The log is read eight lines at a time.
    expect(calls / (kind === 'log' ? 8 : 1)).toBeLessThan(1500);
  },
);

test.concurrent('twenty slow loops leave the bus much more than a message a round', async () => {
  const { messages, rounds } = await report('crowd');
  expect(messages).toBe(2000);
  expect(rounds).toBeLessThan(1000);
});

test.concurrent.each([
  ['bus', 'meter'],
  ['observer', 'out'],
])('diagnose() says that the stream waits for a slow %s', async (kind, element) => {
  expect(await report('diagnosed', kind)).toBe(element);
});

test.concurrent('a log listener that is stopped drops what it cannot take at once', async () => {
  const { calls, dropped } = await report('log stopped');
  // 5 ms for each, in a quarter of a second.
  expect(calls).toBeLessThanOrEqual(51);
  expect(dropped).toBeGreaterThan(10_000);
});

test.concurrent('remove() comes after all that was seen in the element', async () => {
  expect(await report('removed')).toEqual({ isInOrder: true, late: 0 });
});

test.concurrent('an element that has moved on is left alone by its late removal', async () => {
  expect(await report('moved')).toEqual({ removed: 'done', steps: ['begun', 'ended'] });
});

test.concurrent(
  'a stop that works its way through many methods is not taken for stuck',
  async () => {
    expect(await report('many stops')).toEqual({ outcome: 'done', stops: 100 });
  },
);

test.concurrent('one that never catches up does not put a deadline off for ever', async () => {
  expect(await report('endless')).toMatch(/^timeout: .* did not drain within 300 ms/);
});
