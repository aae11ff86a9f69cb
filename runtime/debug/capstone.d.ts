declare module '@alexaltea/capstone-js' {
  export interface Decoder {
    /** Stops at the first bytes that are no instruction, and throws if those come first. */
    disasm(
      bytes: Uint8Array,
      address: number,
    ): { address: bigint; size: number; mnemonic: string; op_str: string }[];
  }

  export default function loadCapstone(): Promise<{
    Capstone: new (architecture: number, mode: number) => Decoder;
    ARCH_ARM: number;
    MODE_THUMB: number;
    MODE_MCLASS: number;
  }>;
}
