import { SIGN_BIT } from './flags';

/** The high word of a 64-bit product, from the products of 16-bit halves. */
function highUnsigned(left: number, right: number): number {
  const [leftLow, leftHigh] = [left & 0xffff, left >>> 16];
  const [low, high] = [right & 0xffff, right >>> 16];
  const upper = (Math.imul(leftHigh, low) + (Math.imul(leftLow, low) >>> 16)) | 0;
  const lower = (Math.imul(leftLow, high) + (upper & 0xffff)) | 0;
  return (Math.imul(leftHigh, high) + (upper >>> 16) + (lower >>> 16)) | 0;
}

function highSigned(left: number, right: number): number {
  return (highUnsigned(left, right) - ((left >> 31) & right) - ((right >> 31) & left)) | 0;
}

/** The functions that an expression may call. `wasm/expression.ts` has an instruction for each. */
export const INTRINSICS = {
  imul: Math.imul,
  clz32: Math.clz32,
  /** Compares as unsigned. */
  below: (left: number, right: number): boolean => (left ^ SIGN_BIT) < (right ^ SIGN_BIT),
  rotateRight: (value: number, amount: number): number => (value >>> amount) | (value << -amount),
  divideUnsigned: (left: number, right: number): number => ((left >>> 0) / (right >>> 0)) | 0,
  highUnsigned,
  highSigned,
};
