/* Goes through Stop, Standby and a watchdog reset, counting its boots in a backup register. */
#include "chip.h"

#define BKP_DR1 REG(0x40006c04)
#define RTC_CRL REG(0x40002804)
#define RTC_PRLL REG(0x4000280c)
#define RTC_CNTL REG(0x4000281c)
#define RTC_ALRH REG(0x40002820)
#define RTC_ALRL REG(0x40002824)
#define TIM2_CR1 REG(0x40000000)
#define TIM2_CNT REG(0x40000024)
#define IWDG_KR REG(0x40003000)
enum
{
    PDDS = 2,
    CWUF = 4,
    DBP = 0x100,
    SLEEPDEEP = 4,
    ALARM_LINE = 1 << 17
};

void interrupt(void)
{
    EXTI_PR = ALARM_LINE;
}

static void stop_until_alarm_and_key(void)
{
    RCC_BDCR = 0x8101;
    RTC_CRL = 0x10;
    RTC_PRLL = 0x7fff;
    RTC_ALRH = 0;
    RTC_ALRL = 2;
    RTC_CRL = 0;
    EXTI_IMR = EXTI_RTSR = ALARM_LINE;
    NVIC_ISER(41);
    SCB_SCR = SLEEPDEEP;
    TIM2_CR1 = 1;
    __asm volatile("wfi");
    uint32_t timer_stood = TIM2_CNT < 200;
    report(RTC_CNTL);
    report(RCC_CFGR & 15);
    report(timer_stood);
    EXTI_EMR = EXTI_FTSR = 1;
    __asm volatile("sev; wfe; wfe");
    report(RTC_CNTL);
}

int main(void)
{
    PWR_CR = DBP;
    uint32_t boot = BKP_DR1++;
    report(RCC_CSR >> 24);
    BITBAND(RCC_CSR, 24) = 1;
    if (boot == 0)
    {
        stop_until_alarm_and_key();
        PWR_CSR = 0x100;
        PWR_CR |= PDDS | CWUF;
        __asm volatile("wfi");
    }
    else if (boot == 1)
    {
        report(PWR_CSR);
        report(RTC_CNTL);
        IWDG_KR = 0xcccc;
        for (;;)
            __asm volatile("wfi");
    }
    return 0;
}
