/** The little of this API that we use. TypeScript declares it only along with the DOM. */
declare const WebAssembly: {
  Memory: new (pages: { initial: number; maximum: number }) => { readonly buffer: ArrayBuffer };
  Table: new (descriptor: { element: 'anyfunc'; initial: number }) => {
    readonly length: number;
    grow(count: number): number;
    set(index: number, value: object | null): void;
  };
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { readonly exports: Record<string, unknown> };
};
