/** The core's own memory-mapped registers, by the names of CMSIS and the architecture manual. */
import type { FieldView, PeripheralView } from '../protocol/hardware';
import type { Core } from './core';
import {
  CORE_DEBUG,
  DWT,
  NVIC,
  NVIC_ARRAYS,
  NVIC_IPR,
  SCB,
  SYSTICK,
} from './system/system-registers';

/** A field is one bit, or `[highest, lowest]`. */
type Fields = Record<string, number | [number, number]>;
type Declaration = [name: string, offset: number, fields?: Fields];

const SYSTICK_REGISTERS: Declaration[] = [
  ['CTRL', 0x0, { ENABLE: 0, TICKINT: 1, CLKSOURCE: 2, COUNTFLAG: 16 }],
  ['LOAD', 0x4, { RELOAD: [23, 0] }],
  ['VAL', 0x8, { CURRENT: [23, 0] }],
  ['CALIB', 0xc, { TENMS: [23, 0], SKEW: 30, NOREF: 31 }],
];

// prettier-ignore
const SCB_REGISTERS: Declaration[] = [
  ['CPUID', 0x00, { REVISION: [3, 0], PARTNO: [15, 4], VARIANT: [23, 20], IMPLEMENTER: [31, 24] }],
  ['ICSR', 0x04, {
    VECTACTIVE: [8, 0], RETTOBASE: 11, VECTPENDING: [20, 12], ISRPENDING: 22,
    PENDSTSET: 26, PENDSVSET: 28, NMIPENDSET: 31,
  }],
  ['VTOR', 0x08],
  ['AIRCR', 0x0c, { PRIGROUP: [10, 8], ENDIANESS: 15, VECTKEYSTAT: [31, 16] }],
  ['SCR', 0x10, { SLEEPONEXIT: 1, SLEEPDEEP: 2, SEVONPEND: 4 }],
  ['CCR', 0x14, {
    NONBASETHRDENA: 0, USERSETMPEND: 1, UNALIGN_TRP: 3, DIV_0_TRP: 4, BFHFNMIGN: 8, STKALIGN: 9,
  }],
  ['SHPR1', 0x18, { PRI_4: [7, 0], PRI_5: [15, 8], PRI_6: [23, 16] }],
  ['SHPR2', 0x1c, { PRI_11: [31, 24] }],
  ['SHPR3', 0x20, { PRI_12: [7, 0], PRI_14: [23, 16], PRI_15: [31, 24] }],
  ['SHCSR', 0x24, {
    MEMFAULTACT: 0, BUSFAULTACT: 1, USGFAULTACT: 3, SVCALLACT: 7, MONITORACT: 8, PENDSVACT: 10,
    SYSTICKACT: 11, USGFAULTPENDED: 12, MEMFAULTPENDED: 13, BUSFAULTPENDED: 14, SVCALLPENDED: 15,
    MEMFAULTENA: 16, BUSFAULTENA: 17, USGFAULTENA: 18,
  }],
  ['CFSR', 0x28, {
    IACCVIOL: 0, DACCVIOL: 1, MUNSTKERR: 3, MSTKERR: 4, MMARVALID: 7,
    IBUSERR: 8, PRECISERR: 9, IMPRECISERR: 10, UNSTKERR: 11, STKERR: 12, BFARVALID: 15,
    UNDEFINSTR: 16, INVSTATE: 17, INVPC: 18, NOCP: 19, UNALIGNED: 24, DIVBYZERO: 25,
  }],
  ['HFSR', 0x2c, { VECTTBL: 1, FORCED: 30, DEBUGEVT: 31 }],
  ['MMFAR', 0x34],
  ['BFAR', 0x38],
];

const DWT_REGISTERS: Declaration[] = [
  ['CTRL', 0x0, { CYCCNTENA: 0, NUMCOMP: [31, 28] }],
  ['CYCCNT', 0x4],
];

const CORE_DEBUG_REGISTERS: Declaration[] = [
  ['DHCSR', 0x0, { C_DEBUGEN: 0 }],
  ['DEMCR', 0xc, { TRCENA: 24 }],
];

/** An array of registers with `width` bits for each interrupt. */
function perInterrupt(name: string, offset: number, width: number, irqs: string[]): Declaration[] {
  const perWord = 32 / width;
  return Array.from({ length: Math.ceil(irqs.length / perWord) }, (_, word) => {
    const fields = irqs
      .slice(word * perWord, (word + 1) * perWord)
      .map((irq, index) => [irq, [(index + 1) * width - 1, index * width]]);
    return [`${name}${word}`, offset + 4 * word, Object.fromEntries(fields)];
  });
}

function viewFields(value: number, fields: Fields): FieldView[] {
  return Object.entries(fields).map(([name, bits]) => {
    const [highest, bit] = typeof bits === 'number' ? [bits, bits] : bits;
    const width = highest - bit + 1;
    return { name, bit, width, value: (value >>> bit) % 2 ** width };
  });
}

/** SysTick, NVIC, SCB, DWT and CoreDebug as they are now. `irqNames` has a name for each IRQ. */
export function viewCoreRegisters(core: Core, irqNames: string[]): PeripheralView[] {
  const view = (name: string, base: number, declarations: Declaration[]): PeripheralView => ({
    name,
    base,
    clocked: true,
    registers: declarations.map(([register, offset, fields = {}]) => {
      const value = core.peekSystem(base + offset) ?? 0;
      return { name: register, address: base + offset, value, fields: viewFields(value, fields) };
    }),
  });
  const nvic = (['ISER', 'ISPR', 'IABR'] as const)
    .flatMap((name) => perInterrupt(name, NVIC_ARRAYS[name], 1, irqNames))
    .concat(perInterrupt('IPR', NVIC_IPR, 8, irqNames));
  return [
    view('SysTick', SYSTICK, SYSTICK_REGISTERS),
    view('NVIC', NVIC, nvic),
    view('SCB', SCB, SCB_REGISTERS),
    view('DWT', DWT, DWT_REGISTERS),
    view('CoreDebug', CORE_DEBUG, CORE_DEBUG_REGISTERS),
  ];
}
