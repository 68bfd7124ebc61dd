import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';

import { make } from 'gst-node';

import { isInstalled, open, ROOT } from '../support';
import { canIsolate, isolated } from '../support/isolated';

const hasWebRtc = ['webrtcbin', 'nicesrc'].every(isInstalled);
const VP8 = 'application/x-rtp,media=video,encoding-name=VP8,payload=96,clock-rate=90000';

/** On a busy machine, the RTCP thread of GStreamer's rtpsession now and then logs this by itself. */
const RTCP_RACE = /\n.*g_hash_table_foreach: assertion 'version == hash_table->version' failed\n/g;

/** Warnings are not fatal here, for the sake of that one. Any other is left in `stderr`. */
async function isolatedReport(env, ...args) {
  const [command, argv] = isolated(process.execPath, join(ROOT, 'test/scripts/webrtc.js'), ...args);
  const options = { env: { ...process.env, G_DEBUG: '', ...env }, timeout: 170_000 };
  const { stdout, stderr } = await promisify(execFile)(command, argv, options);
  return { report: JSON.parse(stdout), stderr: stderr.replace(RTCP_RACE, '') };
}

(hasWebRtc && canIsolate('the WebRTC calls') ? describe : describe.skip)('two webrtcbins', () => {
  test('exchange video and messages', async () => {
    const { report, stderr } = await isolatedReport({}, 'call');
    expect(stderr).toBe('');
    expect(report).toEqual({
      pixels: [
        [0, 0, 1],
        [1, 0, 0],
      ],
      channel: ['chat', 'echo'],
      text: 'GRÜSS',
      bytes: [2, 0, 1],
      empty: 'RangeError',
      largest: 65536,
      tooLarge: 'RangeError',
      transceivers: [['video', 'sendrecv']],
      remote: 'answer',
      hasReceived: true,
      afterClose: 'state',
    });
  });

  test('deliver the messages that have come before they stop', async () => {
    expect(await isolatedReport({}, 'backlog')).toEqual({ report: { late: 0 }, stderr: '' });
  });

  test('leave no native objects behind after 100 calls', async () => {
    const env = {
      GST_TRACERS: 'leaks(filters=GstElement)',
      GST_LEAKS_TRACER_SIG: '1',
      GST_DEBUG: 'leaks:7',
    };
    const { report, stderr } = await isolatedReport(env, 'many', '100');
    expect(report).toEqual({ exchanged: 100, left: [] });
    expect(stderr).not.toMatch(/WARNING|CRITICAL/);
    expect(/listed (\d+) alive objects/.exec(stderr)?.[1]).toBe('0');
  }, 180_000);
});

