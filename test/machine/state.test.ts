import { describe, expect, it } from 'vitest';
import { StateRegistry } from '../../runtime/machine/state';

describe('snapshots', () => {
  it('restore nested data, maps, sets and typed arrays, any number of times', () => {
    const registry = new StateRegistry();
    const initial = () => ({
      list: [{ n: 1 }],
      map: new Map([[1, { n: 2 }]]),
      set: new Set([3]),
      words: Uint32Array.of(4),
      buffer: Buffer.from([5]),
    });
    const state = registry.add('sample', initial());
    const { words } = state;
    const snapshot = registry.capture();
    for (let round = 0; round < 2; round++) {
      state.list[0].n = 0;
      state.map.get(1).n = 0;
      state.set.clear();
      state.words[0] = state.buffer[0] = 0;
      Object.assign(state, { added: true });
      registry.restore(snapshot);
      expect(state).toEqual(initial());
    }
    expect(state.words).toBe(words);
  });

  it('refuse state that hides something from the copy', () => {
    const registry = new StateRegistry();
    expect(() => registry.add('closure', { run: () => 1 })).toThrow(/holds a function/);
    expect(() => registry.add('instance', { when: new Date() })).toThrow(/holds a Date/);
  });

  it('share the pages of memory that did not change, and tell of those that a restore rewrites', () => {
    const registry = new StateRegistry();
    const rewritten = [];
    const ram = registry.addMemory('ram', new Uint8Array(3 * 4096), {
      changed: (offset) => rewritten.push(offset),
    });
    const before = registry.capture();
    ram[5000] = 1;
    const after = registry.capture();
    const shared = before.memories
      .get('ram')
      .map((page, i) => page === after.memories.get('ram')[i]);
    expect(shared).toEqual([true, false, true]);
    registry.restore(before);
    expect([ram[5000], rewritten]).toEqual([0, [4096]]);
  });
});
