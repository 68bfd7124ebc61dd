// The writing end of an appsrc.
import { Condition } from '../../common/condition';
import { GstError } from '../../common/errors';
import { guardOwnWait, interrupt, type PendingCallback } from '../../core/object/pending-callbacks';
import { native } from '../../core/runtime/addon';
import { Level } from '../../core/runtime/binding';
import type { Timer } from '../../core/runtime/deadline';
import type { Handle } from '../../core/runtime/handle';
import { turnOf } from '../../core/runtime/pace';
import type { Id } from '../../core/runtime/wire';
import type { Caps } from '../../core/values/caps';
import { extrasToWire, type Packet } from '../../core/values/packet';
import { waitsForCallbackOf } from '../stalls/wait-graph';
import { lifecycleOf, type AppEndpoint } from './app-endpoint';
import { AppSrcFormat } from './app-src-format';
import { EosBarrier } from './eos-barrier';
import { watchSiblings } from './overshoot';

/** A packet that has to wait, with the caps that it was pushed under. */
type Held = Packet & { caps: Caps | null };

const DONE = Promise.resolve();

/** Pushes into an appsrc, and never waits on it. */
export class AppSrcWriter implements AppEndpoint {
  readonly feeds = true;
  reportsFailure = false;
  readonly #source: Handle;
  readonly #changes = new Condition();
  /** Packets pushed while the appsrc was flushing, as it is during a restart. `end` is an EOS. */
  #backlog: (Held | 'end')[] = [];
  readonly #eos: EosBarrier;
  #writer: Id = 0;
  #format: AppSrcFormat | undefined;
  /** How often a stop has thrown away what was queued. */
  #cuts = 0;
  #wasStopped = false;
  #hasPushed = false;
  #isEnded = false;
  #isRemoved = false;
  /** How many pushes wait for room. */
  #waiting = 0;
  #stopWatching: Timer | undefined;
  /** The error for waiting pushes that will never get room. */
  #overflow: GstError | undefined;

  constructor(source: Handle) {
    this.#source = source;
    this.#eos = new EosBarrier(source, () => this.wake());
  }

  get format(): AppSrcFormat {
    this.open();
    return this.#format!;
  }

