import { readFileSync } from 'node:fs';
import { join } from 'node:path';

import { ownFolder } from '../core/runtime/locate';

/** The version of this package. */
export function ownVersion(): string {
  const manifest = readFileSync(join(ownFolder(), 'package.json'), 'utf8');
  return (JSON.parse(manifest) as { version: string }).version;
}
