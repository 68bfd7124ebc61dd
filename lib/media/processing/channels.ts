// Channel layouts, and mixing from one layout to another. A "place" is a speaker position.

/** FFmpeg's channel mask bits: front, back, side and top; left, right and centre. */
const [FL, FR, FC, LFE, BL, BR, FLC, FRC, BC, SL, SR] = [
  1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024,
];
const [TFL, TFR, TBL, TBR] = [1 << 12, 1 << 14, 1 << 15, 1 << 17];

/** Channel masks, by FFmpeg's names for them. */
export const LAYOUTS = {
  mono: FC,
  stereo: FL | FR,
  '3.0': FL | FR | FC,
  '4.0': FL | FR | FC | BC,
  quad: FL | FR | BL | BR,
  '5.0': FL | FR | FC | BL | BR,
  '5.1': FL | FR | FC | LFE | BL | BR,
  '5.0(side)': FL | FR | FC | SL | SR,
  '5.1(side)': FL | FR | FC | LFE | SL | SR,
  '6.1': FL | FR | FC | LFE | BC | SL | SR,
  '7.1': FL | FR | FC | LFE | BL | BR | SL | SR,
};

/** The default layouts for one to eight channels. */
export const USUAL_LAYOUTS = (
  ['mono', 'stereo', '3.0', 'quad', '5.0', '5.1', '6.1', '7.1'] as const
).map((name) => LAYOUTS[name]);

/** A channel count and mask. A `layout` of zero means that the channels have no positions. */
export interface Channels {
  channels: number;
  layout: number;
}

const HALF_POWER = Math.SQRT1_2;

/**
 * Where a channel is mixed if the output lacks its position, as in ITU-R BS.775: into the first listed
 * set that the output has, or else wherever the last one is mixed. The LFE channel is dropped.
 */
const NEAREST: Partial<Record<number, number[]>> = {
  [FL]: [FC],
  [FR]: [FC],
  [FC]: [FL | FR],
  [FLC]: [FL],
  [FRC]: [FR],
  [BL]: [SL, BC, FL],
  [BR]: [SR, BC, FR],
  [SL]: [BL, BC, FL],
  [SR]: [BR, BC, FR],
  [BC]: [BL | BR, SL | SR, FL | FR],
  [TFL]: [FL],
  [TFR]: [FR],
  [TBL]: [BL],
  [TBR]: [BR],
};

const placesIn = (layout: number): number[] =>
  Array.from({ length: 18 }, (_, bit) => 1 << bit).filter((place) => layout & place);

/** The channels of a layout. */
export const channelsOf = (layout: number): Channels => ({
  channels: placesIn(layout).length,
  layout,
});

/** One pair of surround channels is called the sides by some codecs, and the back by others. */
function asNamedBy(other: number, layout: number): number {
  const [back, sides] = [BL | BR, SL | SR];
  const [own, others] = [layout & (back | sides), other & (back | sides)];
  const areRenamed = (own === back && others === sides) || (own === sides && others === back);
  return areRenamed ? layout ^ back ^ sides : layout;
}

/** The one of `layouts` that shares the most positions with `layout`, then has the fewest others. */
export function nearestLayout(layout: number, layouts: number[]): number {
  const score = (other: number): number => {
    const shared = placesIn(asNamedBy(other, layout) & other).length;
    // A pair at the back that is otherwise unused is nearly as good as a back centre.
    const standsIn = layout & BC & ~other && other & BL & ~asNamedBy(other, layout) ? 0.5 : 0;
    return 100 * (shared + standsIn) - placesIn(other).length + (other === layout ? 0.5 : 0);
  };
  return layouts.reduce((best, other) => (score(other) > score(best) ? other : best));
}

/** The gain from the channel at position `from` to the one at `to`, when mixing into `layout`. */
function gainOf(from: number, to: number, layout: number): number {
  if (from & layout) return from === to ? 1 : 0;
  // Every fallback ends at the front channels, so a layout without them has no fallbacks.
  const choices = layout & FC || (layout & FL && layout & FR) ? (NEAREST[from] ?? []) : [];
  const nearest = choices.find((places) => (places & layout) === places) ?? choices.at(-1) ?? 0;
  return placesIn(nearest).reduce((sum, place) => sum + HALF_POWER * gainOf(place, to, layout), 0);
}

/** For each channel of `to`, the gain of each channel of `from`. The largest row is scaled to sum to 1. */
export function mixMatrix(from: Channels, to: Channels): number[][] {
  const hasPlaces = from.layout !== 0 && to.layout !== 0;
  const [inputs, outputs] = [placesIn(from.layout), placesIn(to.layout)];
  const renamed = asNamedBy(to.layout, from.layout);
  const rename = (place: number): number =>
    place & renamed ? place : ({ [BL]: SL, [BR]: SR, [SL]: BL, [SR]: BR }[place] ?? place);
  const rows = Array.from({ length: to.channels }, (_, row) =>
    Array.from({ length: from.channels }, (_, column) =>
      // Channels with no positions are assigned round-robin, so that pairs stay left and right.
      hasPlaces
        ? gainOf(rename(inputs[column]!), outputs[row]!, to.layout)
        : Number(column % to.channels === row),
    ),
  );
  const loudest = Math.max(...rows.map((gains) => gains.reduce((sum, gain) => sum + gain)));
  return rows.map((gains) => gains.map((gain) => gain / (loudest || 1)));
}

/** The input's channels, or `count` channels. The layout is the default unless the input's own applies. */
export const channelsAs = ({ channels, layout }: Channels, count = channels): Channels => ({
  channels: count,
  layout: (count === channels && layout) || (USUAL_LAYOUTS[count - 1] ?? 0),
});
