import { checkString, outOfRange, show } from '../common/check';
import { GstError } from '../common/errors';
import { suggestOrList } from '../common/suggest';
import { useElementParser } from '../core/object/property-text';
import { native } from '../core/runtime/addon';
import { Handle } from '../core/runtime/handle';
import { adopt, checkObject, newHandle, parentOf, registerClass } from '../core/runtime/wrappers';
import { endpointsWithin, lifecycleOf, openEndpoints } from './app/app-endpoint';
import { build, type Params, type ParamsFor } from './construct/descriptions';
import { Element } from './element';
import { checkNoLinkIsPending } from './linking/parsed-links';
import { childrenOf, isPlainBin, padLabel, padsOf, peerOf } from './linking/topology';
import { removeElements } from './linking/unlinks';
import type { Pad } from './pad';
import { join } from './run/membership';
import type { ElementOf, FactoryName } from './typings/element-types';
import type { ElementNamed } from './typings/loose-element';
import type { NamedElements, WithElements } from './typings/named-elements';

/** The handle for a constructor: the one it was given, or that of a new element. */
export function handleFor(factory: string, name: string | Handle | undefined): Handle {
  if (name instanceof Handle) return name;
  if (name === undefined) return newHandle(native().makeElement(factory, [], []));
  const value = ['gchararray', checkString('name', name)] as const;
  return newHandle(native().makeElement(factory, ['name'], [value]));
}

function ghostLooseEnds(bin: Handle): void {
  const children = childrenOf(bin);
  const freePad = (direction: 'src' | 'sink') => (element: Handle) =>
    padsOf(element, direction).filter((pad) => !peerOf(pad));
  // What follows an element with sometimes pads only looks free: its link has yet to be made.
  const dynamic = new Set(
    native()
      .dynamicElementsOf(bin.id)
      .map((id) => adopt(id)),
  );
  const end = children.findIndex((child) => dynamic.has(child)) + 1 || children.length;
  const sink = children.slice(0, end).flatMap(freePad('sink')).at(0);
  const source = children.flatMap(freePad('src')).at(-1);
  if (sink) adopt(native().addGhostPad(bin.id, 'sink', sink.id));
  if (source) adopt(native().addGhostPad(bin.id, 'src', source.id));
}

useElementParser((description) => {
  const element = build((text) => native().parseElement(text), description, undefined);
  if (isPlainBin(element)) ghostLooseEnds(element);
  openEndpoints(element);
  return element;
});

/**
 * An element made of others.
 *
 * @example
 * ```ts
 * import { Bin } from 'gst-node';
 *
 * const encoder = Bin.parse('audioconvert ! flacenc');
 * encoder.elements.map(({ factory }) => factory); // => ['audioconvert', 'flacenc']
 * encoder.pad('sink').direction; // => 'sink'
 * ```
 */
export class Bin extends Element {
  /** Builds a bin from a description. Its unlinked pads become its own `sink` and `src`. */
  static parse<Text extends string>(
    description: Text,
    ...params: ParamsFor<Text>
  ): WithElements<Bin, NamedElements<Text>>;
  static parse(description: string, params?: Params): Bin {
    const bin = build((text) => native().parseBin(text), description, params);
    ghostLooseEnds(bin);
    return bin.wrapper as Bin;
  }

  /** Only for the type checker: the factories of the elements that its description names. */
  declare readonly '~names': unknown;
  readonly #handle: Handle;

  /** An empty bin. */
  constructor(name?: string);
  /** @internal */
  constructor(handle: Handle);
  constructor(name?: string | Handle) {
    const handle = handleFor('bin', name);
    super(handle);
    this.#handle = handle;
  }

