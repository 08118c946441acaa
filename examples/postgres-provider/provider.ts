import { defineProvider, defineResource } from 'cdktf-stateful/provider';
import { escapeIdentifier as identifier, escapeLiteral as literal, Pool } from 'pg';
import { z } from 'zod';

// Queries take values as parameters. CREATE, ALTER and GRANT have no parameters, so their values are escaped.
const name = z.string().min(1).max(63).meta({ 'x-replace': true });

const Role = z.object({
  name,
  login: z.boolean().default(false),
  connectionLimit: z.int().min(-1).default(-1).meta({ 'x-renamed-from': 'maxConnections' }),
  password: z.string().optional().meta({ writeOnly: true, description: 'If it is not set, the role keeps the one that it has.' }),
});

const optionsOf = ({ login, connectionLimit, password }: z.output<typeof Role>) =>
  `${login ? 'LOGIN' : 'NOLOGIN'} CONNECTION LIMIT ${Number(connectionLimit)} ${password ? `PASSWORD ${literal(password)}` : ''}`;

const role = defineResource({
  schema: Role,
  async create({ desired, client }) {
    await client.query(`CREATE ROLE ${identifier(desired.name)} ${optionsOf(desired)}`);
    return { id: desired.name };
  },
  async read({ id, client }) {
    const sql = 'SELECT rolname AS name, rolcanlogin AS login, rolconnlimit AS "connectionLimit" FROM pg_roles WHERE rolname = $1';
    return (await client.query(sql, [id])).rows[0] ?? null;
  },
  async update({ id, desired, client }) {
    await client.query(`ALTER ROLE ${identifier(id)} ${optionsOf(desired)}`);
  },
  async delete({ id, client }) {
    await client.query(`DROP ROLE IF EXISTS ${identifier(id)}`);
  },
});

const database = defineResource({
  schema: z.object({ name, owner: z.string() }),
  async create({ desired, client }) {
    await client.query(`CREATE DATABASE ${identifier(desired.name)} OWNER ${identifier(desired.owner)}`);
    return { id: desired.name };
  },
  async read({ id, client }) {
    const sql = 'SELECT datname AS name, pg_get_userbyid(datdba) AS owner FROM pg_database WHERE datname = $1';
    return (await client.query(sql, [id])).rows[0] ?? null;
  },
  async update({ id, desired, client }) {
    await client.query(`ALTER DATABASE ${identifier(id)} OWNER TO ${identifier(desired.owner)}`);
  },
  async delete({ id, client }) {
    await client.query(`DROP DATABASE IF EXISTS ${identifier(id)}`);
  },
});

const PRIVILEGES = ['CONNECT', 'CREATE', 'TEMPORARY'] as const;
const Grant = z.object({ database: name, role: name, privileges: z.array(z.enum(PRIVILEGES)).min(1).meta({ uniqueItems: true }) });

/** The statements of one query are one transaction, so the role never lacks a privilege that it keeps. */
async function setPrivileges(client: Pool, { database, role, privileges }: z.output<typeof Grant>) {
  const granted = PRIVILEGES.filter((privilege) => privileges.includes(privilege));
  await client.query([
    `REVOKE ALL ON DATABASE ${identifier(database)} FROM ${identifier(role)}`,
    ...granted.map((privilege) => `GRANT ${privilege} ON DATABASE ${identifier(database)} TO ${identifier(role)}`),
  ].join(';'));
  return { id: [database, role].map(encodeURIComponent).join('/') };
}

const grant = defineResource({
  schema: Grant,
  create: ({ desired, client }) => setPrivileges(client, desired),
  async read({ id, client }) {
    const sql = `SELECT datname AS database, rolname AS role, array_agg(DISTINCT privilege_type) AS privileges
      FROM pg_database, aclexplode(datacl) JOIN pg_roles ON pg_roles.oid = grantee WHERE datname = $1 AND rolname = $2 GROUP BY 1, 2`;
    return (await client.query(sql, id.split('/').map(decodeURIComponent))).rows[0] ?? null;
  },
  update: ({ desired, client }) => setPrivileges(client, desired),
  async delete({ desired, client }) {
    await setPrivileges(client, { ...desired, privileges: [] });
  },
});

export default defineProvider({
  source: 'example.com/acme/postgres',
  version: '1.1.0',
  config: z.object({
    host: z.string(),
    port: z.int().default(5432),
    user: z.string().default('postgres'),
    password: z.string().meta({ format: 'password' }),
    ssl: z.boolean().default(true),
  }),
  // One connection, because PostgreSQL refuses concurrent changes to the privileges of a database.
  configure: (config) => new Pool({ ...config, database: 'postgres', max: 1, allowExitOnIdle: true }).on('error', console.error),
  resources: { role, database, grant },
});
