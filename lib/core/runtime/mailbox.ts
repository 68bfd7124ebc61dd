// The JS end of the notification queue, which is the only way for GStreamer's threads to reach JS.
import { native, onMail } from './addon';
import type { Job } from './binding';
import type { Handle } from './handle';
import { BUDGET_MS, nextTurn } from './pace';
import type { Id } from './wire';

/** Takes the notifications to one id. */
export interface Receiver {
  receive(payload: never): void;
  /** The notification could not be opened: it is a job's failure. */
  reject?(error: Error): void;
  /** No more notifications will come, because the owner was closed. */
  closed?(): void;
}

/** Finds the receiver, unless it has been collected. */
type Address = () => Receiver | undefined;

const addresses = new Map<Id, Address>();
const reasonsToLive = new Set<object>();

/** Throws where no caller can catch, as an event listener's exception does. */
export function raiseUncaught(error: unknown): void {
  process.nextTick(() => {
    throw error;
  });
}

function deliver(to: Id, open: () => unknown): void {
  const receiver = addresses.get(to)?.();
  try {
    receiver?.receive(open() as never);
  } catch (error) {
    if (receiver?.reject) receiver.reject(error as Error);
    else raiseUncaught(error);
  }
}

const openNotification = (): unknown => native().openNotification();

function drain(): void {
  // Use the whole budget, not a share of it: this one loop delivers the notifications of all pipelines.
  const end = performance.now() + BUDGET_MS;
  for (let to = native().nextNotification(); to !== 0; to = native().nextNotification()) {
    deliver(to, openNotification);
    if (performance.now() >= end) break;
  }
  // Polling again after an event loop turn is cheaper than a wake-up, and a busy stream has more by then.
  void nextTurn(drain).then(() => native().trySleep() || drain());
}

onMail({ wake: drain, deliver: (to, payload) => deliver(to, () => payload) });

/** Sends the notifications to `id` wherever `address` says. */
export function route(id: Id, address: Address): void {
  addresses.set(id, address);
}

/** Drops the notifications to `id` from now on. */
export function unroute(id: Id): void {
  addresses.delete(id);
}

/** Keeps the process running, and `reason` from the collector, for as long as `alive` is true. */
export function keepAlive(reason: object, alive: boolean): void {
  const wasAlive = reasonsToLive.size > 0;
  if (alive) reasonsToLive.add(reason);
  else reasonsToLive.delete(reason);
  if (wasAlive !== reasonsToLive.size > 0) native().keepProcessAlive(!wasAlive);
}

/** What is waiting for a job. */
interface Awaiter extends Receiver {
  reject(error: Error): void;
  /** What the job works on. */
  readonly owner: Handle | undefined;
}

const awaiters = new Set<Awaiter>();

/** The result of a job. Keeps the process alive until then, unless `signal` aborts or `owner` is abandoned. */
export function resultOf<Result>(
  job: Job<Result>,
  { owner, signal }: { owner?: Handle; signal?: AbortSignal | undefined } = {},
): Promise<Result> {
  return new Promise((resolve, reject) => {
    const ending =
      <T>(settle: (outcome: T) => void) =>
      (outcome: T): void => {
        unroute(job);
        awaiters.delete(awaiter);
        keepAlive(awaiter, false);
        signal?.removeEventListener('abort', abort);
        settle(outcome);
      };
    const awaiter = { receive: ending(resolve), reject: ending(reject), owner };
    const abort = (): void => awaiter.reject(signal?.reason);
    route(job, () => awaiter);
    awaiters.add(awaiter);
    keepAlive(awaiter, true);
    signal?.addEventListener('abort', abort);
  });
}

/** Calls `call` at the notification of a job, however that went. It does not keep the process alive. */
export function whenDone(job: Job<unknown>, call: () => void): void {
  const receive = (): void => {
    unroute(job);
    call();
  };
  route(job, () => ({ receive, reject: receive }));
}

/** Rejects the wait for each job within `scope`, where a plugin is stuck. */
export function abandonJobs(scope: Handle, error: Error): void {
  for (const awaiter of awaiters) if (awaiter.owner?.isWithin(scope)) awaiter.reject(error);
}
