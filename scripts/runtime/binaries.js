// Copies programs and libraries with all that they load, and makes the copies work from any folder
// and inside any Node.
const { execFileSync } = require('node:child_process');
const {
  chmodSync,
  copyFileSync,
  existsSync,
  mkdirSync,
  readFileSync,
  writeFileSync,
} = require('node:fs');
const { basename, dirname, join, relative } = require('node:path');

/** The only libraries that come from the user's system. */
const GLIBC = /^(ld-linux.*|lib(c|m|dl|rt|pthread|resolv|util|mvec))\.so/;

/** The loader takes any library in the process that has the name asked for, so ours get names of
 * their own. These keep theirs: users' plugins link to them, and libsoup is opened by name. */
const KEEPS_ITS_NAME = /^lib(gst|glib-|gobject-|gmodule-|gio-|soup-)/;

/** Node exports its own versions of these, and its symbols come first. Half of one OpenSSL with half
 * of another crashes, so our copies get symbols of their own as well. */
const ALSO_IN_NODE = /^lib(stdc\+\+|crypto|ssl|z|zstd|brotli\w+|nghttp2|icu\w+|sqlite3|ffi)\.so/;

/** These look for their files through the environment: see native/relocation/getenv.cc. */
const ASKS_FOR_PATHS = /^lib(gstreamer-1\.0|gio-2\.0|crypto|fontconfig)\.so/;
const GETENV = ['getenv', 'secure_getenv', 'g_getenv'];
const GETENV_LIBRARY = 'libgstnodegetenv.so';

/** GObject is shared with other addons, and hangs if their Pango and ours register a type under one name. */
function renamePangoTypes(file) {
  const bytes = readFileSync(file, 'latin1');
  writeFileSync(file, bytes.replace(/(?<!\w)Pango(?=[A-Z]\w*\0)/g, 'GNPgo'), 'latin1');
}

const words = (command, ...args) =>
  execFileSync(command, args, { encoding: 'utf8', maxBuffer: Infinity }).match(/\S+/g) ?? [];
const symbolsOf = (file, which) =>
  words('nm', '--dynamic', '--just-symbols', which, file).map((name) => name.split('@')[0]);
const ownName = (name) => (KEEPS_ITS_NAME.test(name) ? name : name.replace('.so', '-gstnode.so'));

/**
 * `files` maps paths in `folder` to their sources, and gains each library that they need, from `prefix`.
 * `scratch` is for a file of our own.
 */
function copyBinaries(files, { prefix, folder, scratch }) {
  const patchelf = (...args) => words(join(prefix, 'bin/patchelf'), ...args);
  const needs = new Map();
  // A Map's iterator also visits what is added meanwhile.
  for (const [path, source] of files) {
    const needed = patchelf('--print-needed', source).filter((name) => !GLIBC.test(name));
    needs.set(path, needed);
    for (const name of needed) {
      const found = ['lib', 'lib/pulseaudio']
        .map((lib) => join(prefix, lib, name))
        .find(existsSync);
      if (!found) throw new Error(`${source} needs ${name}, which no pinned package has`);
      files.set(`lib/${ownName(name)}`, found);
    }
  }

  const clashing = [...files.values()]
    .filter((source) => ALSO_IN_NODE.test(basename(source)))
    .flatMap((source) => symbolsOf(source, '--defined-only'));
  const renames = [...new Set(clashing)].map((name) => `${name} gstnode_${name}\n`).join('');

  for (const [path, source] of files) {
    const copy = join(folder, path);
    mkdirSync(dirname(copy), { recursive: true });
    copyFileSync(source, copy);
    chmodSync(copy, 0o755);
    words('strip', '--strip-unneeded', copy);
    if (basename(path).startsWith('libpango')) renamePangoTypes(copy);
    const getenv = ASKS_FOR_PATHS.test(basename(source)) ? GETENV : [];
    writeFileSync(scratch, renames + getenv.map((name) => `${name} gst_node_getenv\n`).join(''));
    patchelf('--rename-dynamic-symbols', scratch, copy);
    // Unlike the newer RUNPATH, an RPATH comes before the user's LD_LIBRARY_PATH.
    const toLib = relative(dirname(copy), join(folder, 'lib'));
    patchelf('--force-rpath', '--set-rpath', `$ORIGIN/${toLib}`, copy);
    const changes = [
      ...(dirname(path) === 'lib' ? ['--set-soname', basename(path)] : []),
      ...needs.get(path).flatMap((name) => ['--replace-needed', name, ownName(name)]),
    ];
    if (changes.length > 0) patchelf(...changes, copy);
    if (getenv.length > 0) patchelf('--add-needed', GETENV_LIBRARY, copy);
  }
}

/** The oldest glibc that all these run on. */
function glibcFor(paths) {
  const versions = words('objdump', '--private-headers', ...paths).flatMap(
    (word) => /^GLIBC_2\.(\d+)/.exec(word)?.[1] ?? [],
  );
  return `2.${Math.max(...versions)}`;
}

module.exports = { GETENV_LIBRARY, copyBinaries, glibcFor };
