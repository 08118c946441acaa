import * as fs from 'node:fs';
import type { UserDesired, UserHandler } from './generated/user.handler';

function save(desired: UserDesired, revision: number) {
  fs.writeFileSync(`${desired.user_name}.json`, JSON.stringify({ ...desired, revision }));
  return { id: desired.user_name, revision };
}

export default {
  create: ({ desired }) => save(desired, 1),
  read: ({ id }) => (fs.existsSync(`${id}.json`) ? JSON.parse(fs.readFileSync(`${id}.json`, 'utf8')) : null),
  update: ({ desired, outputs }) => save(desired, (outputs.revision ?? 0) + 1),
  delete: ({ id }) => fs.rmSync(`${id}.json`, { force: true }),
} satisfies UserHandler;
