import { defineProvider, defineResource } from 'cdktf-stateful/provider';
import { methods, SCHEMA } from './things';

export default defineProvider({
  source: 'example.com/acme/built',
  version: '1.0.0',
  resources: { thing: defineResource({ schema: SCHEMA, ignoreDrift: ['replicas'], ...methods() }) },
});
