import { expect, test } from 'vitest';
import type { Optimisation } from '../../runtime/build';
import type { Image } from '../../runtime/debuginfo';
import type { LabOptions } from '../../runtime/lab';
import type { Finding, Rule } from '../../runtime/protocol/findings';
import { buildProgram, lineOf, TestLab } from '../support/lab';

// Macros, so that a finding within one is at the line that uses it.
const PRELUDE = `
#include <board.h>
#include <rtdevice.h>
#include <rthw.h>
#include <string.h>
extern const int FIXED;
#define RDWR RT_DEVICE_OFLAG_RDWR
#define INT_RX RT_DEVICE_FLAG_INT_RX
#define DMA_RX RT_DEVICE_FLAG_DMA_RX
#define DMA_TX RT_DEVICE_FLAG_DMA_TX
#define UART2 rt_device_find("uart2")
#define SPAWN(entry, stack, priority) \\
    rt_thread_startup(rt_thread_create(#entry, entry, RT_NULL, stack, priority, 5))
/* Divides the clock by 64 (HPRE), so that spinning takes few instructions to emulate. */
#define SLOW_DOWN() (RCC->CFGR |= 0xc0)
#define CLOCK_UART4() (RCC->APB1ENR |= RCC_APB1ENR_UART4EN, RCC->APB2ENR |= RCC_APB2ENR_IOPCEN)
#define PIN_UART4() (GPIOC->CRH = (GPIOC->CRH & ~0xf00) | 0xb00)
#define START_UART4(bits) (UART4->BRR = 312, UART4->CR1 = USART_CR1_UE | USART_CR1_TE | USART_CR1_RE | (bits))
#define SET_UP_UART4(bits) (CLOCK_UART4(), PIN_UART4(), START_UART4(bits), NVIC_EnableIRQ(UART4_IRQn))
#define START_TIM6(ms) (RCC->APB1ENR |= RCC_APB1ENR_TIM6EN, TIM6->PSC = 7199, TIM6->ARR = (ms) * 10 - 1, \\
    TIM6->EGR = TIM_EGR_UG, TIM6->SR = 0, TIM6->DIER = TIM_DIER_UIE, TIM6->CR1 = TIM_CR1_CEN)
`;

export interface Scene {
  code: string;
  /** What happens to the program once it has started. By default, 100 ms pass. */
  act?: (lab: TestLab) => unknown;
  optimisation?: Optimisation;
}

export interface Twins extends Scene {
  message: RegExp;
  /** Other rules that the bug goes on to break. */
  also?: Rule[];
  expect?: Partial<Finding>;
}

export function build({ code, optimisation }: Scene) {
  const files = { 'prelude.h': PRELUDE, 'fixed.c': 'const int FIXED = 0;\n' };
  const app = `#include "prelude.h"${code}\n`;
  return buildProgram({ ...files, 'app.c': app }, { optimisation });
}

function begin(lab: TestLab, fixed: boolean) {
  lab.machine.memory.poke(lab.debugInfo.symbols.find('FIXED')!.address, Uint8Array.of(+fixed));
  return lab.runFor(20);
}

/** Boots the buggy program, or its twin: the same image with `FIXED` set. */
export async function start(image: Image, options: LabOptions & { fixed?: boolean } = {}) {
  return begin(await TestLab.boot(image, options), options.fixed ?? false);
}

function play(lab: TestLab, { act = () => lab.runFor(100) }: Scene, fixed: boolean) {
  act(begin(lab, fixed));
  return lab.checks.findings;
}

/** Sends bytes back to back, and lets time pass. */
export function burst(port: string, count: number, thenMs = 100) {
  return (lab: TestLab) => {
    lab.send(port, Buffer.alloc(count, 'x'));
    lab.runFor(thenMs);
  };
}

/** Tests that a rule catches a bug at the line marked BUG, and is silent once it is FIXED. */
export function catcher(rule: Rule) {
  return (title: string, twins: Twins) =>
    test(`${rule} catches ${title}, and its twin is silent`, async () => {
      const lab = await TestLab.boot(await build(twins));
      const powerOn = lab.machine.save();
      const findings = play(lab, twins, false);
      expect(findings.filter((finding) => !twins.also?.includes(finding.rule))).toMatchObject([
        {
          rule,
          file: 'app.c',
          line: lineOf(twins.code, 'BUG'),
          message: expect.stringMatching(twins.message),
          ...twins.expect,
        },
      ]);
      // The twin reuses the translated code, and shows that a check forgets all when it rewinds.
      lab.machine.load(powerOn);
      expect(play(lab, twins, true)).toEqual([]);
    });
}

/** Tests that a correct program which looks like a bug has no findings. */
export function staysSilent(title: string, scene: Scene) {
  test(`nothing is reported for ${title}`, async () => {
    expect(play(await TestLab.boot(await build(scene)), scene, false)).toEqual([]);
  });
}
