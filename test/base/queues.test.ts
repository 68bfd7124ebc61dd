import { DataQueue, FlowCombiner } from 'gst-node/base';

import { isPending } from '../support';

describe('DataQueue', () => {
  test.each([
    [{ items: 2 }, {}],
    [{ bytes: 6 }, {}],
    [{ time: 1 }, { duration: 0.5 }],
  ])('with %j, a third push waits for a pop', async (limits, options) => {
    const queue = new DataQueue(limits);
    const full = jest.fn();
    queue.on('full', full);
    const pushes = ['one', 'two', 'six'].map((word) => queue.push(Buffer.from(word), options));
    const [first, second, third] = await Promise.all(pushes.map(isPending));
    expect({ first, second, third }).toEqual({ first: false, second: false, third: true });
    expect(queue.isFull).toBe(true);
    expect(queue.level.bytes).toBe(6);
    expect(full).toHaveBeenCalledTimes(1);
    expect((await Promise.all([queue.peek(), queue.pop(), queue.pop(), queue.pop()])).join()).toBe(
      'one,one,two,six',
    );
    expect(queue.level).toEqual({ items: 0, bytes: 0, time: 0n });
    expect(queue.isEmpty).toBe(true);
  });

  test('a pop waits for a push, and can be aborted', async () => {
    const queue = new DataQueue();
    const [empty, controller] = [jest.fn(), new AbortController()];
    queue.on('empty', empty);
    const [first, second] = [queue.pop({ signal: controller.signal }), queue.pop()];
    controller.abort('enough');
    await expect(first).rejects.toBe('enough');
    await queue.push(undefined);
    expect(await second).toBeUndefined();
    expect(queue.isEmpty).toBe(true);
    expect(empty).toHaveBeenCalledTimes(2);
  });

  test('dropping the head when full makes it leaky', async () => {
    const queue = new DataQueue({ items: 2 });
    queue.on('full', () => queue.dropHead());
    for (const number of [1, 2, 3, 4]) await queue.push(number);
    queue.pushForce(5, { visible: false });
    expect([queue.level.items, await queue.pop(), await queue.pop(), await queue.pop()]).toEqual([
      2, 3, 4, 5,
    ]);
    expect(queue.dropHead()).toBe(false);
  });

  test('flush and new limits make room; flushing and disposal reject', async () => {
    const queue = new DataQueue({ items: 1 });
    const pushes = [1, 2, 3, 4].map((number) => queue.push(number));
    queue.flush();
    queue.setLimits({ items: 2 });
    queue.flushing = true;
    await expect(pushes[3]).toFailWith('state');
    await expect(queue.pop()).toFailWith('state');
    queue.flushing = false;
    expect([await queue.pop(), await queue.pop()]).toEqual([2, 3]);
    const waiting = queue.pop();
    queue[Symbol.dispose]();
    await expect(waiting).toFailWith('closed');
  });
});

test('FlowCombiner needs all pads for eos and not-linked, and one for an error', () => {
  const flows = new FlowCombiner().addPad('audio').addPad('video');
  expect([
    flows.updatePadFlow('audio', 'not-linked'),
    flows.updatePadFlow('video', 'not-linked'),
    flows.updatePadFlow('video', 'eos'),
    flows.reset().updatePadFlow('video', 'eos'),
    flows.updatePadFlow('audio', 'not-negotiated'),
    flows.removePad('audio').updateFlow('ok'),
  ]).toEqual(['ok', 'not-linked', 'eos', 'ok', 'not-negotiated', 'eos']);
  expect(() => flows.clear().updatePadFlow('video', 'ok')).toThrow(/one that was added/);
});
