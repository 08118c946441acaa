export * from './plan';
export * from './program';
export * from './state';
export * from './steps';
export * from './workspace';
