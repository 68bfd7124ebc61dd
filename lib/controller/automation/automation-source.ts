// The sources and the binding behind one automation, in the numbers of its domain.
import { outOfRange } from '../../common/check';
import type { Time } from '../../common/time';
import type { GstObject } from '../../core/object/object';
import type { Id } from '../../core/runtime/wire';
import { native } from '../addon';
import {
  ARGBControlBinding,
  DirectControlBinding,
  PerBufferBinding,
  type ControlBinding,
} from '../control/bindings';
import { LFOControlSource, type LFO } from '../control/lfo';
import { toPoints, type Points } from '../control/points';
import {
  handleOf,
  InterpolationControlSource,
  MappedSource,
  TriggerControlSource,
  type ControlSource,
  type InterpolationMode,
} from '../control/sources';
import { isBindable, type Target } from '../control/target';
import { channelOf, colourOf, type Domain } from './domain';

/** How an automation gets from one keyframe to the next. A `trigger` has values only at them. */
export type AutomationMode = InterpolationMode | 'trigger';

/** More points than this are not made to follow a cubic curve or a wave. */
const MAX_STRAIGHTENED = 200_000;
const PIECES_PER_CUBIC = 32;
const PIECES_PER_PERIOD = 64;

interface Bound {
  binding: ControlBinding;
  /** What it reads: one source, or one for each channel of a colour. */
  outputs: ControlSource[];
}

/** The values of `sources`, times `scale` and plus `offset`, are numbers of the domain. */
function bind(
  target: Target,
  domain: Domain,
  sources: ControlSource[],
  scale: number,
  offset: number,
): Bound {
  const { kind, min, max } = domain;
  const [object, name] = [target.owner.wrapper as GstObject, target.property.name];
  const isOwn = !isBindable(target.property);
  // GStreamer's take 0..1 for colours and enums, and round down, so each value aims at its middle.
  const steps = kind === 'colour' ? 255 : Math.max(1, max);
  const isScaled = !isOwn && (kind === 'colour' || target.base === 'GEnum');
  const outputs = sources.map((source) =>
    isScaled
      ? new MappedSource(source, 1 / steps, 0.5 / steps, 0, 1)
      : new MappedSource(source, scale, offset, min, kind === 'colour' ? 255 : max),
  );
  if (isOwn) return { binding: new PerBufferBinding(target, outputs), outputs };
  const [a, r, g, b] = outputs as [ControlSource, ...ControlSource[]];
  if (kind === 'colour')
    return { binding: new ARGBControlBinding(object, name, { a, r, g, b }), outputs };
  // The binding clamps too, which spares a plain curve one pass over each buffer's values.
  const input = isScaled || scale !== 1 || offset !== 0 ? a : sources[0]!;
  return { binding: new DirectControlBinding(object, name, input, { absolute: true }), outputs };
}

/** What drives a property. It is freed with its target, if not before. */
export abstract class AutomationSource {
  readonly binding: ControlBinding;
  protected readonly domain: Domain;
  readonly #first: ControlSource;
  readonly #outputs: ControlSource[];
  readonly #owned: object[];

