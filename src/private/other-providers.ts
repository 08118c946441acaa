/* What the classic wiring uses of other providers. cdktn-stateful is built with other-providers.cdktn.ts in place of this file. */
export { DataExternal } from '@cdktf/provider-external/lib/data-external';
export { ExternalProvider } from '@cdktf/provider-external/lib/provider';
export { NullProvider } from '@cdktf/provider-null/lib/provider';
export { Resource as NullResource } from '@cdktf/provider-null/lib/resource';
