/* The module `cdktf-stateful/provider`. It only makes plain objects; the `build` command adds the runtime that serves them. */
export { openApiResources } from './openapi';
export type { OpenApiOptions, OpenApiResource, OpenApiSharedOptions, OpenApiTypeOptions } from './openapi';
export type {
  Api, ApiRequestOptions, ApiResponse, LoginContext, LoginFunction, OpenApiDataSource, OpenApiFunctions, OpenApiOwnType,
} from './openapi-functions';
export { defineAction } from './action';
export type { ActionContext, ActionDefinition, ActionOptions } from './action';
export type { MethodContext, MethodSettings, Reporter } from './context';
export { defineDataSource } from './data-source';
export type { DataSourceDefinition, DataSourceOptions } from './data-source';
export { defineEphemeralResource } from './ephemeral-resource';
export type { EphemeralResourceDefinition, EphemeralResourceOptions } from './ephemeral-resource';
export { defineFunction } from './function';
export type { FunctionContext, FunctionDefinition, FunctionOptions } from './function';
export type { PlanContext, PlanResult } from './plan';
export { defineProvider } from './provider';
export type { ConfigureContext, ProviderDefinition, ProviderOptions } from './provider';
export { defineResource } from './resource';
export type { ResourceContext, ResourceDefinition, ResourceMethods, ResourceOptions, ResourceSettings } from './resource';
export type { DesiredOf, JsonSchema, OutputsOf, Schema, StandardSchema, ValueOf } from './schema-types';
export type { Moved, MoveFrom } from './stand-in';
export type { ValidationFault } from './handler';