// No local description is set in these, so no candidates are gathered.
(hasWebRtc ? describe : describe.skip)('webrtcbin', () => {
  async function running() {
    const pipeline = open('webrtcbin name=w');
    await pipeline.play();
    return { pipeline, webrtc: pipeline.element('w') };
  }

  async function anOffer() {
    const { webrtc } = await running();
    webrtc.action('add-transceiver', 'sendrecv', VP8);
    return (await webrtc.action('create-offer', null)).offer;
  }

  test('gives and takes descriptions as a browser has them', async () => {
    const [offer, { webrtc }] = [await anOffer(), await running()];
    expect(offer).toEqual({
      type: 'offer',
      sdp: expect.stringMatching(/^v=0\r\n.*a=rtpmap:96 VP8/s),
    });
    expect(await webrtc.action('set-remote-description', offer)).toEqual({});
    expect([webrtc.get('remote-description'), webrtc.get('local-description')]).toEqual([
      offer,
      null,
    ]);
  });

  test('takes a medium with no direction for one that sends and receives', async () => {
    const [{ sdp }, { webrtc }] = [await anOffer(), await running()];
    await webrtc.action('set-remote-description', {
      type: 'offer',
      sdp: sdp.replace('a=sendrecv\r\n', ''),
    });
    expect((await webrtc.action('create-answer')).answer.sdp).toMatch('a=recvonly');
  });

  test.each([
    ['nonsense', () => 'hello', /line 1 is malformed/],
    ['nothing', () => '', /line 1/],
    ['no head', (sdp) => sdp.slice(sdp.indexOf('m=')), /begin with/],
    ['two directions', (sdp) => `${sdp}a=inactive\r\n`, /more than one direction/],
    ['a mid twice', (sdp) => sdp + sdp.slice(sdp.indexOf('m=')), /mid of their own/],
    ['two passwords', (sdp) => `${sdp}a=ice-pwd:x\r\n`, /more than one a=ice-pwd/],
    ['a bare attribute', (sdp) => `${sdp}a=ssrc\r\n`, /"a=ssrc"/],
    [
      'no fingerprint',
      (sdp) => sdp.replace(/a=fingerprint.*\r\n/, ''),
      /m=video has no line a=fingerprint/,
    ],
    ['an unknown payload', (sdp) => sdp.replace(/a=rtpmap.*\r\n/, ''), /a=rtpmap:96/],
  ])('refuses %s as a description, and changes nothing', async (_, spoil, message) => {
    const [{ sdp }, { webrtc }] = [await anOffer(), await running()];
    await expect(
      webrtc.action('set-remote-description', { type: 'offer', sdp: spoil(sdp) }),
    ).toFailWith('syntax', message);
    expect([webrtc.get('signaling-state'), webrtc.get('remote-description')]).toEqual([
      'stable',
      null,
    ]);
  });

  test('keeps the order of offer and answer', async () => {
    const [offer, { pipeline, webrtc }] = [await anOffer(), await running()];
    await expect(webrtc.action('set-local-description', offer)).toFailWith(
      'state',
      /it has created/,
    );
    await webrtc.action('set-remote-description', offer);
    await webrtc.action('create-answer');
    await expect(webrtc.action('create-offer')).toFailWith('state', /has to answer/);
    const renamed = { type: 'offer', sdp: offer.sdp.replace('a=mid:', 'a=mid:x') };
    await expect(webrtc.action('set-remote-description', renamed)).toFailWith(
      'syntax',
      /does not fit/,
    );
    await pipeline.stop();
    await expect(pipeline.play()).toFailWith('state', /cannot play again/);
  });

  test('rejects with the error of a reply, and for a bad argument', async () => {
    const [{ sdp }, { webrtc }] = [await anOffer(), await running()];
    const unasked = { type: 'answer', sdp: sdp.replace('actpass', 'active') };
    await expect(webrtc.action('set-remote-description', unasked)).toFailWith(
      'core/failed',
      /state/,
    );
    await expect(webrtc.action('set-remote-description', sdp)).rejects.toThrow(TypeError);
    await expect(webrtc.action('set-remote-description', null)).rejects.toThrow(TypeError);
    expect(() => webrtc.action('add-ice-candidate', { candidate: 'x', sdpMLineIndex: 0 })).toThrow(
      RangeError,
    );
    expect(() => webrtc.action('create-data-channel', 'a', { ordered: 0 })).toThrow(TypeError);
  });

  test.each([
    ['stop', 'state'],
    ['close', 'closed'],
  ])('rejects a pending promise at %s()', async (end, code) => {
    const { pipeline, webrtc } = await running();
    await Promise.all([
      expect(webrtc.action('create-offer')).toFailWith(code, /before it had answered/),
      pipeline[end](),
    ]);
  });

  test('says so if it is not running, or its channel not open', async () => {
    using stopped = make('webrtcbin');
    await expect(stopped.action('create-offer')).toFailWith('state', /Await play/);
    await expect(() => stopped.action('create-data-channel', 'a')).toFailWith(
      'state',
      /Await play/,
    );
    const channel = (await running()).webrtc.action('create-data-channel', 'a', {
      maxRetransmits: 2,
    });
    expect(channel.get('max-retransmits')).toBe(2);
    await expect(() => channel.action('send-string', 'early')).toFailWith('state', /connecting/);
  });
});
