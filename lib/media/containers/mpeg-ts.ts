// A transport stream's clock reference (PCR) travels with its video. If sound is due before the first
// one, tsdemux gives no buffer a time. So it is given a copy that begins with earlier references.
import { createReadStream, createWriteStream } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { pipeline as pipe } from 'node:stream/promises';

const SYNC = 0x47;
const PACKET_BYTES = 188;
/** Blu-ray and camcorders put four bytes before each packet. */
const PREFIX_BYTES = [0, 4];
const SEARCHED_BYTES = 4 << 20;

/** Times count 90 kHz in 33 bits. */
const WRAP = 2 ** 33;
/** The longest that the standard allows between two references. */
const PCR_INTERVAL = 9000;
/** A time that is further back belongs to another program's clock. */
const LONGEST_LEAD = 60 * 90_000;

const wrapped = (ticks: number): number => (ticks + WRAP) % WRAP;

/** Where the first whole packet begins, and what goes before each. */
function framingOf(head: Buffer): { first: number; prefix: number } | undefined {
  for (let first = 0; first < PACKET_BYTES + 4; first++) {
    for (const prefix of PREFIX_BYTES) {
      const isSync = (index: number): boolean =>
        head[first + prefix + index * (prefix + PACKET_BYTES)] === SYNC;
      if ([0, 1, 2, 3].every(isSync)) return { first, prefix };
    }
  }
  return undefined;
}

const hasAdaptationField = (packet: Buffer): boolean => (packet[3]! & 0x20) !== 0;

function pcrOf(packet: Buffer): number | undefined {
  const hasPcr = hasAdaptationField(packet) && packet[4]! > 0 && packet[5]! & 0x10;
  return hasPcr ? Math.floor(packet.readUIntBE(6, 5) / 128) : undefined;
}

function ptsOf(packet: Buffer): number | undefined {
  const pes = packet.subarray(hasAdaptationField(packet) ? 5 + packet[4]! : 4);
  const isStart = packet[1]! & 0x40 && pes.length >= 14 && pes.readUIntBE(0, 3) === 1;
  if (!isStart || !(pes[7]! & 0x80)) return undefined;
  const [high, middle, low] = [pes[9]! & 0x0f, pes.readUInt16BE(10), pes.readUInt16BE(12)];
  return (high >> 1) * 2 ** 30 + (middle >> 1) * 2 ** 15 + (low >> 1);
}

/** A packet with nothing but a reference. */
function pcrPacket(prefix: number, pid: number, pcr: number): Buffer {
  const packet = Buffer.alloc(PACKET_BYTES, 0xff);
  packet.set([SYNC, pid >> 8, pid & 0xff, 0x20, PACKET_BYTES - 5, 0x10]);
  packet.writeUIntBE(pcr * 2 ** 15 + 0x7e00, 6, 6);
  return Buffer.concat([Buffer.alloc(prefix), packet]);
}

/** The references that lead from before the earliest time up to the stream's first. */
function missingReferences(packets: Buffer, prefix: number): Buffer[] {
  const times: number[] = [];
  for (let at = prefix; at + PACKET_BYTES <= packets.length; at += prefix + PACKET_BYTES) {
    const packet = packets.subarray(at, at + PACKET_BYTES);
    const pcr = pcrOf(packet);
    if (pcr === undefined) {
      const pts = ptsOf(packet);
      if (pts !== undefined) times.push(pts);
      continue;
    }
    const leads = times.map((time) => wrapped(pcr - time)).filter((lead) => lead < LONGEST_LEAD);
    const length = Math.ceil(Math.max(0, ...leads) / PCR_INTERVAL);
    const pid = packet.readUInt16BE(1) & 0x1fff;
    return Array.from({ length }, (_, index) =>
      pcrPacket(prefix, pid, wrapped(pcr - (length - index) * PCR_INTERVAL)),
    );
  }
  return [];
}

/** Writes that copy if the stream needs one, and tells whether it did. */
export async function writeWithEarlierPcr(
  from: string,
  to: string,
  signal: AbortSignal | undefined,
): Promise<boolean> {
  const head = await buffer(createReadStream(from, { end: SEARCHED_BYTES }));
  const framing = framingOf(head);
  if (!framing) return false;
  const references = missingReferences(head.subarray(framing.first), framing.prefix);
  if (references.length === 0) return false;
  await writeFile(to, references);
  const rest = createReadStream(from, { start: framing.first });
  await pipe(rest, createWriteStream(to, { flags: 'a' }), { signal });
  return true;
}
