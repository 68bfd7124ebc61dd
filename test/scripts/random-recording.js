// A pipeline of random.js that records. Unless it is stopped, its file must be complete however it ends.
const { execFile } = require('node:child_process');
const { rmSync } = require('node:fs');
const { setTimeout: sleep } = require('node:timers/promises');
const { promisify } = require('node:util');

/** These operations stop the pipeline, or may end its run unnoticed. A play() would then overwrite the file. */
const LEFT_OUT = ['stop', 'run', 'finish'];
/** The frames that may be lost because EOS overtakes them on their way into the muxer. */
const FRAMES_IN_FLIGHT = 2;

class Recording {
  #pipeline;
  #file;
  #random;
  #frames = 0;
  #errors = [];
  #isEnding = false;

  constructor(pipeline, file, random) {
    [this.#pipeline, this.#file, this.#random] = [pipeline, file, random];
    const track = pipeline.element('first').pad('src');
    track.observe(() => void (this.#isEnding || this.#frames++), { borrow: true });
    pipeline.bus.on('error', ({ error }) => this.#errors.push(error.message));
    for (const type of ['error', 'eos']) pipeline.bus.on(type, () => (this.#isEnding = true));
  }

  /** The entries of `operations` that may be done to it. They do nothing once its run is ending. */
  allowed(operations) {
    return Object.entries(operations)
      .filter(([name]) => !LEFT_OUT.includes(name))
      .map(([name, operation]) => [name, () => this.#isEnding || operation()]);
  }

  /** Picks a way to end the run, as [name, function]. */
  ending() {
    const pipeline = this.#pipeline;
    const gate = pipeline.element('gate');
    // The failure may not come about, as when another source keeps the pipeline moving.
    const finish = () => pipeline.finish({ timeoutMs: 200 });
    const run = () =>
      Promise.race([pipeline.run({ stallTimeoutMs: 200 }), sleep(1000).then(finish)]);
    const [name, end] = this.#random.pick([
      ['finish', finish],
      [
        'stall',
        () =>
          Promise.race([
            run(),
            gate
              .pad('sink')
              .block()
              .then(() => new Promise(() => {})),
          ]),
      ],
      ['throw', () => (gate.on('handoff', () => Promise.reject(new Error('on purpose'))), run())],
    ]);
    const hasEnded = this.#isEnding;
    this.#isEnding = true;
    return [name, hasEnded ? () => pipeline.finish() : end];
  }

  /** What is wrong with the file, if anything. */
  async check() {
    const least = this.#frames - FRAMES_IN_FLIGHT;
    const words =
      '-v error -select_streams v -count_packets -show_entries stream=nb_read_packets -of csv=p=0';
    // Do not pass a preloaded sanitizer on to ffprobe.
    const options = { env: { ...process.env, LD_PRELOAD: '' } };
    const count = async () => {
      const args = [...words.split(' '), this.#file];
      const { stdout } = await promisify(execFile)('ffprobe', args, options).catch(
        (error) => error,
      );
      return parseInt(stdout) || 0;
    };
    const frames = least > 0 ? await count() : 0;
    rmSync(this.#file, { force: true });
    return (
      frames < least && `A recording has ${frames} of its ${this.#frames} frames (${this.#errors})`
    );
  }
}

module.exports = { Recording };
