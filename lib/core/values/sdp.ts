// SDP on its way in. GStreamer's parser takes any text, and its elements trust what that gives.
import { checkChoice, checkString, show, wrongType } from '../../common/check';
import { GstError } from '../../common/errors';
import type { Encoder } from './encode-scalar';

/** GstWebRTCSDPType, which counts from 1. */
const TYPES = ['offer', 'pranswer', 'answer', 'rollback'] as const;

/**
 * An offer or an answer, as a browser's `RTCPeerConnection` has it.
 *
 * @useDeclaredType
 */
export type SessionDescription = { type: (typeof TYPES)[number]; sdp: string };

/** An ICE candidate. libnice complains of a component out of range, and of TCP with no `tcptype`. */
export const CANDIDATE =
  /^(a=)?candidate:\S+ ([1-9]\d?) (udp|tcp(?=.* tcptype (active|passive|so)\b)) \d+ \S+ \d+ typ (host|[sp]rflx|relay)\b/i;

/** The form of each line that an element takes apart, by how it begins. */
const FORMS: Partial<Record<string, RegExp>> = {
  v: /^v=0$/,
  o: /^o=(\S+ ){5}\S/,
  m: /^m=\w+ \d+(\/\d+)? [\w/]+( \S+)+$/,
  'a=candidate': CANDIDATE,
  'a=extmap': /^a=extmap:\d+(\/\w+)? \S/,
  'a=fingerprint': /^a=fingerprint:[\w-]+ [\da-f]{2}(:[\da-f]{2})+$/i,
  'a=fmtp': /^a=fmtp:\S+ ?/,
  'a=group': /^a=group:\S/,
  'a=ice-pwd': /^a=ice-pwd:\S/,
  'a=ice-ufrag': /^a=ice-ufrag:\S/,
  'a=max-message-size': /^a=max-message-size:\d+$/,
  'a=mid': /^a=mid:\S/,
  'a=msid': /^a=msid:\S/,
  'a=rid': /^a=rid:\S+ (send|recv)/,
  'a=rtcp-fb': /^a=rtcp-fb:(\d+|\*) \S/,
  'a=rtpmap': /^a=rtpmap:\d+ +[^\s/]+\/[1-9]\d*/,
  'a=sctp-port': /^a=sctp-port:\d+$/,
  'a=setup': /^a=setup:(active|passive|actpass)$/,
  'a=ssrc': /^a=ssrc:[1-9]\d{0,9} \S/,
  'a=ssrc-group': /^a=ssrc-group:\S+( \d+)+$/,
};

const DIRECTION = /^a=(sendrecv|sendonly|recvonly|inactive)$/;

const malformed = (name: string, problem: string): GstError =>
  new GstError('syntax', `Cannot read ${name} as SDP: ${problem}`);

/** Gives the lines of the session, and then those of each medium. */
function checkSections(name: string, text: string): string[][] {
  const sections: string[][] = [[]];
  for (const [index, raw] of text.trimEnd().split('\n').entries()) {
    const line = raw.trimEnd();
    const kind = /^(a=[^:]+|[b-z](?==))/.exec(line)?.[0];
    if (
      kind === undefined ||
      (DIRECTION.test(kind) ? DIRECTION : FORMS[kind])?.test(line) === false
    )
      throw malformed(name, `line ${index + 1} is malformed: ${show(line)}`);
    if (kind === 'm') sections.push([]);
    sections.at(-1)!.push(line);
  }
  const lacking = ['v=', 'o=', 's='].find((start, at) => !sections[0]![at]?.startsWith(start));
  if (lacking) throw malformed(name, `it does not begin with the lines v=, o= and s=`);
  return sections;
}

const valuesOf = (lines: string[], attribute: string): string[] =>
  lines.flatMap((line) =>
    line.startsWith(`a=${attribute}:`) ? line.slice(attribute.length + 3) : [],
  );

