import { createServer } from 'node:http';
import { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { CLI, usualTools } from '../support';
import { CdktfApp } from '../support/cdktf-app';

test.concurrent.each(usualTools())('$name: move refuses a taken instance, and a failed push can be finished', async ({ terraform }) => {
  const states = new Map<string, string>();
  let isBroken = false;
  const server = createServer(async (request, response) => {
    const [name, body] = [request.url!.split('?')[0], await text(request)];
    if (request.method === 'GET') return void response.writeHead(states.has(name) ? 200 : 404).end(states.get(name));
    if (isBroken && name === '/two') return void response.writeHead(403).end();
    states.set(name, body);
    response.end();
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  try {
    const app = new CdktfApp(terraform);
    const checked = { lifecycle: { precondition: [{ condition: '${path.root != ""}', error_message: 'No.' }] } };
    const write = (name: string, resources: object, moved?: object) => app.write(`${name}/cdk.tf.json`, JSON.stringify({
      terraform: { backend: { http: { address: `http://127.0.0.1:${(server.address() as AddressInfo).port}/${name}` } } },
      resource: { terraform_data: resources },
      moved,
    }));
    const move = (to: string) => app.run([process.execPath, CLI, 'move', 'one', to]);
    const kept = Object.fromEntries([...'cdefghijkl'].map((name) => [name, checked]));
    write('one', { a: {}, b: {}, ...kept });
    write('two', { many: { for_each: { x: 1 } } });
    write('empty', { b: {} });
    for (const name of ['one', 'two', 'empty']) await app.terraform(name, ['init']);
    for (const name of ['one', 'two']) await app.terraform(name, ['apply', '-auto-approve']);
    write('one', kept);
    await move('empty');
    expect(states.get('/empty')).toMatch(/"name": ?"b"/);

    const into = (key: string) =>
      write('two', { many: { for_each: { x: 1, y: 1 } } }, { from: 'terraform_data.a', to: `terraform_data.many["${key}"]` });
    into('x');
    await expect(move('two')).rejects.toThrow('Both states have terraform_data.a');
    into('y');
    isBroken = true;
    const { output } = await move('two').catch((error) => error.result);
    isBroken = false;
    await app.run([terraform, 'state', 'push', /in two: terraform state push "(.*)"/.exec(output)![1]], app.env, 'two');
    for (const name of ['one', 'two']) {
      expect((await app.terraform(name, ['plan'])).stdout).toMatch(/No changes|0 to add, 0 to change, 0 to destroy/);
    }
  } finally {
    server.close();
  }
});
