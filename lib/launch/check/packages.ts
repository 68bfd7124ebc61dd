// Where well-known elements come from, by their Debian and Ubuntu packages.

const PACKAGES: [pattern: RegExp, name: string][] = [
  [/^av(dec|enc|mux|demux)_|^avdeinterlace$/, 'gstreamer1.0-libav'],
  [
    /^(x264enc|asfdemux|a52dec|mpeg2dec|rmdemux|dvdreadsrc|cdiocddasrc|amr(nb|wb)(dec|enc))$/,
    'gstreamer1.0-plugins-ugly',
  ],
  [
    /^((h26[345]|vp9|av1|mpeg4video|mpegvideo|jpeg|opus)parse|x265enc|av1(dec|enc)|openh264(dec|enc)|mpeg(ts|ps)(mux|demux)|tsdemux|tsparse|faa[cd]|voaacenc|hls(sink2?|demux)|dash(sink|demux)|(rtmp2?|srt|shm|inter(audio|video)|proxy|curlhttp)(src|sink)|srtp(dec|enc)|webrtc(bin|dsp)|(kms|wayland|fbdev|fakevideo|fakeaudio|fpsdisplay)sink|sdpdemux|webp(dec|enc)|pitch|watchdog|autovideoconvert|nv(h26[45])(dec|enc)|spacescope|wavescope)$/,
    'gstreamer1.0-plugins-bad',
  ],
  [/^alsa(src|sink)$/, 'gstreamer1.0-alsa'],
  [/^(xv?imagesink|(text|time|clock)overlay|textrender)$/, 'gstreamer1.0-x'],
  [
    /^gl(imagesink|upload|download|colorconvert|videomixer|shader|effects|testsrc|sinkbin)$/,
    'gstreamer1.0-gl',
  ],
  [/^gtk(gl)?sink$/, 'gstreamer1.0-gtk3'],
  [/^vaapi/, 'gstreamer1.0-vaapi'],
  [/^pipewire(src|sink)$/, 'gstreamer1.0-pipewire'],
  [/^libcamerasrc$/, 'gstreamer1.0-libcamera'],
  [/^rtspclientsink$/, 'gstreamer1.0-rtsp'],
  [/^nice(src|sink)$/, 'gstreamer1.0-nice'],
  [
    /^(auto(audio|video)(src|sink)|(qt|mp4|matroska|webm|avi|flv|splitmux)(mux|demux|sink)|(jpeg|png|vp[89]|flac|wav)(dec|enc|parse)|(udp|v4l2|pulse|multifile)(src|sink)|rtspsrc|souphttpsrc|rtp\w+pay|lamemp3enc|level|spectrum|video(flip|crop|box))$/,
    'gstreamer1.0-plugins-good',
  ],
  [
    /^((audio|video)(testsrc|convert|rate)|videoscale|audioresample|audiomixer|compositor|volume|app(src|sink)|(uri)?decodebin3?|playbin3?|ogg(mux|demux)|(vorbis|opus|theora)(dec|enc))$/,
    'gstreamer1.0-plugins-base',
  ],
];

/** Names from GStreamer 0.10, which old pages still give. */
const RENAMED: [pattern: RegExp, name: string][] = [
  [/^ffmpegcolorspace$/, 'videoconvert'],
  [/^(decodebin|playbin)2$/, '$1'],
  [/^ff(dec|enc|mux|demux)_(.+)/, 'av$1_$2'],
  [/^gstrtp(bin|jitterbuffer)$/, 'rtp$1'],
  [/^lame$/, 'lamemp3enc'],
  [/^mad$/, 'mpg123audiodec'],
];

const CODEC = '(h26[3-6]|av1|vp[89]|m?jpeg|mpeg[24]?|vc1|fwht|aac|mp3)';

/** Elements that a plugin registers as it loads, for the hardware, codecs or effects that it finds. */
const MADE_AT_LOAD = new RegExp(
  `^(${[
    `(nv(cuda|d3d11)?|va(renderD\\d+)?|qsv|amf|d3d1[12]|mf|vulkan|v4l2(sl)?(video\\d+)?)${CODEC}(device\\d+)?(lp|sl)?(dec|enc)`,
    'va(renderD\\d+)?(postproc|deinterlace|compositor)',
    'v4l2(video\\d+)?convert',
    'd3d11deinterlace',
    'vtenc_(h26[45]a?|prores|jpeg)(_hw)?',
    '(ladspa(src|sink)?|frei0r|amc(vid|aud)(dec|enc))-.+',
  ].join('|')})$`,
);

/** Whether one of GStreamer's own plugins may make an element of this name on some machine. */
export function isMadeAtLoad(factory: string): boolean {
  return MADE_AT_LOAD.test(factory);
}

/** Gives advice about a missing element that is specific to the machine. */
export interface Adviser {
  /** How to get it. `debian` is its package, if it is well known. */
  howToGet(debian: string | undefined): string[];
  /** Why the element is missing, if the cause is not that this package is uninstalled. */
  whyNotIn?(debian: string, factory: string): string | undefined;
}

/** The advice that needs no knowledge of the machine. */
export function forDebian(debian: string | undefined): string[] {
  return debian ? [`On Debian and Ubuntu, install ${debian}`] : [];
}

let adviser: Adviser = { howToGet: forDebian };

/** Lets the layer that knows the machine give the advice. */
export function adviseWith(better: Adviser): void {
  adviser = better;
}

/** The Debian package that holds a well-known element. */
export function packageOf(factory: string): string | undefined {
  return PACKAGES.find(([pattern]) => pattern.test(factory))?.[1];
}

/** The hint for an element of which nothing is known. */
export function mayBeMissing(): string {
  return ['The plugin that provides it may be missing', ...adviser.howToGet(undefined)].join('. ');
}

/** What is known of an element that is not there. */
export function whereToGet(factory: string): string | undefined {
  const renamed = RENAMED.find(([pattern]) => pattern.test(factory));
  if (renamed) return `In GStreamer 1.x, use "${factory.replace(...renamed)}"`;
  const debian = packageOf(factory);
  if (!debian) return undefined;
  return (
    adviser.whyNotIn?.(debian, factory) ??
    ['Its plugin is missing', ...adviser.howToGet(debian)].join('. ')
  );
}
