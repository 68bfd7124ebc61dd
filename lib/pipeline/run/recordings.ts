// Before a run that has failed stops, its muxers complete their files.
import { native } from '../../core/runtime/addon';
import { deadline, type Timer } from '../../core/runtime/deadline';
import type { Handle } from '../../core/runtime/handle';
import { resultOf } from '../../core/runtime/mailbox';
import type { Id } from '../../core/runtime/wire';

/**
 * The places at which an EOS is injected, in order, and the timeout for each. The further upstream it
 * enters, the more data it saves, and the more likely it is to be blocked by the failure.
 */
const STEPS = [
  { entry: 'queues', ms: 1000 },
  { entry: 'encoders', ms: 1000 },
  { entry: 'muxers', ms: 2000 },
] as const;
/** The share of those times that is left once a stop has been asked for. */
const HURRIED_SHARE = 1 / 20;

/** Completes the files of one run. */
export class Recordings {
  /** Resolves when the files are complete, or time is up. */
  readonly saved: Promise<void>;
  readonly #pipeline: Handle;
  readonly #id: Id;
  readonly #timeUp = new AbortController();
  /** The remaining steps. The first is under way. */
  #steps = [...STEPS];
  #share = 1;
  #cancel: Timer | undefined;

  /** `failed` are the elements that have posted an error. */
  constructor(pipeline: Handle, failed: Handle[]) {
    const elements = failed.filter((one) => !one.isClosed && native().isA(one.id, 'GstElement'));
    const job = native().watchRecordings(
      pipeline.id,
      elements.map(({ id }) => id),
    );
    const end = (): void => {
      this.#steps = [];
      this.#cancel?.();
      native().release(job);
    };
    this.#pipeline = pipeline;
    this.#id = job;
    this.saved = resultOf(job, { signal: this.#timeUp.signal }).then(end, end);
    this.#beginStep();
  }

  /** Shortens the timeouts, since a stop that the user asks for has to be prompt. */
  hurry(): void {
    if (!this.#steps[0] || this.#share === HURRIED_SHARE) return;
    this.#share = HURRIED_SHARE;
    this.#limit(this.#steps[0]);
  }

  #beginStep(): void {
    const [step] = this.#steps;
    if (!step) return this.#timeUp.abort();
    native().endRecordings(this.#id, step.entry);
    this.#limit(step);
  }

  #limit({ entry, ms }: (typeof STEPS)[number]): void {
    // A muxer that puts its index in front copies the whole file, and may take as long as that needs.
    const mayGoOn = entry === 'muxers' && this.#share === 1;
    this.#cancel?.();
    this.#cancel = deadline(ms * this.#share, () => (this.#steps.shift(), this.#beginStep()), {
      scope: this.#pipeline,
      isCounting: () => !(native().pollRecordings(this.#id) && mayGoOn),
    });
  }
}
