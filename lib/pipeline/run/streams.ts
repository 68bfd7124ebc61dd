// The streams that playbin3, decodebin3 and demuxers offer, and the choice among them.
import { checkString, outOfRange, wrongType } from '../../common/check';
import { GstError } from '../../common/errors';
import { getProperty } from '../../core/object/properties';
import { native } from '../../core/runtime/addon';
import type { Handle } from '../../core/runtime/handle';
import { resultOf } from '../../core/runtime/mailbox';
import { handleBehind } from '../../core/runtime/wrappers';
import { trustedCaps, type Caps } from '../../core/values/caps';
import { decodeTags } from '../../core/values/decode';
import type { Fields, Tags } from '../../core/values/value';
import { isPlainBin } from '../linking/topology';

/** One track of what is being played. */
export interface Stream {
  /** For `selectStreams`. */
  id: string;
  type: 'audio' | 'video' | 'subtitles' | 'unknown';
  caps: Caps | null;
  /** Such as `language-code`. */
  tags: Tags;
  selected: boolean;
}

/** GstStreamType. */
const TYPES: Partial<Record<number, Stream['type']>> = { 2: 'audio', 4: 'video', 16: 'subtitles' };

/** These elements output only the selected streams. Others always output every stream. */
const SELECTORS = new Set(['GstPlayBin3', 'GstURIDecodeBin3', 'GstDecodebin3']);

/** The outermost element around `source` that is no plain bin. */
function ownerOf(source: Handle): Handle {
  let owner = source;
  for (let outer: Handle | undefined = source; outer; outer = outer.owner)
    if (!isPlainBin(outer)) owner = outer;
  return owner;
}

/** What one element has on offer. */
interface Offer {
  collection: Handle;
  /** Undefined for all. */
  selected: ReadonlySet<string> | undefined;
}

function streamsOf({ collection, selected }: Offer): Stream[] {
  return native()
    .streamsIn(collection.id)
    .map(([id, type, caps, tags]) => ({
      id,
      type: TYPES[type] ?? 'unknown',
      caps: caps === null ? null : trustedCaps(caps),
      tags: decodeTags(tags),
      selected: selected?.has(id) ?? true,
    }));
}

/** A message that has a collection in its fields. */
interface News {
  type: string;
  source: object;
  fields: Fields;
  streams: Stream[];
}

/** Follows the streams of one run. */
export class StreamSelection {
  readonly #offers = new Map<Handle, Offer>();

  get streams(): Stream[] {
    return this.#present().flatMap(([, offer]) => streamsOf(offer));
  }

  /** Takes in a message, and fills in its `streams`. */
  update(message: News): void {
    const { type, source, fields } = message;
    const collection = handleBehind(fields.collection);
    if (!collection) return;
    const owner = ownerOf(handleBehind(source)!);
    const idOf = (stream: unknown): string =>
      getProperty(handleBehind(stream)!, 'stream-id') as string;
    const selected =
      type === 'streams-selected'
        ? new Set((fields.streams as unknown[]).map(idOf))
        : (this.#offers.get(owner)?.selected ??
          (SELECTORS.has(owner.type) ? new Set<string>() : undefined));
    this.#offers.set(owner, { collection, selected });
    message.streams = streamsOf({ collection, selected });
  }

  /** Asks each element that offers one of `ids` for those alone. */
  async select(ids: unknown): Promise<void> {
    if (!Array.isArray(ids)) throw wrongType('ids', 'an array of strings', ids);
    const wanted = new Set(Array.from(ids, (id) => checkString('ids', id)));
    const known = this.streams.map(({ id }) => id);
    if (known.length === 0)
      throw new GstError(
        'state',
        'There are no streams to choose from yet. Pause or play first, with playbin3 or decodebin3',
      );
    if (wanted.size === 0) throw new RangeError('Expected at least one stream for ids, got none');
    for (const id of wanted)
      if (!known.includes(id)) throw outOfRange('ids', 'the id of one of pipeline.streams', id);
    const choices = this.#present()
      .map(([owner, offer]) => ({
        owner,
        offer,
        chosen: streamsOf(offer).flatMap(({ id }) => (wanted.has(id) ? id : [])),
      }))
      .filter(({ chosen }) => chosen.length > 0);
    const refusal = ({ name }: Handle): GstError =>
      new GstError('core/event', `${name} cannot select streams. playbin3 and decodebin3 can`, {
        element: name,
      });
    for (const { owner, offer } of choices) if (!offer.selected) throw refusal(owner);
    for (const { owner, chosen } of choices) {
      const job = native().sendEvent(owner.id, 'select-streams', chosen);
      if (!(await resultOf(job, { owner }))) throw refusal(owner);
      // The element's `streams-selected` message comes only once the data that it has queued is played.
      this.#offers.get(owner)!.selected = new Set(chosen);
    }
  }

  #present(): [Handle, Offer][] {
    return [...this.#offers].filter(
      ([owner]) => !owner.isClosed && native().isA(owner.root.id, 'GstPipeline'),
    );
  }
}