  constructor(target: Target, domain: Domain, sources: ControlSource[], scale = 1, offset = 0) {
    ({ binding: this.binding, outputs: this.#outputs } = bind(
      target,
      domain,
      sources,
      scale,
      offset,
    ));
    this.domain = domain;
    this.#first = sources[0]!;
    this.#owned = [this.binding, ...sources, ...this.#outputs];
    for (const object of this.#owned) handleOf(object).moveTo(target.owner, 'given');
  }

  /** What is quickest to ask for the property's values. */
  get reader(): ControlSource | ControlBinding {
    return this.domain.kind === 'real' ? this.#outputs[0]! : this.binding;
  }

  /** The number at a time, not yet rounded to an integer. */
  numberAt(time: Time): number | null {
    const { kind } = this.domain;
    if (kind === 'colour') return this.binding.valueAt(time) as number | null;
    return (kind === 'discrete' ? this.#first : this.#outputs[0]!).valueAt(time);
  }

  close(): void {
    for (const object of this.#owned) handleOf(object).close();
  }
}

/** A wave. */
export class Oscillator extends AutomationSource {
  readonly lfo: LFO;

  constructor(target: Target, domain: Domain, lfo: LFO) {
    const { min, max, ...oscillation } = lfo;
    domain.reserve?.(Math.max(min, max));
    super(
      target,
      domain,
      [new LFOControlSource(oscillation)],
      max / 2 - min / 2,
      min / 2 + max / 2,
    );
    this.lfo = lfo;
  }

  /** Points that follow the wave up to `end`. */
  pointsUntil(end: bigint): Points {
    const step = BigInt(Math.ceil(1e9 / this.lfo.frequency / PIECES_PER_PERIOD));
    if (end / step > MAX_STRAIGHTENED)
      throw outOfRange('startTime', 'a time within 3,000 periods of the LFO', end);
    const times = Array.from({ length: Number(end / step) + 1 }, (_, at) => BigInt(at) * step);
    return toPoints(times.map((time) => [time, this.numberAt(time)!]));
  }
}

/** Keyframes. */
export class Curve extends AutomationSource {
  readonly #sources: (InterpolationControlSource | TriggerControlSource)[];

  constructor(target: Target, domain: Domain, mode: AutomationMode, tolerance = 0n) {
    const sources = Array.from({ length: domain.kind === 'colour' ? 4 : 1 }, () =>
      mode === 'trigger'
        ? new TriggerControlSource({ tolerance })
        : new InterpolationControlSource({ mode }),
    );
    super(target, domain, sources);
    this.#sources = sources;
  }

  get mode(): AutomationMode {
    const [source] = this.#sources;
    return source instanceof InterpolationControlSource ? source.mode : 'trigger';
  }

  get tolerance(): bigint | undefined {
    const [source] = this.#sources;
    return source instanceof TriggerControlSource ? source.tolerance : undefined;
  }

  get points(): [bigint, number][] {
    const [first, ...others] = this.#sources as [InterpolationControlSource, ...ControlSource[]];
    if (others.length === 0) return first.points;
    // By value, since the stream may move a live ramp between the reading of two channels.
    return first.points.map(([time, alpha]) => [
      time,
      colourOf([alpha, ...others.map((channel) => channel.valueAt(time) ?? 0)]),
    ]);
  }

  /** For the addon. */
  get sourceIds(): Id[] {
    return this.#sources.map((source) => handleOf(source).id);
  }

  /** The time of the last point at or before `time`. */
  pointBefore(time: bigint): bigint | null {
    return native().pointBefore(handleOf(this.#sources[0]!).id, time);
  }

  /** Sets points, in the same step as it drops those from `dropFrom` on. */
  set([times, values]: Points, dropFrom: bigint | null = null): void {
    const { binding, domain } = this;
    domain.reserve?.(values.reduce((a, b) => Math.max(a, b), 0));
    if (binding instanceof PerBufferBinding && domain.steps) binding.useSteps(domain.steps);
    for (const [index, source] of this.#sources.entries()) {
      const own = this.#sources.length > 1 ? values.map((argb) => channelOf(argb, index)) : values;
      native().setPoints(handleOf(source).id, dropFrom, times, own);
    }
  }

  unset(time: bigint): void {
    for (const source of this.#sources) source.unset(time);
  }

  /** Becomes linear, with enough points to keep its shape. A new point then bends no other part. */
  straighten(): void {
    const { mode } = this;
    if (mode === 'linear' || mode === 'trigger') return;
    const { points } = this;
    const pieces = Math.min(PIECES_PER_CUBIC, Math.ceil(MAX_STRAIGHTENED / points.length));
    const times = points.slice(1).flatMap(([end], at) => {
      const [start] = points[at]!;
      const cut = (piece: number): bigint =>
        start + ((end - start) * BigInt(piece)) / BigInt(pieces);
      return mode === 'step' ? end - 1n : Array.from({ length: pieces }, (_, piece) => cut(piece));
    });
    this.set(toPoints(times.map((time) => [time, this.numberAt(time)!])));
    for (const source of this.#sources) (source as InterpolationControlSource).mode = 'linear';
  }
}
