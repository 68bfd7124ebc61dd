// Writes the runtime package's licence, and the licence and source of each of its parts.
const { copyFileSync, cpSync, existsSync, readFileSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');

const WHOLE = {
  gpl: {
    licence: 'GPL-3.0-or-later',
    text: 'libgcc/COPYING',
    why: `**As a whole, this package is under the GNU GPL, version 3 or later.** That is because of x264 and x265, which
write H.264 and HEVC and are under the GPL 2 or later, and of the FFmpeg that uses them; it is version 3 since parts under the Apache licence go with no other. If you
hand the package to others, in a program or an image, the GPL applies to what you hand over, and you owe them its source. \`npm run runtime -- --lgpl\`
in a clone of gst-node makes it without them.`,
  },
  lgpl: {
    licence: 'LGPL-3.0-or-later AND LGPL-2.1-only AND LGPL-2.0-only',
    text: 'ffmpeg/COPYING.LGPLv3',
    why: `**As a whole, this package is under the GNU LGPL.** Each library keeps its own version of that, or a more permissive licence,
as listed below. None is under the GPL alone, but for GCC's libraries, whose exception lifts it. It has no x264 and no x265, so it writes H.264 with OpenH264, and cannot write HEVC.`,
  },
};

/** Packages that lack their licence's text, each with a package to take it from. */
const TEXTS_IN = { libfreetype6: 'freetype', libgcc: 'libgettextpo', libstdcxx: 'libgettextpo' };

/** Where conda-forge's label is not what the build or its own text says. */
const CORRECTED = {
  'ca-certificates': 'MPL-2.0',
  'font-ttf-dejavu-sans-mono': 'Bitstream-Vera',
};

/** FFmpeg is built with `--enable-version3`. */
const licenceOf = ({ name, build, license }) =>
  name === 'ffmpeg'
    ? `${build.split('_')[0].toUpperCase()}-3.0-or-later`
    : (CORRECTED[name] ?? license);

const isGplAlone = ({ license }) => /(^|AND )GPL/.test(license) && !/ OR | WITH /.test(license);

function sourceOf({ name, extracted_package_dir: folder }) {
  const info = (path) => join(folder, 'info', path);
  const recipe = ['recipe/rendered_recipe.yaml', 'recipe/meta.yaml'].map(info).find(existsSync);
  const text = readFileSync(recipe, 'utf8');
  // What is indented under each "source:", or is a list at its depth.
  const blocks = text.match(/^( *)source:\n(?:\1[ -].*\n)+/gm) ?? [];
  const sources = blocks.join('').match(/(?<=^[ -]*((git_)?url: )?)\w+:\/\/\S+/gm);
  if (!sources) throw new Error(`The recipe of ${name} names no source`);
  // One recipe may build several packages, each from a source of its own.
  return sources.find((url) => url.includes(`/${name}-`)) ?? sources[0];
}

/** Copies the part's licence texts and recipe, with its patches, and gives its row of the table. */
function addPart(record, fileOf, folder) {
  const { name, version, build } = record;
  const license = licenceOf(record);
  const texts = [
    fileOf(name, 'info/licenses'),
    fileOf(name, 'share/licenses'),
    ...(name in TEXTS_IN ? [fileOf(TEXTS_IN[name], 'info/licenses')] : []),
  ].filter(existsSync);
  // SQLite is in the public domain.
  if (texts.length === 0 && license !== 'blessing') throw new Error(`${name} has no licence text`);
  const target = join(folder, 'parts', name);
  for (const from of texts) cpSync(from, target, { recursive: true, dereference: true });
  cpSync(fileOf(name, 'info/recipe'), join(target, 'recipe'), { recursive: true });
  return `| [${name}](parts/${name}) | ${version} ${build} | ${license} | ${sourceOf(record)} |`;
}

/** Writes README.md, LICENSE and parts/, and gives the licence of the whole. */
function writeLicences({ folder, name, parts, records, glibc }) {
  const gpl = parts.filter(isGplAlone).map((part) => part.name);
  if (gpl.some((part) => !/^(x26[45]|ffmpeg)$/.test(part)))
    throw new Error(`Under the GPL: ${gpl.join(', ')}`);
  const fileOf = (part, path) =>
    join(records.find((record) => record.name === part).extracted_package_dir, path);
  const { licence, text, why } = gpl.length > 0 ? WHOLE.gpl : WHOLE.lgpl;
  const rows = parts.map((part) => addPart(part, fileOf, folder));
  for (const path of ['LICENSE', 'native', 'scripts/containers.js', 'scripts/runtime'])
    cpSync(join(__dirname, '../..', path), join(folder, 'parts/gst-node', path), {
      recursive: true,
    });
  copyFileSync(join(folder, 'parts', text), join(folder, 'LICENSE'));
  writeFileSync(
    join(folder, 'README.md'),
    `# ${name}

GStreamer and the addon of gst-node, for Linux on x86-64 with glibc ${glibc} or later. Installed beside gst-node, it is used
in place of the system's GStreamer.

## Licence

${why}

H.264, HEVC and AAC are under patents in some countries, and nothing here grants a licence to those.

## Parts

All but the addon and its plugin on libavformat are conda-forge's builds. Each folder in \`parts\` has the licence texts, and the recipe with its patches. We
have changed only search paths, and the names of libraries, symbols and Pango's types. The scripts that do so, and the source of the
addon, of its plugin and of \`libgstnodegetenv.so\`, are in [parts/gst-node](parts/gst-node), under the MIT licence.

This software is based in part on the work of the Independent JPEG Group, and on that of the FreeType Project (https://freetype.org).

| Part | Build | Licence | Source |
| --- | --- | --- | --- |
${rows.join('\n')}
`,
  );
  return licence;
}

module.exports = { TEXTS_IN, writeLicences };
