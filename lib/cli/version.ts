import { readFileSync } from 'node:fs';

/** The version of this package. */
export function ownVersion(): string {
  const manifest = readFileSync(require.resolve('gst-node/package.json'), 'utf8');
  return (JSON.parse(manifest) as { version: string }).version;
}