  /** The elements directly inside, in the order in which they were added. */
  get elements(): Element[] {
    return childrenOf(this.#handle).map((child) => child.wrapper as Element);
  }

  /**
   * The element of this name, at any depth. It has its own types if the description shows them.
   *
   * @throws `GstError` `no-such-element` if it has none of that name.
   */
  element<Name extends (keyof this['~names'] & string) | (string & {})>(
    name: Name,
  ): ElementNamed<this['~names'], Name>;
  /** The same, checked to be of this factory, and with its types. */
  element<Factory extends FactoryName>(name: string, factory: Factory): ElementOf<Factory>;
  element(name: string, factory?: string): unknown {
    const id = native().findElement(this.#handle.id, checkString('name', name));
    if (id === 0) {
      const names = this.elements.map((element) => element.name);
      const hint = suggestOrList(name, names);
      throw new GstError('no-such-element', `${this.name} has no element ${show(name)}${hint}`);
    }
    const element = adopt(id).wrapper as Element;
    if (factory !== undefined && checkString('factory', factory) !== element.factory) {
      const actual = element.factory ?? 'built-in element';
      throw new GstError('no-such-element', `${name} is a ${actual}, not a ${factory}`);
    }
    return element;
  }

  /** Adds elements: all of them, or none. In a running pipeline, `syncState()` starts each. */
  add(...elements: Element[]): this {
    const bin = this.#handle;
    const handles = elements.map((element) => checkObject('element', element, 'GstElement'));
    const names = new Set(childrenOf(bin).map((child) => child.name));
    for (const handle of handles) {
      const refuse = (expected: string): Error => outOfRange('element', expected, handle.name);
      if (native().isA(handle.id, 'GstPipeline')) throw refuse('an element that is no pipeline');
      if (bin.isWithin(handle)) throw refuse(`an element that does not contain ${bin.name}`);
      if (native().hasParent(handle.id)) throw refuse('an element that is in no bin yet');
      if (names.has(handle.name)) throw refuse(`a name that is new to ${bin.name}`);
      names.add(handle.name);
    }
    const refused = join(bin, handles);
    if (refused !== 0)
      throw new GstError('core/failed', `${bin.name} refused to take ${adopt(refused).name}`);
    for (const endpoint of handles.flatMap(openEndpoints)) endpoint.moved(false);
    return this;
  }

  /** Unlinks elements and takes them out at once. Resolves when they have stopped. */
  async remove(...elements: Element[]): Promise<void> {
    const bin = this.#handle;
    const handles = new Set(elements.map((item) => checkObject('element', item, 'GstElement')));
    for (const handle of handles) {
      if (parentOf(handle) !== bin)
        throw outOfRange('element', `a child of ${bin.name}`, handle.name);
    }
    if (!isPlainBin(bin)) {
      throw new GstError('state', `The elements in ${bin.name} are its own, and cannot be removed`);
    }
    for (const handle of handles) checkNoLinkIsPending(handle);
    const removed = removeElements(bin, [...handles]);
    for (const endpoint of [...handles].flatMap(endpointsWithin)) endpoint.moved(true);
    lifecycleOf(bin)?.changes.notify();
    await removed;
  }

  /** Offers a free pad of a child as the bin's own, under `name`. */
  ghostPad(name: string, pad: Pad): Pad {
    const bin = this.#handle;
    checkString('name', name);
    const target = checkObject('pad', pad, 'GstPad');
    const outer = parentOf(bin);
    // The outer element treats each new pad as a stream: playbin crashes on a pad that has no caps.
    if (outer && !isPlainBin(outer) && !isPlainBin(bin))
      throw new GstError(
        'state',
        `${bin.name} belongs to ${outer.name}, and takes no pads of yours`,
      );
    const owner = parentOf(target);
    if (!owner || parentOf(owner) !== bin || peerOf(target)) {
      throw outOfRange('pad', `an unlinked pad of a child of ${bin.name}`, padLabel(target));
    }
    if (this.pads.some((pad) => pad.name === name)) {
      throw outOfRange('name', `a name that is new to ${bin.name}`, name);
    }
    const ghost = native().addGhostPad(bin.id, name, target.id);
    if (ghost === 0) throw new GstError('link', `${padLabel(target)} cannot be ghosted`);
    return adopt(ghost).wrapper as Pad;
  }
}

registerClass('Bin', Bin);
