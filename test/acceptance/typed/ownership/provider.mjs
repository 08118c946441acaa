import { defineProvider, defineResource } from 'cdktf-stateful/provider';
import methods, { schema } from './accounts.mjs';

export default defineProvider({
  source: 'example.com/acme/corp',
  version: '1.0.0',
  resources: { account: defineResource({ schema, ...methods }) },
});
