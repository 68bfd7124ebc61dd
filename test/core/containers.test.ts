import { libavformatVersion, loadContainers } from '../../lib/core/runtime/containers';

test('the plugin loads, however many ask for it at once', async () => {
  await Promise.all([loadContainers(), loadContainers()]);
  expect(await libavformatVersion()).toMatch(/^(5[89]|6\d)(\.\d+\.\d+)?$/);
});
