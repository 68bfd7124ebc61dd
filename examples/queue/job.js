// One transcode. BullMQ runs it in a process of its own, so a plugin that crashes costs one attempt.
const { UnrecoverableError } = require('bullmq');
const { transcode } = require('gst-node/media');

/** Bad arguments and bad files stay bad, however often they are tried. */
const isHopeless = (error) =>
  error.name !== 'GstError' || /^stream\/|not-found|limit/.test(error.code);

// Otherwise it would work on for a worker that has been killed.
process.on('disconnect', () => process.exit(1));

module.exports = async (job) => {
  const { input, output, options } = job.data;
  const onProgress = ({ fraction }) =>
    fraction !== null && job.updateProgress(Math.round(fraction * 100));
  await transcode(input, output, { ...options, onProgress }).catch((error) => {
    throw isHopeless(error) ? new UnrecoverableError(error.message) : error;
  });
};
