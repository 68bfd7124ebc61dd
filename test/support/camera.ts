// An RTSP server on loopback: JPEG video and, a little later, A-law audio, as RTP over its one connection.
import { once } from 'node:events';
import { createServer, type AddressInfo, type Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';

import { launch } from 'gst-node';

const TRACKS = [
  [
    'video',
    26,
    'videotestsrc is-live=true ! video/x-raw,format=I420,width=64,height=48 ! jpegenc ! rtpjpegpay',
  ],
  [
    'audio',
    8,
    'audiotestsrc is-live=true ! audio/x-raw,rate=8000,channels=1 ! alawenc ! rtppcmapay',
  ],
] as const;

const SDP = [
  'v=0\r\no=- 0 0 IN IP4 127.0.0.1\r\ns=camera\r\nt=0 0\r\n',
  ...TRACKS.map(([media, type]) => `m=${media} 0 RTP/AVP ${type}\r\na=control:${media}\r\n`),
].join('');

/** Starts the server. `restart()` has each stream go on under a new source identifier. */
export async function startCamera() {
  const senders = new Set<ReturnType<typeof launch>>();
  const sending: Promise<void>[] = [];

  async function send(socket: Socket, track: number) {
    await sleep(track * 300);
    while (socket.writable) {
      const sender = launch(`${TRACKS[track][2]} ! appsink name=out`);
      senders.add(sender);
      await sender.play();
      for await (const { data } of sender.element('out', 'appsink')) {
        if (!socket.writable) break;
        const header = Buffer.of(0x24, 2 * track, data.length >> 8, data.length);
        socket.write(Buffer.concat([header, data]));
      }
      senders.delete(sender);
      await sender.close();
    }
  }

  function answer(socket: Socket, request: string) {
    const [, method, url] = /([A-Z]+) (rtsp:\S+)/.exec(request) ?? [];
    if (!method) return;
    const echo = (name: string) => request.match(new RegExp(`^${name}:.*`, 'm')) ?? [];
    const body = method === 'DESCRIBE' ? SDP : '';
    const headers = [
      'RTSP/1.0 200 OK',
      ...echo('CSeq'),
      ...echo('Transport'),
      'Public: DESCRIBE, SETUP, PLAY, TEARDOWN',
      ...(body ? [`Content-Base: ${url}/`, 'Content-Type: application/sdp'] : ['Session: 7']),
      `Content-Length: ${body.length}`,
    ];
    socket.write(`${headers.join('\r\n')}\r\n\r\n${body}`);
    if (method === 'PLAY') sending.push(send(socket, 0), send(socket, 1));
  }

  const server = createServer((socket) => {
    let unread = '';
    socket.setEncoding('latin1').on('error', () => {});
    socket.on('data', (text: string) => {
      const requests = (unread + text).split('\r\n\r\n');
      unread = requests.pop()!;
      for (const request of requests) answer(socket, request);
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `rtsp://127.0.0.1:${(server.address() as AddressInfo).port}/camera`,
    restart: () => Promise.all([...senders].map((sender) => sender.stop())),
    close: () => (server.close(), Promise.all(sending)),
  };
}
