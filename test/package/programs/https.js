// Reads from a server in this process, so that Node's OpenSSL and the runtime's work side by side.
const { once } = require('node:events');
const { readFileSync } = require('node:fs');
const { createServer } = require('node:https');
const { launch } = require('gst-node');

async function main() {
  const keys = { key: readFileSync('key.pem'), cert: readFileSync('cert.pem') };
  const server = createServer(keys, (_, response) => response.end('over TLS'));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `https://127.0.0.1:${server.address().port}/`;
  const pipeline = launch('souphttpsrc location=$url retries=0 ! appsink name=out', { url });
  try {
    await pipeline.play();
    let body = '';
    for await (const { data } of pipeline.element('out')) body += data;
    return { body };
  } catch (error) {
    return { error: `${error.message} ${error.debug}` };
  } finally {
    await pipeline.close();
    server.close().closeAllConnections();
  }
}

void main().then((result) => console.log(JSON.stringify(result)));
