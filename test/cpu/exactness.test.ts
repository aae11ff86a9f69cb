/** No optimisation, and no way of slicing a run, may change what a run comes to. */
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { type CoreConfig, WATCH_READ, WATCH_WRITE } from '../../runtime/cpu/core';
import { packagePath } from '../../runtime/support/files';
import {
  assemble,
  boot,
  compileC,
  compileWithSystem,
  EAGER_REGIONS,
  EXTERNAL_RAM,
  FLASH,
  type Program,
  RAM,
  randomFrom,
  STEPS_ONLY,
} from './harness';

type Optimise = CoreConfig['optimise'];

const OPTIMISED: Optimise[] = [
  {},
  { hotAfter: 3 },
  { regions: false },
  { hotAfter: 40, skipWaiting: false },
];
const FRAME_CYCLES = 3000;
const END = 1_000_000;

function rtos(level: string) {
  return compileWithSystem(readFileSync(packagePath('test', 'cpu', 'rtos.c'), 'utf8'), level);
}

/** Boots with a device that is busy for a while after each write. */
function bootWithDevice(program: Program, optimise: Optimise) {
  let readyAt = 0;
  let writes = 0;
  const system = boot(program, optimise, {
    read: () => Number(core.cycle >= readyAt),
    write: (_, __, value) => {
      system.events.push(['write', value, core.cycle]);
      writes++;
      readyAt = core.cycle + FRAME_CYCLES;
      core.stopBy(readyAt);
    },
    get busChanges() {
      return writes;
    },
  });
  const { core } = system;
  const runTo = (end: number, slice = () => Infinity) => {
    while (core.cycle < end && !core.halt) {
      const event = readyAt > core.cycle ? readyAt : Infinity;
      if (core.run(Math.min(end, event, core.cycle + slice()), false)) {
        system.events.push(['breakpoint', core.pc, core.cycle]);
        core.run(core.cycle + 1, true);
      }
    }
  };
  return { ...system, runTo };
}

function expectAlike(run: (optimise: Optimise, seed: number) => unknown) {
  const expected = run(STEPS_ONLY, 0);
  OPTIMISED.forEach((optimise, index) => expect(run(optimise, index)).toEqual(expected));
}

describe.each(['-O0', '-O2'])('an RTOS at %s reaches the same states', (level) => {
  test('however the run is sliced', () => {
    const program = rtos(level);
    expectAlike((optimise, seed) => {
      const { between, pick } = randomFrom(seed);
      const { runTo, outcome, core } = bootWithDevice(program, optimise);
      const slice = () => (seed === 0 ? Infinity : between(1, pick([3, 200, 50_000])));
      const states = Array.from({ length: 40 }, (_, index) => {
        runTo(((index + 1) * END) / 40, slice);
        return [outcome().state, outcome().memory, core.maskedSince];
      });
      expect(outcome().faults).toEqual([]);
      return [states, outcome()];
    });
  });

  test('while hooks, breakpoints, watches and stack limits come and go', () => {
    const program = rtos(level);
    const functions = ['mix', 'enable', 'switch_from'].map(program.symbol);
    const variables = [program.symbol('results'), program.symbol('ticks'), EXTERNAL_RAM + 0x2f80];
    expectAlike((optimise) => {
      const { between, pick } = randomFrom(7);
      const { runTo, outcome, core } = bootWithDevice(program, optimise);
      for (let end = 100_000; end < END; end += 30_000) {
        runTo(end);
        core.setHook(pick(functions), between(0, 3) === 0);
        core.setBreakpoint(functions[0] + 2 * between(0, 5), between(0, 3) === 0);
        core.setWatchFlags(
          pick(variables),
          new Uint8Array(3).fill(pick([0, WATCH_READ, WATCH_WRITE])),
        );
        core.setStackLimit('psp', pick([0, 0, 0, EXTERNAL_RAM + 0x2f60]));
      }
      const kinds = new Set(outcome().events.map(([kind]) => kind));
      expect([...kinds]).toEqual(expect.arrayContaining(['hook', 'breakpoint', 'watch', 'stack']));
      return outcome();
    });
  });

  test('and skips a good part of its waiting', () => {
    const { runTo, core } = bootWithDevice(rtos(level), {});
    runTo(2 * END);
    const before = core.waitedCycles;
    runTo(3 * END);
    expect(core.waitedCycles - before).toBeGreaterThan(END / 2);
  });
});

describe('changed code takes effect at once', () => {
  const SUMMING = `
    ldr r0, =1000000
    1: constant: ldr r1, =0x12345
    add r4, r1
    step: adds r5, #1
    subs r0, #1
    bne 1b
    exit
    .align 2
    pool: .ltorg`;

  test.each([
    ['an instruction', 'step', 0, 2],
    ['a literal', 'pool', 4, 0x46],
  ])('when %s in flash is reprogrammed', (_, symbol, offset, byte) => {
    const program = assemble(SUMMING);
    const address = program.symbol(symbol) + offset;
    expectAlike((optimise) => {
      const { core, flash, outcome } = boot(program, optimise);
      const sums = () => [core.register(4), core.register(5)];
      core.run(70_002, false);
      expect(sums()).toEqual([10_000 * 0x12345, 10_000]);
      flash[address - FLASH] = byte;
      core.memoryChanged(address, 1);
      core.run(140_002, false);
      const added = symbol === 'step' ? [0, 10_000] : [10_000, 0];
      expect(sums()).toEqual([20_000 * 0x12345 + added[0], 20_000 + added[1]]);
      return outcome();
    });
  });

  test('when a hot loop in RAM rewrites its own next instruction', () => {
    const program = assemble(`
      ldr r0, =${RAM}; adr r1, loop; ldm r1, {r2-r6}; stm r0, {r2-r6}
      movs r4, #0; movw r1, #8191; ldr r3, =${RAM + 1}; blx r3
      exit
      .align 2
      loop:
        lsls r2, r1, #22; bne 1f; lsrs r2, r1, #10; strb r2, [r0, #1f - loop]
        1: adds r4, #0
        subs r1, #1; bne loop; bx lr
      .space 8`);
    expectAlike((optimise) => {
      const { core, outcome } = boot(program, optimise);
      core.run(END, false);
      expect(core.register(4)).toBe(1024 * (7 + 6 + 5 + 4 + 3 + 2 + 1));
      return outcome();
    });
  });
});

