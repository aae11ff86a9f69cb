/* The few registers that these programs use, from RM0008. */
#include <stdint.h>

#define REG(address) (*(volatile uint32_t *)(address))
#define BITBAND(reg, bit) REG(0x42000000 + ((uint32_t) & (reg)-0x40000000) * 32 + (bit)*4)

#define RCC_CR REG(0x40021000)
#define RCC_CFGR REG(0x40021004)
#define RCC_AHBENR REG(0x40021014)
#define RCC_APB2ENR REG(0x40021018)
#define RCC_APB1ENR REG(0x4002101c)
#define RCC_BDCR REG(0x40021020)
#define RCC_CSR REG(0x40021024)
#define PWR_CR REG(0x40007000)
#define PWR_CSR REG(0x40007004)
#define GPIOA_CRL REG(0x40010800)
#define GPIOA_IDR REG(0x40010808)
#define GPIOA_BSRR REG(0x40010810)
#define EXTI_IMR REG(0x40010400)
#define EXTI_EMR REG(0x40010404)
#define EXTI_RTSR REG(0x40010408)
#define EXTI_FTSR REG(0x4001040c)
#define EXTI_PR REG(0x40010414)
#define USART1_SR REG(0x40013800)
#define USART1_DR REG(0x40013804)
#define USART1_BRR REG(0x40013808)
#define USART1_CR1 REG(0x4001380c)
#define USART1_CR3 REG(0x40013814)
#define NVIC_ISER(irq) (REG(0xe000e100 + (irq) / 32 * 4) = 1u << (irq) % 32)
#define SCB_SCR REG(0xe000ed10)

/* Hands a number to the test. */
void report(uint32_t value);
/* Switches to 72 MHz, with APB1 at 36 MHz. */
void use_pll(void);
/* Every interrupt comes here. */
void interrupt(void);
