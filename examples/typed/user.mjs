import * as fs from 'node:fs';

const fileOf = (id) => `users/${encodeURIComponent(id)}.json`;
const save = (user) => fs.writeFileSync(fileOf(user.userName), JSON.stringify({ ...user, homePath: `/home/${user.userName}` }));

export default {
  create({ desired }) {
    fs.mkdirSync('users', { recursive: true });
    save(desired);
    return { id: desired.userName };
  },
  read: ({ id }) => (fs.existsSync(fileOf(id)) ? JSON.parse(fs.readFileSync(fileOf(id), 'utf8')) : null),
  update: ({ desired }) => save(desired),
  delete: ({ id }) => fs.rmSync(fileOf(id), { force: true }),
};