test('a hot loop that turns to other memory, other paths and unaligned data runs alike', () => {
  const program = compileC(
    `
    #include <string.h>
    static const char text[600] = "in flash";
    static char bytes[600];
    volatile unsigned sum;
    __attribute__((noinline)) void add_up(const char *from, unsigned mode) {
      for (int i = 0; i < 512; i += 4) {
        unsigned word;
        memcpy(&word, from + i, 4);
        if (mode & 1) word = word / (mode + i) + sum % 7;
        sum = mode & 2 ? sum * 3 - word : sum + word + i;
        memcpy(bytes + i + mode / 4, (char *)&sum, 4);
      }
    }
    int main(void) {
      const char *sources[] = {bytes, text, (char *)${EXTERNAL_RAM}, bytes + 1, text + 3};
      for (unsigned mode = 0; mode < 10; mode++)
        for (int i = 0; i < 30; i++) add_up(sources[mode / 2], mode);
      *(volatile unsigned *)0xe000ed14 |= 8; /* UNALIGN_TRP */
      add_up(bytes + 1, 0);
    }`,
    '-O2',
  );
  expectAlike((optimise) => {
    const { core, outcome } = boot(program, optimise);
    core.run(1e8, false);
    expect(outcome().faults[0]).toMatchObject({ cause: 'UNALIGNED' });
    return outcome();
  });
});

describe('a waiting loop', () => {
  const WAITING = `ldr r0, =${RAM}; 1: push {r0}; here: ldr r1, [r0]; pop {r0}; cmp r1, #0; beq 1b; exit`;

  test('costs nothing however long it lasts, and ends when memory changes', () => {
    const { core, ram } = boot(assemble(WAITING));
    core.run(1 + 9e12, false);
    expect(core.instructions).toBe(1 + 5e12);
    ram[0] = 1;
    core.memoryChanged(RAM, 1);
    core.run(core.cycle + 100, false);
    expect(core.halt).toEqual({ kind: 'exit', status: 0 });
  });

  test.each(['hook', 'watch'])('is not skipped while a %s fires in it', (kind) => {
    const program = assemble(WAITING);
    const { core, events } = boot(program);
    core.run(1 + 90_000, false);
    core.setHook(program.symbol('here'), kind === 'hook');
    core.setWatchFlags(RAM, Uint8Array.of(kind === 'watch' ? WATCH_READ : 0));
    core.run(1 + 180_000, false);
    expect(events).toHaveLength(10_000);
  });

  test.each([
    [
      'counts in memory',
      `ldr r0, =${RAM}; 1: ldr r1, [r0]; adds r1, #1; str r1, [r0]; movs r1, #0; cmp r1, #0; b 1b`,
    ],
    [
      'watches SysTick count',
      'ldr r0, =0xe000e018; 1: ldr r1, [r0]; lsrs r1, #12; cmp r1, #3; bne 1b; exit',
    ],
    ['polls COUNTFLAG', 'ldr r0, =0xe000e010; 1: ldr r1, [r0]; add r4, r4, r1, lsr #16; b 1b'],
  ])('that %s comes to the same end', (_, source) => {
    const program = assemble(source);
    expectAlike((optimise) => {
      const { core, outcome } = boot(program, optimise);
      core.pokeSystem(0xe000e014, 49_999);
      core.pokeSystem(0xe000e010, 0b101);
      core.run(300_000, false);
      return outcome();
    });
  });
});

test('random bytes as firmware neither crash nor hang, and run alike in regions', () => {
  // Faults resume at the next halfword, with pointers into memory, so that a run goes far.
  const frame = assemble(`
    b.w start
    function hard_fault_handler
      ldr r0, =${RAM + 0x10000}
      sub r1, r0, #32; mov sp, r1
      ldr r1, [r0, #0x400]; adds r1, #2; str r1, [r0, #0x400]
      and r1, #0x1fe; ldr r2, =start; add r1, r2
      mov r2, #0x01000000
      strd r1, r2, [sp, #24]
      add r4, r0, #0x800; mov r5, r4; mov r6, r4; mov r7, r4
      strd r4, r4, [sp]
      ldr pc, =0xfffffff9
      .ltorg
    start:`);
  let instructions = 0;
  for (let seed = 0; seed < 30; seed++) {
    const { word } = randomFrom(seed);
    const noise = Uint8Array.from({ length: 4096 }, word);
    const bytes = seed % 5 === 0 ? noise : Buffer.concat([frame.bytes, noise]);
    const [expected, actual] = [STEPS_ONLY, { ...EAGER_REGIONS, skipWaiting: true }].map(
      (optimise) => {
        const { core, outcome } = boot({ bytes }, optimise);
        core.run(50_000, false);
        instructions += core.instructions;
        expect(core.halt ?? core.cycle >= 50_000).toBeTruthy();
        return JSON.stringify(outcome());
      },
    );
    expect(actual, `seed ${seed}`).toBe(expected);
  }
  expect(instructions).toBeGreaterThan(200_000);
});
