export * from './command';
export * from './provider';
export * from './secret';
export * from './stateful-map';
export * from './stateful-props';
export * from './stateful-string';
export * from './stateful-value';
