import { reportOf } from '../support';

test('random operations all settle, and harm neither the event loop nor other pipelines', async () => {
  const { problems, operations, untouched, worstDelayMs } = await reportOf('random', '6000');
  expect(problems).toEqual([]);
  expect([operations >= 6000, untouched > 0]).toEqual([true, true]);
  // Sanitizers make everything slow.
  if (!process.env.ASAN_OPTIONS) expect(worstDelayMs).toBeLessThanOrEqual(500);
}, 200_000);
