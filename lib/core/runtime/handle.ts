// The lifetime of native objects.
//
// Handles form trees that follow GStreamer's own: a pipeline keeps its elements, and they their
// pads. The links are strong both ways, so holding any wrapper keeps its whole pipeline working,
// listeners included. Nothing outside a tree holds it strongly, so a dropped one is collected whole.
import { GstError } from '../../common/errors';
import { native } from './addon';
import { route, unroute, type Receiver } from './mailbox';
import type { Id } from './wire';

const FIRST_PRUNE_AT = 64;

/** What owns a handle: its `parent`, the object it was reached through (`met`), or one it was `given` to. */
type Tie = 'parent' | 'met' | 'given';

/** What outlives a collected handle, to clean up after it. */
interface Entry {
  readonly id: Id;
  readonly handle: WeakRef<Handle>;
  readonly subscriptions: Set<Id>;
}

const entries = new Map<Id, Entry>();
const collector = new FinalizationRegistry<Entry>((entry) => {
  // The object may have got a new handle since.
  if (entries.get(entry.id) === entry) release(entry);
});

function cancel(entry: Entry, subscription: Id): void {
  entry.subscriptions.delete(subscription);
  unroute(subscription);
  native().release(subscription);
}

function release(entry: Entry): void {
  for (const subscription of entry.subscriptions) unroute(subscription);
  entries.delete(entry.id);
  native().release(entry.id);
}

/** Our reference to one native object. */
export class Handle {
  /** The live handle of an object that the addon named, if it has one. */
  static find(id: Id): Handle | undefined {
    return entries.get(id)?.handle.deref();
  }

  readonly #id: Id;
  readonly #entry: Entry;
  readonly #receivers = new Map<Id, Receiver>();
  readonly #kept = new Set<Handle>();
  #owner: Handle | undefined;
  #tie: Tie = 'met';
  #pruneAt = FIRST_PRUNE_AT;
  #lastName: string | undefined;

  /** The name of the object's GType. */
  readonly type: string;
  /** What users see. */
  wrapper: object | undefined;

  constructor(id: Id, type: string) {
    const stale = entries.get(id);
    if (stale) for (const subscription of stale.subscriptions) cancel(stale, subscription);
    this.#id = id;
    this.type = type;
    this.#entry = { id, handle: new WeakRef(this), subscriptions: new Set() };
    entries.set(id, this.#entry);
    collector.register(this, this.#entry);
  }

  /** For calls into the addon. Throws once closed. */
  get id(): Id {
    if (this.#lastName !== undefined) throw this.closedError();
    return this.#id;
  }

  get name(): string {
    return this.#lastName ?? native().nameOf(this.#id);
  }

  get isClosed(): boolean {
    return this.#lastName !== undefined;
  }

  get owner(): Handle | undefined {
    return this.#owner;
  }

  get root(): Handle {
    return this.#owner?.root ?? this;
  }

  closedError(): GstError {
    return new GstError('closed', `${this.name} is closed`);
  }

  /** Whether this is `other`, or is kept by it at any depth. */
  isWithin(other: Handle): boolean {
    return this === other || (this.#owner?.isWithin(other) ?? false);
  }

  /** This handle and all that it keeps. */
  *tree(): Generator<Handle> {
    yield this;
    for (const kept of this.#kept) yield* kept.tree();
  }

  /** Gives it another owner, or none. */
  moveTo(owner: Handle | undefined, tie: Tie = 'met'): void {
    if (owner?.isWithin(this)) return;
    if (this.#owner) this.#owner.#kept.delete(this);
    if (owner && owner.#kept.size >= owner.#pruneAt) owner.#prune();
    if (owner) owner.#kept.add(this);
    this.#owner = owner;
    this.#tie = tie;
  }

  /** Takes the notifications to `subscription`, a handle that this object owns. */
  subscribe(subscription: Id, receiver: Receiver): void {
    this.#receivers.set(subscription, receiver);
    this.#entry.subscriptions.add(subscription);
    route(subscription, Handle.#addressOf(this.#entry, subscription));
  }

  unsubscribe(subscription: Id): void {
    if (this.#receivers.delete(subscription)) cancel(this.#entry, subscription);
  }

  /** Releases this object and all that it keeps. */
  close(): void {
    if (this.isClosed) return;
    for (const kept of this.#kept) kept.close();
    this.moveTo(undefined);
    this.#lastName = this.name;
    release(this.#entry);
    for (const receiver of this.#receivers.values()) receiver.closed?.();
    this.#receivers.clear();
  }

  // Static, so that the closure cannot hold the handle.
  static #addressOf(entry: Entry, subscription: Id): () => Receiver | undefined {
    return () => {
      const handle = entry.handle.deref();
      return handle && handle.#receivers.get(subscription);
    };
  }

  // Elements such as decodebin make new children at each start, and drop the old ones without telling us.
  #prune(): void {
    for (const kept of this.#kept) {
      if (!native().hasParent(kept.#id)) {
        if (kept.#tie === 'parent' || kept.#receivers.size === 0) kept.moveTo(undefined);
      } else if (kept.#tie === 'met') {
        kept.#tie = 'parent';
      }
    }
    this.#pruneAt = Math.max(FIRST_PRUNE_AT, this.#kept.size * 2);
  }
}