  /** Throws if nothing can be pushed. */
  checkOpen(): void {
    this.#checkRunning();
    if (this.#isEnded) throw this.#endedError();
  }

  /** The packet's bytes may be reused as soon as this returns. Resolves when there is room for another. */
  push(packet: Packet, signal?: AbortSignal): Promise<void> {
    const { format } = this;
    // A stopped pipeline does not tell of changes downstream.
    if (lifecycleOf(this.#source)?.flow !== 'flowing') format.invalidate();
    format.prepare(packet);
    if (!this.#hasPushed && (packet.pts !== null || packet.extras?.segment || format.isTimed)) {
      native().useTimeFormat(this.#writer);
    }
    this.#hasPushed = true;
    const mustHoldBack = this.#backlog.length > 0 || this.#isRestarting;
    const level = mustHoldBack ? Level.flushing : this.#send(packet);
    if (level === Level.room) return turnOf(this) ?? DONE;
    if (level === Level.ended) return this.#refuseAfterEnd();
    if (level === Level.flushing) {
      this.#backlog.push({ ...packet, bytes: new Uint8Array(packet.bytes), caps: format.caps });
    }
    return guardOwnWait(this.#source, this.#awaitRoom(signal), {
      isCutAtOnce: (callback) => this.#isNeedData(callback),
      isAwaited: ({ emitter }) => waitsForCallbackOf(this.#source, emitter),
    });
  }

  open(): Id {
    const source = this.#source.id;
    if (this.#writer === 0) {
      this.#writer = native().openSource(source);
      this.#format = new AppSrcFormat(this.#source, this.#writer);
      const wake = (): void => this.wake();
      this.#source.subscribe(this.#writer, { receive: wake, closed: wake });
    }
    return this.#writer;
  }

  reset(): void {
    this.reportsFailure = false;
    this.#format?.invalidate();
    this.#eos.reset();
    // Before its first run it may be full already.
    if (this.#wasStopped && this.#writer !== 0) native().restartSource(this.#writer);
  }

  stopped(isAtEnd: boolean): void {
    if (!isAtEnd) this.#cuts++;
    this.#wasStopped = true;
    this.#backlog = [];
    this.#isEnded = false;
    this.#hasPushed = false;
    this.#format?.reset();
    if (this.#writer !== 0) native().freeSpareMemory(this.#writer);
    this.#changes.notify();
  }

  flushed(): void {
    this.#eos.reset();
    this.#isEnded = false;
  }

  wake(): void {
    if (!this.#source.isClosed) this.#sendBacklog();
    this.#changes.notify();
  }

  moved(isRemoved: boolean): void {
    if (isRemoved) this.stopped(false);
    else if (this.#isRemoved) this.reset();
    this.#isRemoved = isRemoved;
    this.wake();
  }

  end(): void {
    if (this.#writer === 0 || this.#isEnded || lifecycleOf(this.#source)?.flow === 'stopped')
      return;
    this.#isEnded = true;
    if (lifecycleOf(this.#source)?.flow === 'flowing') this.#stopAskingForData();
    this.#backlog.push('end');
    this.#sendBacklog();
  }

  /** While the last run is still stopping, the appsrc would take data only to throw it away. */
  get #isRestarting(): boolean {
    return lifecycleOf(this.#source)?.run?.phase === 'waiting';
  }

  #send({ bytes, pts, dts, duration, flags, extras }: Packet): number {
    return native().push(this.#writer, bytes, pts, dts, duration, flags, extrasToWire(extras));
  }

  #sendBacklog(): void {
    if (this.#backlog.length === 0 || this.#isRestarting) return;
    // Asks for a notification, in case the appsrc is still flushing.
    native().levelOf(this.#writer);
    const { format } = this;
    const latest = format.caps;
    const unsent = this.#backlog.findIndex((item) => {
      if (item === 'end') return !native().endSource(this.#writer);
      if (item.caps) format.useCaps(item.caps);
      return this.#send(item) === Level.flushing;
    });
    if (latest) format.useCaps(latest);
    this.#backlog = unsent < 0 ? [] : this.#backlog.slice(unsent);
  }

  /** The appsrc sends nothing while its streaming thread waits for a `need-data` listener. */
  #isNeedData({ emitter, name }: PendingCallback): boolean {
    return emitter === this.#source && name === 'need-data';
  }

  #stopAskingForData(): void {
    const isOver = (): boolean =>
      !this.#isEnded || this.#source.isClosed || native().levelOf(this.#writer) === Level.ended;
    const end = interrupt(this.#source, (callback) => {
      if (this.#isNeedData(callback)) callback.cut('stop');
    });
    void this.#changes.until(isOver).finally(end);
  }

  async #awaitRoom(signal: AbortSignal | undefined): Promise<void> {
    const cuts = this.#cuts;
    if (this.#waiting++ === 0) {
      this.#overflow = undefined;
      this.#stopWatching = watchSiblings(this.#source, this.#writer, (overflow) => {
        this.#overflow = overflow;
        this.#changes.notify();
      });
    }
    try {
      while (!this.#hasRoom(cuts)) {
        if (this.#overflow) throw this.#overflow;
        await this.#changes.next(signal);
      }
    } finally {
      if (--this.#waiting === 0) this.#stopWatching!();
    }
  }

  #hasRoom(cuts: number): boolean {
    const run = lifecycleOf(this.#source)?.run;
    if (run?.isEnded && !run.failure) return true;
    this.#checkRunning();
    if (cuts !== this.#cuts) throw this.#stoppedError();
    this.#sendBacklog();
    const level = native().levelOf(this.#writer);
    if (level === Level.ended) return this.#eos.isCertain();
    return level === Level.room && this.#backlog.length === 0;
  }

  async #refuseAfterEnd(): Promise<never> {
    await this.#changes.until(() => this.#eos.isCertain());
    const failure = lifecycleOf(this.#source)?.failure;
    this.reportsFailure = failure !== undefined;
    throw failure ?? this.#endedError();
  }

  #checkRunning(): void {
    const source = this.#source;
    if (source.isClosed) throw source.closedError();
    const lifecycle = lifecycleOf(source);
    this.reportsFailure = lifecycle?.flow === 'stopped';
    if (lifecycle?.failure) throw lifecycle.failure;
    if (this.#isRemoved)
      throw new GstError('state', `${source.name} was removed from its pipeline`);
    if (lifecycle?.flow === 'stopped') throw this.#stoppedError();
  }

  #stoppedError(): GstError {
    return new GstError('state', `The pipeline of ${this.#source.name} is stopped`);
  }

  #endedError(): GstError {
    return new GstError('state', `The stream of ${this.#source.name} has ended`);
  }
}
