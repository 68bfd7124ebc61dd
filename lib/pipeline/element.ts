import type { WaitOptions } from '../common/abort';
import {
  checkChoice,
  checkOptions,
  checkSignal,
  checkString,
  outOfRange,
  show,
} from '../common/check';
import { GstError } from '../common/errors';
import { fitsTemplate } from '../common/pad-names';
import { suggestOrList } from '../common/suggest';
import { superviseQueued } from '../core/object/listeners';
import { GstObject } from '../core/object/object';
import { guardOwnWait } from '../core/object/pending-callbacks';
import { native } from '../core/runtime/addon';
import { catchFaults } from '../core/runtime/building';
import type { Handle } from '../core/runtime/handle';
import { resultOf } from '../core/runtime/mailbox';
import type { WireIn } from '../core/runtime/wire';
import { adopt, checkObject, parentOf, registerClass } from '../core/runtime/wrappers';
import { capsText, type CapsInput } from '../core/values/caps';
import { encodeStructure, encodeTags } from '../core/values/encode';
import type { ValueInput } from '../core/values/value';
import { encodeEvent, type EventInput } from './bus/events';
import { encodeChapters, type ChapterInput } from './chapters';
import { linkElements } from './linking/links';
import { padsOf } from './linking/topology';
import { releasePad, unlinkElements, userPads } from './linking/unlinks';
// Also imported for their side effect: the Clock and Pad classes must be registered from every entry point.
import './clock';
import './pad';
import type { Pad } from './pad';
import { drain } from './run/drain';
import { syncState } from './run/membership';
import { QUERY_TYPES, type Queries } from './queries';
import type { PadOf } from './typings/element-types';

/** GstTagMergeMode, which counts from 1. */
const TAG_MODES = ['replace-all', 'replace', 'append', 'prepend', 'keep', 'keep-all'] as const;

/**
 * What new tags do to those that there are already.
 *
 * @useDeclaredType
 */
export type TagMergeMode = (typeof TAG_MODES)[number];

/**
 * One stage of a pipeline.
 *
 * @example
 * ```ts
 * import { launch } from 'gst-node';
 *
 * await using pipeline = launch('audiotestsrc ! volume name=fader ! fakesink');
 * const fader = pipeline.element('fader');
 * fader.factory; // => 'volume'
 * fader.pads.map(({ name }) => name); // => ['sink', 'src']
 * ```
 */
export class Element extends GstObject {
  readonly #handle: Handle;

  /** @internal */
  constructor(handle: Handle) {
    super(handle);
    this.#handle = handle;
  }

