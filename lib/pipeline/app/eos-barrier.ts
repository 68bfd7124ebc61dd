import { native } from '../../core/runtime/addon';
import type { Handle } from '../../core/runtime/handle';
import { resultOf } from '../../core/runtime/mailbox';
import { lifecycleOf } from './app-endpoint';

/**
 * Tells a real EOS from a failure. A source that fails posts its error and then sends EOS as usual, so an
 * EOS counts only once the messages posted before it have been read.
 */
export class EosBarrier {
  readonly #element: Handle;
  readonly #onCertain: () => void;
  #check: { isDone: boolean } | undefined;

  constructor(element: Handle, onCertain: () => void) {
    this.#element = element;
    this.#onCertain = onCertain;
  }

  /** After an EOS: whether any error that came before it has been received, and so can be thrown. */
  isCertain(): boolean {
    if (lifecycleOf(this.#element)?.run?.phase === 'failing') return false;
    if (this.#check) return this.#check.isDone;
    const check = { isDone: false };
    this.#check = check;
    void resultOf(native().markMail(this.#element.id)).then(() => {
      check.isDone = true;
      this.#onCertain();
    });
    return false;
  }

  /** Forgets the EOS, for a stream that continues. */
  reset(): void {
    this.#check = undefined;
  }
}
