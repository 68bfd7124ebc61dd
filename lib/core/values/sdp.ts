// SDP on its way in. GStreamer's parser takes any text, and its elements trust what that gives.
import { checkChoice, checkString, show, wrongType } from '../../common/check';
import { GstError } from '../../common/errors';
import type { Encoder } from './encode-scalar';

/** GstWebRTCSDPType, which counts from 1. */
const TYPES = ['offer', 'pranswer', 'answer', 'rollback'] as const;

/** An offer or an answer, as a browser's `RTCPeerConnection` has it. */
export type SessionDescription = { type: (typeof TYPES)[number]; sdp: string };

/** An ICE candidate, after "a=". */
export const CANDIDATE = /^candidate:\S+ \d+ \S+ \d+ \S+ \d+ typ \S+/;

/** The form of each line that an element takes apart, by how it begins. */
const FORMS: Partial<Record<string, RegExp>> = {
  v: /^v=0$/,
  o: /^o=(\S+ ){5}\S/,
  m: /^m=\w+ \d+(\/\d+)? [\w/]+( \S+)+$/,
  'a=candidate': new RegExp(`^a=${CANDIDATE.source.slice(1)}`),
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

/**
 * webrtcbin would find some of these faults only after it had taken the description on, and aborts the
 * process for others. Gives the lines of the medium as it needs them.
 */
function checkMedium(name: string, type: string, session: string[], lines: string[]): string[] {
  const has = (start: string): boolean =>
    [...session, ...lines].some((line) => line.startsWith(start));
  const [medium, port, protocol = '', ...formats] = lines[0]!.split(' ');
  const refuse = (problem: string): never => {
    throw malformed(name, `${medium} ${problem}`);
  };
  const isRtp = protocol.includes('RTP');
  const directions = lines.filter((line) => DIRECTION.test(line));
  if (directions.length > 1) refuse('has more than one direction');
  if (port !== '0' || has('a=bundle-only')) {
    // Payload types from 96 on mean nothing by themselves.
    const dynamic = isRtp ? formats.filter((format) => !(Number(format) < 96)) : [];
    for (const start of ['a=fingerprint', ...dynamic.map((format) => `a=rtpmap:${format} `)])
      if (!has(start)) refuse(`has no line ${start.trimEnd()}`);
    if (type !== 'offer' && isRtp && !has('a=inactive') && has('a=setup:actpass'))
      refuse('has a=setup:actpass, as only an offer may');
  }
  if (!isRtp || directions.length === 1) return lines;
  // SDP lets it be left out, and webrtcbin does not.
  return [...lines, session.find((line) => DIRECTION.test(line)) ?? 'a=sendrecv'];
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
  return [`${lines.join('\r\n')}\r\n`, TYPES.indexOf(type) + 1];
};
