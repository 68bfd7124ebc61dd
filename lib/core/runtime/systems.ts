import { readFileSync } from 'node:fs';

import systems from './systems.json';

/** The platform, and on Linux the distribution and those that it is like. */
function ownIds(): string[] {
  try {
    const lines = readFileSync('/etc/os-release', 'utf8').match(/^ID(_LIKE)?=.*/gm) ?? [];
    return lines.flatMap((line) => line.split(/[="'\s]+/));
  } catch {
    return [process.platform];
  }
}

/** How to get GStreamer on this system or, if that is none that we know, on each that we do. */
export function installAdvice(): string {
  const own = ownIds();
  const known = systems.filter(({ ids }) => ids.some((id) => own.includes(id)));
  return (known.length > 0 ? known : systems)
    .map(({ name, install }) => `On ${name}: ${install}`)
    .join('\n');
}
