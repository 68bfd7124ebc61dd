import { chmod, copyFile, open } from 'node:fs/promises';

/** An unsigned big-endian number to write over another in a file. */
export interface Patch {
  offset: number;
  /** In bytes, up to eight. */
  length: number;
  value: number;
}

/** Changes a file in place. */
export async function applyPatches(path: string, patches: Patch[]): Promise<void> {
  const file = await open(path, 'r+');
  try {
    for (const { offset, length, value } of patches) {
      const bytes = Buffer.alloc(8);
      bytes.writeBigUInt64BE(BigInt(value));
      await file.write(bytes, 8 - length, length, offset);
    }
  } finally {
    await file.close();
  }
}

/** Writes a copy of a file with those changes. */
export async function writePatched(from: string, to: string, patches: Patch[]): Promise<void> {
  await copyFile(from, to);
  await chmod(to, 0o600);
  await applyPatches(to, patches);
}
