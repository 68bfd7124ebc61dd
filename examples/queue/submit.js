// Has the workers turn each file into a small MP4 in a folder, and waits for them.
//   REDIS_URL=redis://127.0.0.1:6379 node examples/queue/submit.js folder a.mov b.mkv
const { parse, resolve } = require('node:path');
const { Queue, QueueEvents } = require('bullmq');

async function main(folder, ...inputs) {
  const connection = { url: process.env.REDIS_URL ?? 'redis://127.0.0.1:6379' };
  const [queue, events] = [Queue, QueueEvents].map(
    (Class) => new Class('transcodes', { connection }),
  );
  await events.waitUntilReady();
  const submit = async (input) => {
    const output = resolve(folder, `${parse(input).name}.mp4`);
    const data = { input: resolve(input), output, options: { video: { height: 360 } } };
    try {
      await (await queue.add('transcode', data, { attempts: 3 })).waitUntilFinished(events);
      console.log(`Made ${output}`);
    } catch (error) {
      console.error(`${input}: ${error.message}`);
      process.exitCode = 1;
    }
  };
  events.setMaxListeners(0);
  queue.setMaxListeners(0);
  await Promise.all(inputs.map(submit));
  await Promise.all([queue.close(), events.close()]);
}

main(...process.argv.slice(2));
