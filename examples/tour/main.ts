import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { inspect } from 'node:util';
import { attempt, bindForm, decode, encode, get, getAll, patch } from 'fieldtag';
import { loadConfig, readConfig } from 'fieldtag/config';
import { Member, MemberChanges, Stack } from './models.js';

function show(label: string, value: unknown): void {
  console.log(`  ${label}: ${inspect(value, { depth: null }).replaceAll('\n', '\n  ')}`);
}

console.log('1. Find a key in a YAML file');
const file = new URL('Pulumi.dev.yaml', import.meta.url);
const stack = readConfig(file);
show('by path', get(stack, '.config."abs:getit"'));
show('at any depth', getAll(stack, '..abs:getit'));
show('through a class', loadConfig(Stack, { files: [file] }));

console.log('\n2. Bind a form that is posted to a server');
const members: Member[] = [];
const server = createServer(async (request, response) => {
  const body = await text(request);
  const { data, error } = attempt(() => bindForm(Member, body));
  if (data) members.push(data);
  response.writeHead(error ? 400 : 201, { 'content-type': 'application/json' });
  response.end(JSON.stringify(error ? error.byField() : encode(data)));
});
await once(server.listen(0, '127.0.0.1'), 'listening');

function post(form: string): Promise<Response> {
  const { port } = server.address() as AddressInfo;
  return fetch(`http://127.0.0.1:${port}`, { method: 'POST', body: new URLSearchParams(form) });
}

await post('name=John&age=20&joined_on=2031-03-04&password=x&friend_name=Jane&friend_age=20');
const member = members[0]!;
show('bound', member);

console.log('\n3. Patch the entity from a DTO');
const changes = decode(MemberChanges, { name: 'John', newsletter: true, friend: { age: 21 } });
show('what really changed', patch(member, changes));

console.log('\n4. Encode it, without its password');
show('plain', encode(member));

console.log('\n5. What bad input gets');
const refused = await post('age=twenty&joined_on=03/04/2031&friend[name]=Jane');
show(`status ${refused.status}`, await refused.json());
show('a refused patch', attempt(() => patch(member, { age: 21, name: null })).error?.issues);
show('and the age is still', member.age);

server.close();
server.closeAllConnections();