/**
 * webrtcbin would find some of these faults only after it had taken the description on, and aborts the
 * process for others. Gives the lines of the medium as it needs them.
 */
function checkMedium(name: string, type: string, session: string[], lines: string[]): string[] {
  const [medium = '', port, , ...formats] = lines[0]!.split(' ');
  const refuse = (problem: string): never => {
    throw malformed(name, `${medium} ${problem}`);
  };
  const all = [...session, ...lines];
  const isRtp = medium === 'm=audio' || medium === 'm=video';
  const directions = lines.filter((line) => DIRECTION.test(line));
  if (directions.length > 1) refuse('has more than one direction');
  if (valuesOf(lines, 'ssrc').some((value) => parseInt(value) >= 2 ** 32))
    refuse('has an ssrc beyond 32 bits');
  const needed = ['a=mid:', 'a=setup:', 'a=ice-ufrag:', 'a=ice-pwd:'];
  if (port !== '0' || (type === 'offer' && lines.includes('a=bundle-only'))) {
    // Payload types from 96 on mean nothing by themselves.
    const dynamic = isRtp ? formats.filter((format) => !(Number(format) < 96)) : [];
    needed.push('a=fingerprint:', ...dynamic.map((format) => `a=rtpmap:${format} `));
    if (formats[0] === 'webrtc-datachannel') needed.push('a=sctp-port:');
    if (type !== 'offer' && all.includes('a=setup:actpass'))
      refuse('has a=setup:actpass, as only an offer may');
  }
  const lacking = needed.find((start) => !all.some((line) => line.startsWith(start)));
  if (lacking) refuse(`has no line ${lacking.slice(0, -1)}`);
  // SDP lets a medium leave these to the session, and webrtcbin does not always.
  const inherited = ['ice-ufrag', 'ice-pwd'].flatMap((attribute) => {
    const [own, shared] = [valuesOf(lines, attribute), valuesOf(session, attribute)];
    if (own.length > 1 || shared.length > 1) refuse(`has more than one a=${attribute}`);
    return own.length > 0 ? [] : `a=${attribute}:${shared[0]}`;
  });
  if (isRtp && directions.length === 0)
    inherited.push(session.find((line) => DIRECTION.test(line)) ?? 'a=sendrecv');
  return [...lines, ...inherited];
}

function checkMids(name: string, session: string[], media: string[][]): void {
  const mids = media.flatMap((lines) => valuesOf(lines, 'mid'));
  if (new Set(mids).size !== media.length || mids.length !== media.length)
    throw malformed(name, 'its media do not each have a mid of their own');
  const bundled = valuesOf(session, 'group').flatMap((group) =>
    group.startsWith('BUNDLE ') ? group.split(/ +/).slice(1) : [],
  );
  const stray = bundled.find((mid) => !mids.includes(mid));
  if (stray) throw malformed(name, `its BUNDLE has ${show(stray)}, which is the mid of no medium`);
}

/** Takes SDP as text. */
export const encodeSdp: Encoder = (name, value) => {
  const text = checkString(name, value);
  checkSections(name, text);
  return [text];
};

/** Takes `{ type, sdp }`. */
export const encodeSessionDescription: Encoder = (name, value) => {
  if (typeof value !== 'object' || value === null || !('type' in value))
    throw wrongType(name, 'a session description as { type, sdp }', value);
  const type = checkChoice(`${name}.type`, value.type, TYPES);
  if (type === 'rollback') return ['', TYPES.indexOf(type) + 1];
  const text = checkString(`${name}.sdp`, (value as SessionDescription).sdp);
  const [session = [], ...media] = checkSections(name, text);
  const lines = [
    ...session,
    ...media.flatMap((medium) => checkMedium(name, type, session, medium)),
  ];
  checkMids(name, session, media);
  return [`${lines.join('\r\n')}\r\n`, TYPES.indexOf(type) + 1];
};
