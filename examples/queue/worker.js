// Takes transcodes from a queue in Redis. Run it on each machine that sees the same files.
//   npm install bullmq ioredis
//   REDIS_URL=redis://127.0.0.1:6379 node examples/queue/worker.js
const { join } = require('node:path');
const { Worker } = require('bullmq');

/** How long after a worker has died its job goes to another. */
const LOCK_MS = Number(process.env.LOCK_MS ?? 30_000);

const worker = new Worker('transcodes', join(__dirname, 'job.js'), {
  connection: { url: process.env.REDIS_URL ?? 'redis://127.0.0.1:6379' },
  lockDuration: LOCK_MS,
  stalledInterval: LOCK_MS,
});
worker.on('progress', (job, percent) => console.log(`${job.data.output}: ${percent}%`));
worker.on('failed', (job, error) => console.log(`${job?.data.output}: ${error.message}`));
worker.on('error', (error) => console.error(error.message));

// It takes no more jobs, and ends when the one in hand is done.
process.once('SIGTERM', () => worker.close());
