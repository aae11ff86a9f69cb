import { describe, expect, it } from 'vitest';
import { Clock } from '../../runtime/machine/clock';
import { StateRegistry } from '../../runtime/machine/state';

function setUp() {
  const registry = new StateRegistry();
  const source = { cycle: 0, stopBy: () => undefined };
  const clock = new Clock(registry, source, 8e6);
  const advanceTo = (cycle: number) => {
    source.cycle = cycle;
    clock.fireDue();
  };
  return { registry, clock, advanceTo };
}

describe('the clock', () => {
  it('fires timers by deadline, and ties in the order of creation', () => {
    const { clock, advanceTo } = setUp();
    const fired = [];
    const [first, second, third] = ['a', 'b', 'c'].map((name) =>
      clock.timer((due) => fired.push(`${name}@${due}`)),
    );
    second.at(20);
    first.at(20);
    third.at(10);
    advanceTo(9);
    expect(fired).toEqual([]);
    advanceTo(25);
    expect(fired).toEqual(['c@10', 'a@20', 'b@20']);
    expect(clock.nextDue).toBe(Infinity);
  });

  it('keeps one deadline for a timer that is set again or cancelled', () => {
    const { clock } = setUp();
    const [moved, other] = [clock.timer(() => undefined), clock.timer(() => undefined)];
    other.at(50);
    moved.at(10);
    moved.at(70);
    expect(clock.nextDue).toBe(50);
    other.cancel();
    expect(clock.nextDue).toBe(70);
  });

  it('counts time across a change of frequency, and moves only the timers set in seconds', () => {
    const { clock, advanceTo } = setUp();
    const [inSeconds, inCycles] = [clock.timer(() => undefined), clock.timer(() => undefined)];
    inSeconds.atSeconds(2);
    inCycles.at(16e6);
    advanceTo(8e6);
    clock.setFrequency(72e6);
    expect([inSeconds.due, inCycles.due]).toEqual([80e6, 16e6]);
    advanceTo(44e6);
    expect(clock.seconds).toBe(1.5);
    expect(clock.secondsAt(4e6)).toBe(0.5);
  });

  it('has reached the time that it shows, at any cycle', () => {
    const { clock, advanceTo } = setUp();
    advanceTo(12345);
    clock.setFrequency(72e6);
    for (const cycle of [12346, 99_999_989, 72e6 * 600 + 1, 72e6 * 86400 + 7]) {
      advanceTo(cycle);
      expect(clock.cycleAt(clock.seconds)).toBe(cycle);
    }
  });

  it('gets its deadlines back from a snapshot', () => {
    const { registry, clock, advanceTo } = setUp();
    const timer = clock.timer(() => undefined);
    timer.at(100);
    const snapshot = registry.capture();
    advanceTo(100);
    registry.restore(snapshot);
    expect([timer.due, clock.nextDue]).toEqual([100, 100]);
  });
});
