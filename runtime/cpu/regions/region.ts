export type Region = object;
