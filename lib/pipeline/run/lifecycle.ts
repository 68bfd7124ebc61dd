// Starts a pipeline's runs, one after another, and closes it.
import { Condition } from '../../common/condition';
import { GstError, unlessBusy } from '../../common/errors';
import { supervisors, type Supervisor } from '../../core/object/listeners';
import { guardOwnWait } from '../../core/object/pending-callbacks';
import { checkNoCallHasEnded } from '../../core/object/webrtc-negotiation';
import { native } from '../../core/runtime/addon';
import type { Handle } from '../../core/runtime/handle';
import { keepAlive } from '../../core/runtime/mailbox';
import { adopt, handleBehind } from '../../core/runtime/wrappers';
import type { Message, State } from '../bus/messages';
import { noStreamError } from '../linking/delayed-linker';
import { StallMonitor } from '../stalls/stall-monitor';
import { Run, type RunOwner } from './run';

type Poster = (type: 'error' | 'warning', source: Handle, error: GstError) => void;

/** The life of one pipeline. */
export class PipelineLifecycle implements Supervisor, RunOwner {
  /** Notified at every change, and every message. */
  readonly changes = new Condition();
  readonly #pipeline: Handle;
  #run: Run | undefined;
  #closing: Promise<void> | undefined;
  readonly stalls: StallMonitor;
  /** Puts a message of our own on the bus. */
  readonly post: Poster;
  /** False for a pipeline that runs only for a reader, which nobody may be reading any more. */
  keepsProcessAlive = true;

  constructor(pipeline: Handle, post: Poster) {
    this.#pipeline = pipeline;
    this.post = post;
    this.stalls = new StallMonitor(pipeline, {
      stalled: () => this.#run!.driver.skipPreroll(),
      warn: (error) => post('warning', pipeline, error),
      fail: (error) => this.#run!.fail(error),
    });
    supervisors.set(pipeline, this);
  }

  /** The newest run, if there has been one. */
  get run(): Run | undefined {
    return this.#run;
  }

  get state(): State {
    const run = this.#run?.current;
    return run && run.phase !== 'stopped' ? run.driver.state : 'null';
  }

  /** What an appsink or an appsrc can expect: data `flowing`, none yet, or none any more. */
  get flow(): 'waiting' | 'flowing' | 'stopped' {
    const phase = this.#run?.phase ?? 'waiting';
    if (phase === 'stopping' || phase === 'stopped') return 'stopped';
    return phase === 'waiting' || phase === 'flushing' ? 'waiting' : 'flowing';
  }

  /** What ended the newest run, from when its data has stopped until the next start. */
  get failure(): GstError | undefined {
    return this.flow === 'stopped' ? this.#run?.failure : undefined;
  }

  get hasFailed(): boolean {
    return this.#run?.current.failure !== undefined;
  }

  /** Whether no more messages are to be expected. */
  get isFinished(): boolean {
    const run = this.#run;
    if (!run) return this.#closing !== undefined;
    return run.isOver ? run.phase === 'stopped' : run.isEnded;
  }

  /** The run that is under way, begun now if there is none. */
  start(): Run {
    if (this.#closing) throw this.#pipeline.closedError();
    const last = this.#run;
    if (last && !last.isOver) return last;
    if (last) checkNoCallHasEnded(this.#pipeline);
    const run = (this.#run = new Run(this.#pipeline, this, last?.current));
    this.stalls.timeoutMs = Infinity;
    run.begin();
    this.changed();
    return run;
  }

  /** Stops at once. Rejects only if a plugin is stuck. */
  async stop(): Promise<void> {
    this.#run?.stop();
    await this.#stopped();
  }

  close(): Promise<void> {
    const release = (): void => {
      this.#pipeline.close();
      this.changes.notify();
    };
    this.#run?.close();
    if (this.#run && this.#run.phase !== 'stopped')
      return (this.#closing ??= this.#stopped().finally(release));
    this.#closing ??= Promise.resolve();
    release();
    return this.#closing;
  }

  /** For a failure that no element has posted, so that it is on the bus too. */
  failFrom(source: Handle, error: GstError): boolean {
    const run = this.#run?.current;
    if (!run || run.phase === 'stopped') return false;
    const isFirst = !run.isOver;
    run.fail(error);
    if (isFirst) this.post('error', source, run.failure ?? error);
    return true;
  }

  handle(message: Message): void {
    const run = this.#run?.current;
    // GStreamer only warns of this, and then waits for ever for the stream that will not come.
    if (message.type === 'warning' && message.error.code === 'delayed-link') {
      const { debug } = message.error;
      const target = /.* to .* named (.*)/s.exec(debug ?? '')?.[1] ?? 'one of its links';
      run?.fail(noStreamError(handleBehind(message.source)!, target, debug));
    }
    if (message.type === 'eos') this.warnOfUnlinkedSinks();
    if (message.type === 'buffering') this.stalls.moved();
    run?.handle(message);
    this.changes.notify();
  }

  /** Called at EOS. A run does not wait for unlinked sinks, so a forgotten link would go unnoticed. */
  warnOfUnlinkedSinks(): void {
    const pipeline = this.#pipeline;
    if (pipeline.isClosed) return;
    for (const id of unlessBusy(() => native().neverLinkedSinksOf(pipeline.id)) ?? []) {
      const sink = adopt(id);
      const problem = `${sink.name} has got no data, since no source was linked to its branch`;
      this.post('warning', sink, new GstError('link', problem, { element: sink.name }));
    }
  }

  changed(): void {
    const run = this.#run!;
    const { isEnded, isOver, driver, current } = run;
    keepAlive(this, this.keepsProcessAlive && !isOver && !(isEnded && driver.isSteady));
    const hasItsTurn = current === run || current.phase === 'stopped';
    this.stalls.watch(hasItsTurn && !isOver && !isEnded && !driver.isAtRest);
    this.changes.notify();
  }

  async #stopped(): Promise<void> {
    const run = this.#run;
    if (!run) return;
    await guardOwnWait(this.#pipeline, run.stopped());
    if (run.stuck) throw run.stuck;
  }
}
