// A file on a Windows share, \\host\share\a, is file://host/share/a to Node. GStreamer refuses a host
// in a file's URI and takes file:////host/share/a, which Node refuses in turn.

/** A URI as GStreamer takes it on a platform. */
export const toGStreamerUri = (uri: string, platform: string): string =>
  platform === 'win32' ? uri.replace(/^file:\/\/(?!\/|localhost\/|[a-z]:)/i, 'file:////') : uri;

/** A URI as Node takes it on a platform. */
export const toNodeUri = (uri: string, platform: string): string =>
  platform === 'win32' ? uri.replace(/^file:\/{4,5}(?!\/|[a-z]:)/i, 'file://') : uri;