  /** The name that it is made by, such as `volume`. Null for one that another element built. */
  get factory(): string | null {
    return native().factoryOf(this.#handle.id);
  }

  /** The pads that it has now. */
  get pads(): Pad[] {
    return padsOf(this.#handle).map((pad) => pad.wrapper as Pad);
  }

  /** The pad of this name. Throws if there is none. */
  pad<Name extends string>(name: Name): PadOf<this['~types'], Name>;
  pad(name: string): Pad {
    checkString('name', name);
    const pads = this.pads;
    const pad = pads.find((pad) => pad.name === name);
    if (pad) return pad;
    const template = native()
      .templatesOf(this.#handle.id)
      .find((template) => template.presence !== 'always' && fitsTemplate(name, template.name));
    const advice = template?.presence === 'request' ? 'Use requestPad()' : 'Wait for pad-added';
    const names = pads.map((pad) => pad.name);
    const hint = template ? ` yet. ${advice}` : suggestOrList(name, names);
    throw new RangeError(`${this.name} has no pad ${show(name)}${hint}`);
  }

  /** Makes a pad from a template such as `sink_%u`, or with a name such as `sink_3`. */
  requestPad<Name extends string>(template: Name): PadOf<this['~types'], Name>;
  requestPad(template: string): Pad {
    checkString('template', template);
    const patterns = native()
      .templatesOf(this.#handle.id)
      .flatMap(({ name, presence }) => (presence === 'request' ? name : []));
    if (!patterns.some((pattern) => fitsTemplate(template, pattern))) {
      const hint = suggestOrList(template, patterns);
      throw new RangeError(`${this.name} has no request pad ${show(template)}${hint}`);
    }
    if (this.pads.some((pad) => pad.name === template)) {
      throw new GstError('core/pad', `${this.name} has a pad ${show(template)} already`);
    }
    const id = native().requestPad(this.#handle.id, template);
    if (id === 0) throw new GstError('core/pad', `${this.name} refused a pad ${show(template)}`);
    const pad = adopt(id);
    userPads.add(pad);
    return pad.wrapper as Pad;
  }

  /** Unlinks a request pad and gives it back. It is closed from then on. */
  async releasePad(pad: Pad): Promise<void> {
    const handle = checkObject('pad', pad, 'GstPad');
    const isRequested = native().describePad(handle.id).presence === 'request';
    if (parentOf(handle) !== this.#handle || !(isRequested || userPads.has(handle))) {
      throw outOfRange('pad', `a request pad of ${this.name}`, handle.name);
    }
    await releasePad(this.#handle, handle);
  }

  /**
   * Links to the next element and returns it, so that calls chain. Pads are requested as needed. If
   * the source pad comes only with the stream, as a decoder's does, the link is made then.
   *
   * @throws `GstError` `link` if the two have no pads that fit.
   */
  link<Next extends Element>(next: Next, options?: { caps?: CapsInput }): Next {
    const { caps } = checkOptions(options, ['caps']);
    const filter = caps === undefined ? null : capsText('caps', caps);
    const sink = checkObject('next', next, 'GstElement');
    catchFaults(() => linkElements(this.#handle, sink, filter));
    return next;
  }

  /** Undoes `link` at once. Resolves when the pads that it requested are released. */
  async unlink(next: Element): Promise<void> {
    await unlinkElements(this.#handle, checkObject('next', next, 'GstElement'));
  }

  /**
   * Brings an element that was added to a running pipeline up to the pipeline's state.
   *
   * @throws `GstError` with the element's own error if it cannot start. The pipeline plays on if the
   * element is not linked yet.
   */
  async syncState(): Promise<void> {
    await syncState(this.#handle);
  }

  /** Sends an event into the element. Resolves with whether it was handled. */
  async sendEvent(event: EventInput): Promise<boolean> {
    return await this.#send(...encodeEvent(event));
  }

  /** Has the video encoder here or upstream make its next frame a key frame. False if there is none. */
  async requestKeyFrame(): Promise<boolean> {
    return await this.#send('force-key-unit', null);
  }

  /** Asks the element, or a bin's sinks. Resolves with null if there is no answer. */
  async query<Type extends keyof Queries>(type: Type): Promise<Queries[Type] | null> {
    const job = native().query(this.#handle.id, checkChoice('type', type, QUERY_TYPES));
    const answer = await guardOwnWait(this.#handle, resultOf(job, { owner: this.#handle }));
    return answer as Queries[Type] | null;
  }

  /**
   * Ends the branch that begins here, while the rest plays on. Resolves when its sinks have had their
   * EOS, so that its files are complete.
   *
   * @throws `GstError` `state` if the branch is stopped or removed first.
   *
   * @example
   * ```ts
   * import { Bin, launch } from 'gst-node';
   *
   * await using pipeline = launch(`audiotestsrc is-live=true ! tee name=tee
   *   ! queue ! appsink name=out drop=true max-buffers=1`);
   * await pipeline.play();
   *
   * const recorder = Bin.parse('queue ! wavenc ! filesink location=take.wav async=false');
   * pipeline.add(recorder);
   * await recorder.syncState();
   * pipeline.element('tee').link(recorder);
   * for (let n = 0; n < 20; n++) await pipeline.element('out').pull();
   *
   * await recorder.drain();
   * await pipeline.remove(recorder);
   * pipeline.state; // => 'playing'
   * ```
   */
  async drain(options?: WaitOptions): Promise<void> {
    const signal = checkSignal(checkOptions(options, ['signal']).signal);
    await guardOwnWait(this.#handle, drain(this.#handle, signal));
  }

  /** Gives a muxer or an encoder tags to write, until it stops. By default they replace others. */
  setTags(tags: { readonly [tag: string]: ValueInput }, options?: { mode?: TagMergeMode }): this {
    const { mode = 'replace' } = checkOptions(options, ['mode']);
    const number = TAG_MODES.indexOf(checkChoice('mode', mode, TAG_MODES)) + 1;
    if (native().setTags(this.#handle.id, encodeTags('tags', tags), number)) return this;
    const problem = `${this.name} writes no tags. Give them to a muxer or an encoder that does`;
    throw new GstError('core/tag', problem, { element: this.name });
  }

  /** Gives a muxer such as matroskamux chapters to write, until it stops. */
  setChapters(chapters: readonly ChapterInput[]): this {
    if (native().setChapters(this.#handle.id, encodeChapters('chapters', chapters))) return this;
    throw new GstError('core/tag', `${this.name} writes no chapters`, { element: this.name });
  }

  /** Sets the properties that a preset names, such as `Profile High` of x264enc. */
  loadPreset(name: string): this {
    const presets = native().presetsOf(this.#handle.id) ?? [];
    if (!presets.includes(checkString('name', name)))
      throw new RangeError(
        `${this.name} has no preset ${show(name)}${suggestOrList(name, presets)}`,
      );
    if (native().loadPreset(this.#handle.id, name)) return this;
    throw new GstError('could-not-set-property', `${this.name} refused its preset ${show(name)}`);
  }

  /** Shares something such as a display or a session. A bin passes it on to all that it holds. */
  setContext(context: { name: string; fields?: { readonly [key: string]: ValueInput } }): this {
    const job = native().setContext(this.#handle.id, encodeStructure('context', context));
    void superviseQueued(this.#handle, job, 'setting a context');
    return this;
  }

  #send(type: string, body: WireIn): Promise<boolean> {
    const job = native().sendEvent(this.#handle.id, type, body);
    return guardOwnWait(this.#handle, resultOf(job, { owner: this.#handle }));
  }
}

registerClass('Element', Element);
