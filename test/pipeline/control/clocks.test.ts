import { createSocket } from 'node:dgram';
import { setTimeout as sleep } from 'node:timers/promises';

import { Clock } from 'gst-node';

import { open, reportOf, sinkOf } from '../../support';
import { SECOND } from './support';

const LIVE = 'audiotestsrc is-live=true samplesperbuffer=441 ! appsink name=out';
const MS = 1_000_000n;
const apart = (a, b) => Math.abs(Number(a - b)) / 1e6;

test('two pipelines started a second apart on one clock agree on running time', async () => {
  const first = open(LIVE).useClock(Clock.system);
  expect([first.clock, first.baseTime, first.runningTime]).toEqual([Clock.system, null, null]);
  await first.play();
  await sleep(1000);
  const second = open(LIVE).useClock(first.clock, { baseTime: first.baseTime });
  await second.play();
  const [before, between, after] = [first.runningTime!, second.runningTime!, first.runningTime!];
  expect(between).toBeGreaterThanOrEqual(before);
  expect(between).toBeLessThanOrEqual(after);
  expect((await sinkOf(second).pull())!.runningTime).toBeGreaterThan(SECOND - 5n * MS);
  expect(() => second.useClock(null)).toThrow(/begun to play/);
});

test('two processes on one network clock agree on running time', async () => {
  const first = open(LIVE).useClock(Clock.system);
  await first.play();
  using server = first.clock!.serve();
  await sleep(1000);
  const baseTime = first.baseTime!;
  const report = await reportOf('net-clock', String(server.port), String(baseTime));
  // Both processes read the same monotonic clock, which serves as the reference.
  expect(apart(BigInt(report.runningTime), BigInt(report.systemTime) - baseTime)).toBeLessThan(5);
});

test('running time stands still in a pause', async () => {
  const pipeline = open('audiotestsrc ! fakesink sync=true');
  await pipeline.play();
  await sleep(50);
  await pipeline.pause();
  const time = pipeline.runningTime!;
  await sleep(20);
  expect(time).toBeGreaterThanOrEqual(45n * MS);
  expect(pipeline.runningTime).toBe(time);
});

test('a clock is served on loopback alone, and its port is freed', async () => {
  const bind = (address, port) =>
    new Promise((resolve) => {
      const socket = createSocket('udp4').on('error', () => socket.close(() => resolve(false)));
      socket.bind(port, address, () => socket.close(() => resolve(true)));
    });
  const server = Clock.system.serve();
  expect(await bind('127.0.0.1', server.port)).toBe(false);
  expect(await bind('127.0.0.2', server.port)).toBe(true);
  server.close();
  expect(await bind('127.0.0.1', server.port)).toBe(true);
  await expect(Clock.connect({ port: server.port, timeoutMs: 100 })).toFailWith('timeout');
  await expect(() => Clock.system.serve({ host: 'no address' })).toFailWith(
    'resource/open-read-write',
  );
});
