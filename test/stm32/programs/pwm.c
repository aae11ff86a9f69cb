/* Times one period of PWM on PA6 with another timer, while counting its update interrupts. */
#include "chip.h"

#define TIM2(offset) REG(0x40000000 + offset)
#define TIM3(offset) REG(0x40000400 + offset)
enum
{
    CR1 = 0x00,
    DIER = 0x0c,
    SR = 0x10,
    EGR = 0x14,
    CCMR1 = 0x18,
    CCER = 0x20,
    CNT = 0x24,
    PSC = 0x28,
    ARR = 0x2c,
    CCR1 = 0x34
};

static volatile uint32_t updates;

void interrupt(void)
{
    TIM3(SR) = ~1;
    updates++;
}

static uint32_t await_level(uint32_t level)
{
    while (BITBAND(GPIOA_IDR, 6) != level)
        ;
    return TIM2(CNT);
}

int main(void)
{
    GPIOA_CRL = 0x4b444444;
    TIM2(PSC) = 719;
    TIM2(EGR) = 1;
    TIM3(ARR) = 35999;
    TIM3(CCR1) = 7200;
    TIM3(CCMR1) = 0x60;
    TIM3(CCER) = TIM3(DIER) = 1;
    NVIC_ISER(29);
    TIM2(CR1) = 1;
    TIM3(CR1) = 1;
    uint32_t fell = await_level(0);
    uint32_t rose = await_level(1);
    while (updates < 4)
        ;
    uint32_t end = TIM2(CNT);
    report(fell);
    report(rose);
    report(end);
    return 0;
}
