// Paths and URIs that GStreamer takes, but that cannot be the ones that were meant.
import { warning, type Diagnostic } from '../diagnostic';
import type { PropertyNode } from '../tree';

const TAKES_PATH =
  /^(multi)?file(src|sink)$|^split(mux|file)(src|sink)$|^(imagesequencesrc|gdkpixbufoverlay)$/;
const TAKES_URL = /^(rtsp|rtmp2?|curlhttp|gio)(src|sink)$|^rtspclientsink$/;
const SCHEME = /^[a-z][a-z\d+.-]+:/i;

/** A warning of the value of a property that names a file, if it has one of the usual mistakes. */
export function checkLocation(
  factory: string,
  { name, raw, value, span }: PropertyNode,
): Diagnostic[] {
  if (!value || value.startsWith('$') || !/(location|uri|file|path)$/.test(name)) return [];
  const warn = (message: string, hint: string): Diagnostic[] => [
    warning('location', message, span, hint),
  ];
  if (/(?<!\\)(\\\\)*\\[\p{L}\p{N}_.]/u.test(raw) && !/\\"/.test(raw))
    return warn(
      `GStreamer drops the backslashes in ${name}`,
      'Write the path with "/", or double each backslash',
    );
  const takesUri = /^(sub)?uri$/.test(name) || (name === 'location' && TAKES_URL.test(factory));
  if (takesUri && !SCHEME.test(value.replace(/^'/, '')))
    return warn(`${name} takes a URI, and this is a path`, 'A file is file:///and/its/whole/path');
  if (name === 'location' && TAKES_PATH.test(factory) && /^[a-z][a-z\d+.-]+:\/\//i.test(value))
    return warn(
      `The location of ${factory} is a path, and this is a URI`,
      'Leave out file://, or use urisourcebin uri=…',
    );
  return [];
}
