import { readFileSync } from 'node:fs';

import systems from './systems.json';

/** The platform, and on Linux the distribution and those that it is like. */
function ownIds(): string[] {
  // Windows would look for this path on the current drive.
  if (process.platform !== 'linux') return [process.platform];
  try {
    const lines = readFileSync('/etc/os-release', 'utf8').match(/^ID(_LIKE)?=.*/gm) ?? [];
    return lines.flatMap((line) => line.split(/[="'\s]+/));
  } catch {
    return [process.platform];
  }
}

/** A system, and how to get GStreamer on it. */
export type System = (typeof systems)[number];

/** This system, if it is one that we know. */
export function ownSystem(): System | undefined {
  const own = ownIds();
  return systems.find(({ ids }) => ids.some((id) => own.includes(id)));
}

/** How to install GStreamer, or only FFmpeg, on this system. For an unknown system, lists all known ones. */
export function installAdvice(what: 'install' | 'ffmpeg' = 'install'): string {
  const own = ownSystem();
  return (own ? [own] : systems).map((system) => `On ${system.name}: ${system[what]}`).join('\n');
}
