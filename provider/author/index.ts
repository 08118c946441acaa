/* `cdktf-stateful/provider`. It only makes plain definitions; `cdktf-stateful build` adds the runtime that serves them. */
export { openApiResources } from './openapi';
export type { OpenApiOptions, OpenApiResource, OpenApiSharedOptions, OpenApiTypeOptions } from './openapi';
export { defineProvider } from './provider';
export type { ConfigureContext, ProviderDefinition, ProviderOptions } from './provider';
export { defineResource } from './resource';
export type { ResourceContext, ResourceDefinition, ResourceMethods, ResourceOptions, ResourceSettings } from './resource';
export type { DesiredOf, JsonSchema, OutputsOf, Schema, StandardSchema, ValueOf } from './schema-types';
export type { ValidationFault } from '../core/module';
