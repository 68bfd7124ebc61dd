// Says whether there is a volume element, what a scan of a folder adds, and the volume of a new one.
const { factories, make, scanPlugins } = require('gst-node');

const had = factories().some(({ name }) => name === 'volume');
void scanPlugins(process.argv[2]).then((added) =>
  console.log(had, added.map(({ name }) => name).join(), make('volume').get('volume')),
);
