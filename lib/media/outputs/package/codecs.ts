// Builds a track's codec string, by which a player knows whether it can decode it, from its MP4 header.

const hex = (byte: number): string => byte.toString(16).padStart(2, '0');
const two = (number: number): string => String(number).padStart(2, '0');

/** ISO/IEC 14496-15, annex E. */
function hevc(record: Buffer): string {
  const profile = record[1]!;
  const flags = record.readUInt32BE(2).toString(2).padStart(32, '0');
  const compatibility = parseInt([...flags].reverse().join(''), 2).toString(16);
  const constraints = Array.from(record.subarray(6, 12), (byte) => `.${hex(byte)}`).join('');
  const level = `${profile & 0x20 ? 'H' : 'L'}${record[12]}`;
  return `hvc1.${profile & 0x1f}.${compatibility}.${level}${constraints.replace(/(\.00)+$/, '')}`;
}

/** By the box that holds a codec's configuration. */
const NAMES: Record<string, (record: Buffer) => string> = {
  avcC: (record) => `avc1.${record.toString('hex', 1, 4)}`,
  hvcC: hevc,
  vpcC: (record) => `vp09.${two(record[4]!)}.${two(record[5]!)}.${two(record[6]! >> 4)}`,
  av1C: ([, first = 0, second = 0]) =>
    `av01.${first >> 5}.${two(first & 0x1f)}${second & 0x80 ? 'H' : 'M'}.${second & 0x40 ? 10 : '08'}`,
  // libavcodec encodes only the low-complexity profile of AAC.
  esds: () => 'mp4a.40.2',
  dOps: () => 'opus',
};

/** By RFC 6381, for the header of an MP4 with one track and no tags. */
export function codecsOf(header: Buffer): string {
  const entry = header.subarray(header.indexOf('stsd'));
  const [found] = Object.entries(NAMES)
    .map(([box, nameOf]) => ({ at: entry.indexOf(box), nameOf }))
    .filter(({ at }) => at >= 0)
    .sort((one, other) => one.at - other.at);
  return found!.nameOf(entry.subarray(found!.at + 4));
}
