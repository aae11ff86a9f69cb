import { describe, expect, it } from 'vitest';
import { bootCounter } from './program';

describe('a snapshot holds memory that it had no need to compare before', () => {
  it.each([
    ['flash', 0x0800f000],
    ['RAM that the core has not used', 0x20003000],
  ])('once %s is written from outside', (_, address) => {
    const { machine } = bootCounter();
    const snapshots = [0, 1, 2].map((value) => {
      machine.memory.poke(address, Uint8Array.of(value));
      return machine.state.capture();
    });
    for (const value of [0, 2, 1]) {
      machine.restore(snapshots[value]);
      machine.restore(machine.state.capture());
      expect(machine.memory.peek(address, 1)).toBe(value);
    }
  });

  it('once the core stores to it', () => {
    const { machine, read } = bootCounter();
    const before = machine.state.capture();
    machine.run(1000);
    const after = machine.state.capture();
    machine.restore(before);
    expect(read('sum')).toBe(0);
    machine.restore(after);
    expect(read('sum')).toBe(4 * 3 * 2);
  });
});

describe('the run loop', () => {
  it('stops before a breakpoint, and once for each time that it is reached', () => {
    const { machine, address, read } = bootCounter();
    machine.core.setBreakpoint(address('twice'), true);
    for (const turn of [0, 1, 2]) {
      expect(machine.run(1e6)).toBe('breakpoint');
      expect([machine.core.pc, read('turns')]).toEqual([address('twice'), turn]);
    }
  });

  it('does not lose a breakpoint on which a slice happens to end', () => {
    const { machine, address } = bootCounter();
    machine.core.setBreakpoint(address('twice'), true);
    let reason;
    do {
      reason = machine.run(machine.core.cycle + 1);
    } while (reason === 'deadline' && machine.core.cycle < 1000);
    expect([reason, machine.core.pc]).toEqual(['breakpoint', address('twice')]);
  });

  it('runs to a virtual time, though the frequency changes on the way', () => {
    const { machine } = bootCounter();
    machine.clock.timer(() => machine.clock.setFrequency(2e6)).at(1000);
    machine.run(Infinity, 0.002);
    expect(machine.core.cycle).toBeGreaterThanOrEqual(2990);
    expect(machine.clock.seconds).toBeCloseTo(0.002, 4);
  });

  it('keeps RAM through a reset', () => {
    const { machine, address, read } = bootCounter();
    machine.run(5000);
    const turns = read('turns');
    machine.requestReset('software');
    machine.run(machine.core.cycle);
    expect([machine.core.pc, read('turns')]).toEqual([address('reset'), turns]);
  });
});

describe('observers', () => {
  it('pair each return of a recursive function with its call', () => {
    const { machine, address } = bootCounter();
    const results = [];
    machine.hooks.onCall(address('factorial'), {
      enter: () => machine.core.register(0),
      leave: (n) => results.push(`${n}! = ${machine.core.register(0)}`),
    });
    machine.run(2000);
    expect(results).toEqual(['1! = 1', '2! = 2', '3! = 6', '4! = 24']);
  });

  it('hear only their own bytes and kind of access, whoever else watches', () => {
    const { machine, address, setInput } = bootCounter();
    const [writes, reads] = [[], []];
    const writeWatch = machine.watches.create(({ previous, value }) =>
      writes.push([previous, value]),
    );
    const readWatch = machine.watches.create(({ write }) => reads.push(write));
    writeWatch.add(address('sum'), 4, 'write');
    readWatch.add(address('sum'), 4, 'read');
    setInput(5);
    machine.run(1000);
    expect(writes.slice(0, 3)).toEqual([
      [0, 24],
      [24, 34],
      [34, 44],
    ]);
    expect(new Set(reads)).toEqual(new Set([false]));

    readWatch.clear();
    const [writesBefore, readsBefore] = [writes.length, reads.length];
    machine.run(2000);
    expect(writes.length).toBeGreaterThan(writesBefore);
    expect(reads.length).toBe(readsBefore);
  });

  it('hear another bus master by its name', () => {
    const { machine, address } = bootCounter();
    const heard = [];
    machine.watches.create((access) => heard.push(access)).add(address('input') + 1, 1, 'write');
    machine.memory.write('DMA1 channel 5', address('input'), 2, 0x1234);
    expect(heard).toMatchObject([{ master: 'DMA1 channel 5', value: 0x1234, previous: 0 }]);
  });
});
