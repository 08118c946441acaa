import { randomUUID } from 'node:crypto';
import { appendFile, readdir, rm, utimes, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { defineAction, defineDataSource, defineEphemeralResource, defineFunction, defineProvider } from 'cdktf-stateful/provider';
import { z } from 'zod';

const files = defineDataSource({
  schema: z.object({
    suffix: z.string().default('.txt'),
    names: z.array(z.string()).meta({ readOnly: true }),
  }),
  read: async ({ desired, client }) => ({ names: (await readdir(client.directory)).filter((name) => name.endsWith(desired.suffix)) }),
});

const ticket = defineEphemeralResource({
  schema: z.object({ holder: z.string(), token: z.string().meta({ readOnly: true }) }),
  async open({ desired, client }) {
    const token = randomUUID();
    const file = join(client.directory, `${token}.ticket`);
    await writeFile(file, desired.holder);
    return { token, file };
  },
  renew: ({ outputs }) => utimes(outputs.file, new Date(), new Date()),
  close: ({ outputs }) => rm(outputs.file),
});

const audit = defineAction({
  schema: z.object({ reason: z.string().min(1) }),
  async invoke({ desired, client, progress }) {
    progress('Writing the audit log');
    await appendFile(join(client.directory, 'audit.log'), `${desired.reason}\n`);
  },
});

const slug = defineFunction({
  description: 'A text in lower case, with its words joined.',
  parameters: { text: z.string(), separator: z.string().default('-') },
  result: z.string(),
  call: ({ text, separator }) => text.toLowerCase().split(/\s+/).join(separator),
});

export default defineProvider({
  source: 'example.com/acme/vault',
  version: '1.0.0',
  config: z.object({ directory: z.string() }),
  dataSources: { files },
  ephemeralResources: { ticket },
  actions: { audit },
  functions: { slug },
});
