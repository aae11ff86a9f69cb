/* The Cortex-M3's own registers and instructions. Include stm32f10x.h, not this. */
#ifndef STM32F10X_CORE_H
#define STM32F10X_CORE_H

typedef struct
{
    __IO uint32_t ISER[8];
    uint32_t RESERVED0[24];
    __IO uint32_t ICER[8];
    uint32_t RESERVED1[24];
    __IO uint32_t ISPR[8];
    uint32_t RESERVED2[24];
    __IO uint32_t ICPR[8];
    uint32_t RESERVED3[24];
    __IO uint32_t IABR[8];
    uint32_t RESERVED4[56];
    __IO uint8_t IP[240];
} NVIC_Type;

#define NVIC_BASE 0xE000E100UL
#define NVIC ((NVIC_Type *)NVIC_BASE)

typedef struct
{
    __IO uint32_t CPUID;
    __IO uint32_t ICSR;
    __IO uint32_t VTOR;
    __IO uint32_t AIRCR;
    __IO uint32_t SCR;
    __IO uint32_t CCR;
    __IO uint8_t SHP[12];
    __IO uint32_t SHCSR;
    __IO uint32_t CFSR;
    __IO uint32_t HFSR;
    __IO uint32_t DFSR;
    __IO uint32_t MMFAR;
    __IO uint32_t BFAR;
    __IO uint32_t AFSR;
} SCB_Type;

#define SCB_BASE 0xE000ED00UL
#define SCB ((SCB_Type *)SCB_BASE)

#define SCB_ICSR_VECTACTIVE_Pos 0
#define SCB_ICSR_VECTACTIVE_Msk (0x1FFUL << 0)
#define SCB_ICSR_PENDSTCLR_Msk (1UL << 25)
#define SCB_ICSR_PENDSTSET_Msk (1UL << 26)
#define SCB_ICSR_PENDSVCLR_Msk (1UL << 27)
#define SCB_ICSR_PENDSVSET_Msk (1UL << 28)

#define SCB_AIRCR_SYSRESETREQ_Msk (1UL << 2)
#define SCB_AIRCR_PRIGROUP_Pos 8
#define SCB_AIRCR_PRIGROUP_Msk (0x7UL << 8)

#define SCB_AIRCR_KEY (0x05FAUL << 16)

#define SCB_SCR_SLEEPONEXIT_Msk (1UL << 1)
#define SCB_SCR_SLEEPDEEP_Msk (1UL << 2)

#define SCB_CCR_UNALIGN_TRP_Msk (1UL << 3)
#define SCB_CCR_DIV_0_TRP_Msk (1UL << 4)
#define SCB_CCR_STKALIGN_Msk (1UL << 9)

#define SCB_SHCSR_MEMFAULTENA_Msk (1UL << 16)
#define SCB_SHCSR_BUSFAULTENA_Msk (1UL << 17)
#define SCB_SHCSR_USGFAULTENA_Msk (1UL << 18)

typedef struct
{
    __IO uint32_t CTRL;
    __IO uint32_t LOAD;
    __IO uint32_t VAL;
    __IO uint32_t CALIB;
} SysTick_Type;

#define SysTick_BASE 0xE000E010UL
#define SysTick ((SysTick_Type *)SysTick_BASE)

#define SysTick_CTRL_ENABLE_Msk (1UL << 0)
#define SysTick_CTRL_TICKINT_Msk (1UL << 1)
#define SysTick_CTRL_CLKSOURCE_Msk (1UL << 2)
#define SysTick_CTRL_COUNTFLAG_Msk (1UL << 16)

#define SysTick_LOAD_RELOAD_Pos 0
#define SysTick_LOAD_RELOAD_Msk (0xFFFFFFUL << 0)

typedef struct
{
    __IO uint32_t CTRL;
    __IO uint32_t CYCCNT;
} DWT_Type;

#define DWT_BASE 0xE0001000UL
#define DWT ((DWT_Type *)DWT_BASE)

#define DWT_CTRL_CYCCNTENA_Msk (1UL << 0)

typedef struct
{
    __IO uint32_t DHCSR;
    __IO uint32_t DCRSR;
    __IO uint32_t DCRDR;
    __IO uint32_t DEMCR;
} CoreDebug_Type;

#define CoreDebug_BASE 0xE000EDF0UL
#define CoreDebug ((CoreDebug_Type *)CoreDebug_BASE)

#define CoreDebug_DEMCR_TRCENA_Msk (1UL << 24)

#define __NVIC_PRIO_BITS 4
#define NVIC_LOWEST_PRIORITY ((1 << __NVIC_PRIO_BITS) - 1)

void NVIC_EnableIRQ(IRQn_Type irq);
void NVIC_DisableIRQ(IRQn_Type irq);
void NVIC_SetPendingIRQ(IRQn_Type irq);
void NVIC_ClearPendingIRQ(IRQn_Type irq);
uint32_t NVIC_GetPendingIRQ(IRQn_Type irq);
uint32_t NVIC_GetActive(IRQn_Type irq);
/* From 0, the most urgent, to 15. */
void NVIC_SetPriority(IRQn_Type irq, uint32_t priority);
uint32_t NVIC_GetPriority(IRQn_Type irq);
void NVIC_SetPriorityGrouping(uint32_t grouping);
void NVIC_SystemReset(void) __attribute__((noreturn));
/* Gives 1 if the period does not fit the counter. */
uint32_t SysTick_Config(uint32_t period);

#define __enable_irq() __asm volatile("cpsie i" ::: "memory")
#define __disable_irq() __asm volatile("cpsid i" ::: "memory")
#define __NOP() __asm volatile("nop" ::: "memory")
#define __WFI() __asm volatile("wfi" ::: "memory")
#define __WFE() __asm volatile("wfe" ::: "memory")
#define __SEV() __asm volatile("sev" ::: "memory")
#define __ISB() __asm volatile("isb" ::: "memory")
#define __DSB() __asm volatile("dsb" ::: "memory")
#define __DMB() __asm volatile("dmb" ::: "memory")
#define __BKPT(value) __asm volatile("bkpt " #value)
#define __REV(value) __builtin_bswap32(value)

/* clang-format off */
#define READ_SPECIAL_REGISTER(name) \
    __extension__({ uint32_t __value; __asm volatile("mrs %0, " #name : "=r"(__value)); __value; })
/* clang-format on */
#define WRITE_SPECIAL_REGISTER(name, value)                                                        \
    __asm volatile("msr " #name ", %0" ::"r"(value) : "memory")

#define __get_PRIMASK() READ_SPECIAL_REGISTER(primask)
#define __set_PRIMASK(value) WRITE_SPECIAL_REGISTER(primask, value)
#define __get_BASEPRI() READ_SPECIAL_REGISTER(basepri)
#define __set_BASEPRI(value) WRITE_SPECIAL_REGISTER(basepri, value)
#define __get_FAULTMASK() READ_SPECIAL_REGISTER(faultmask)
#define __set_FAULTMASK(value) WRITE_SPECIAL_REGISTER(faultmask, value)
#define __get_CONTROL() READ_SPECIAL_REGISTER(control)
#define __set_CONTROL(value) WRITE_SPECIAL_REGISTER(control, value)
#define __get_MSP() READ_SPECIAL_REGISTER(msp)
#define __set_MSP(value) WRITE_SPECIAL_REGISTER(msp, value)
#define __get_PSP() READ_SPECIAL_REGISTER(psp)
#define __set_PSP(value) WRITE_SPECIAL_REGISTER(psp, value)
#define __get_IPSR() READ_SPECIAL_REGISTER(ipsr)

#endif
