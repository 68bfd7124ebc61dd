// URIs for media, on the standard URL.
import { checkString, outOfRange, wrongType } from '../common/check';
import { maskPasswords } from '../common/mask';

/** A URI as text or as a `URL`. */
export type Uri = string | URL;

const PROTOCOLS = new Map<string, [port: number, isSecure: boolean]>([
  ['http', [80, false]],
  ['https', [443, true]],
  ['rtsp', [554, false]],
  ['rtsps', [322, true]],
  ['rtmp', [1935, false]],
  ['rtmps', [443, true]],
]);

const textOf = (name: string, uri: Uri): string =>
  checkString(name, typeof uri === 'string' ? uri : (uri?.href ?? uri));

function urlOf(name: string, uri: Uri, base?: URL): URL {
  const text = textOf(name, uri);
  if (URL.canParse(text, base?.href)) return new URL(text, base);
  throw wrongType(name, 'a URI', text);
}

const protocolOf = (uri: Uri): [number, boolean] | undefined =>
  PROTOCOLS.get(textOf('uri', uri).split(':')[0]!.toLowerCase());

/** The `file:` URI of an absolute path, POSIX or Windows. */
export function pathToUri(path: string): string {
  const isWindows = /^([a-z]:[\\/]|\\\\)/i.test(checkString('path', path));
  if (!isWindows && !path.startsWith('/')) throw outOfRange('path', 'an absolute path', path);
  if (/\p{Surrogate}/u.test(path)) throw outOfRange('path', 'a path with no lone surrogate', path);
  const encoded = path
    .split(isWindows ? /[\\/]/ : '/')
    .map(encodeURIComponent)
    .join('/');
  if (!isWindows) return `file://${encoded}`;
  return encoded.startsWith('//') ? `file:${encoded}` : `file:///${encoded.replace('%3A', ':')}`;
}

/** The path of a `file:` URI. One with a drive letter or a host gives a Windows path. */
export function uriToPath(uri: Uri): string {
  const { protocol, host, pathname, href } = urlOf('uri', uri);
  let path: string | undefined;
  try {
    if (protocol === 'file:' && !/%(2f|00)/i.test(pathname)) path = decodeURIComponent(pathname);
  } catch {
    // Its escapes are not UTF-8, which is reported below.
  }
  if (path === undefined) throw outOfRange('uri', 'a file: URI that names a path', href);
  if (host !== '') return `\\\\${host}${path.replaceAll('/', '\\')}`;
  return /^\/[a-z]:\//i.test(pathname) ? path.slice(1).replaceAll('/', '\\') : path;
}

/** The URI that `reference` stands for in a document at `base`, such as an entry of a playlist. */
export function resolveUri(reference: Uri, base: Uri): string {
  return urlOf('reference', reference, urlOf('base', base)).href;
}

/** The shortest reference to `uri` from `base`, or all of it if they share no root. */
export function relativeUri(uri: Uri, base: Uri): string {
  const [target, from] = [urlOf('uri', uri), urlOf('base', base)];
  const folders = from.pathname.split('/').slice(0, -1);
  const steps = target.pathname.split('/');
  let shared = 0;
  while (shared < folders.length && shared < steps.length - 1 && folders[shared] === steps[shared])
    shared++;
  const path = '../'.repeat(folders.length - shared) + steps.slice(shared).join('/');
  // A first path segment that is empty, or has a colon, would be read as a root or a scheme.
  const reference =
    (/^(\/|[^/]*:|$)/.test(path) ? `./${path}` : path) + target.search + target.hash;
  const leadsThere =
    URL.canParse(reference, from.href) && new URL(reference, from).href === target.href;
  return leadsThere ? reference : target.href;
}

/** The port of `http`, `https`, `rtsp`, `rtsps`, `rtmp` or `rtmps`, given by name or in a URI. */
export function defaultPort(protocol: Uri): number | null {
  return protocolOf(protocol)?.[0] ?? null;
}

/** Whether a protocol, given by name or in a URI, is encrypted. */
export function isSecure(protocol: Uri): boolean {
  return protocolOf(protocol)?.[1] ?? false;
}

/** The host and port of a URI or of `host:port`. A URI with no port has that of its protocol. */
export function splitHostPort(address: Uri): { host: string; port: number | null } {
  const text = textOf('address', address);
  const isBareIpv6 = /^[\da-f]*:[\da-f]*:[\da-f:.]*$/i.test(text);
  const url = urlOf(
    'address',
    text.includes('://') ? text : `any://${isBareIpv6 ? `[${text}]` : text}`,
  );
  return {
    host: url.hostname.replace(/^\[|\]$/g, ''),
    port: url.port === '' ? defaultPort(url) : Number(url.port),
  };
}

/** The first value of a query parameter. */
export function getQueryParam(uri: Uri, name: string): string | null {
  return urlOf('uri', uri).searchParams.get(checkString('name', name));
}

/** The URI with a query parameter set, or removed by null. The others stay as written, as signed URLs need. */
export function setQueryParam(
  uri: Uri,
  name: string,
  value: string | number | boolean | null,
): string {
  const url = urlOf('uri', uri);
  checkString('name', name);
  if (value !== null && !['string', 'number', 'boolean'].includes(typeof value)) {
    throw wrongType('value', 'a string, number, boolean or null', value);
  }
  const pairs = url.search.slice(1).split('&').filter(Boolean);
  const isIt = (pair: string): boolean => new URLSearchParams(pair).has(name);
  const index = pairs.findIndex(isIt);
  const others = pairs.filter((pair) => !isIt(pair));
  // Media servers do not read "+" as a space.
  const pair = String(new URLSearchParams({ [name]: String(value) })).replaceAll('+', '%20');
  if (value !== null) others.splice(index < 0 ? others.length : index, 0, pair);
  url.search = others.join('&');
  return url.href;
}

/** The URI without its password or the values in its query, for a log. */
export function maskUri(uri: Uri): string {
  return maskPasswords(textOf('uri', uri));
}
