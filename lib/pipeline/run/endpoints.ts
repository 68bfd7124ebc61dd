import type { Handle } from '../../core/runtime/handle';
import { endpointsWithin, openEndpoints, type AppEndpoint } from '../app/app-endpoint';

/** Tells the appsinks and appsrcs of a pipeline how one run goes. */
export class RunEndpoints {
  readonly #pipeline: Handle;
  readonly #stopped = new Set<AppEndpoint>();

  constructor(pipeline: Handle) {
    this.#pipeline = pipeline;
  }

  /** Whether an endpoint that was in the pipeline at the stop throws the run's failure to the user. */
  get reportFailure(): boolean {
    return [...this.#stopped].some(({ reportsFailure }) => reportsFailure);
  }

  /** Gives whether the pipeline gets no data until JS pushes some. */
  begin(): boolean {
    const isFedByApp = openEndpoints(this.#pipeline).some(({ feeds }) => feeds);
    for (const endpoint of endpointsWithin(this.#pipeline)) endpoint.reset();
    this.resume(false);
    return isFedByApp;
  }

  /** Data may pass again. After a flush, what was on its way is gone. */
  resume(isFlushed: boolean): void {
    const endpoints = endpointsWithin(this.#pipeline);
    if (isFlushed) for (const endpoint of endpoints) endpoint.flushed();
    for (const endpoint of endpoints) endpoint.wake();
  }

  /** Each endpoint is stopped only once, so the appsrcs can be stopped ahead of the rest. */
  stop(hasDrained: boolean, which: 'all' | 'appsrcs' = 'all'): void {
    for (const endpoint of endpointsWithin(this.#pipeline)) {
      if (this.#stopped.has(endpoint) || (which === 'appsrcs' && !endpoint.feeds)) continue;
      this.#stopped.add(endpoint);
      endpoint.stopped(hasDrained);
    }
  }
}
