/* The interrupt controller and SysTick, with the functions that CMSIS gives them. */
#include <stm32f10x.h>

#define WORD_OF(irq) ((irq) / 32)
#define BIT_OF(irq) (1UL << (irq) % 32)
#define PRIORITY_SHIFT (8 - __NVIC_PRIO_BITS)

void NVIC_EnableIRQ(IRQn_Type irq)
{
    NVIC->ISER[WORD_OF(irq)] = BIT_OF(irq);
}

void NVIC_DisableIRQ(IRQn_Type irq)
{
    NVIC->ICER[WORD_OF(irq)] = BIT_OF(irq);
}

void NVIC_SetPendingIRQ(IRQn_Type irq)
{
    NVIC->ISPR[WORD_OF(irq)] = BIT_OF(irq);
}

void NVIC_ClearPendingIRQ(IRQn_Type irq)
{
    NVIC->ICPR[WORD_OF(irq)] = BIT_OF(irq);
}

uint32_t NVIC_GetPendingIRQ(IRQn_Type irq)
{
    return (NVIC->ISPR[WORD_OF(irq)] & BIT_OF(irq)) != 0;
}

uint32_t NVIC_GetActive(IRQn_Type irq)
{
    return (NVIC->IABR[WORD_OF(irq)] & BIT_OF(irq)) != 0;
}

static volatile uint8_t *priority_register(IRQn_Type irq)
{
    return irq < 0 ? &SCB->SHP[irq - MemoryManagement_IRQn] : &NVIC->IP[irq];
}

void NVIC_SetPriority(IRQn_Type irq, uint32_t priority)
{
    *priority_register(irq) = priority << PRIORITY_SHIFT;
}

uint32_t NVIC_GetPriority(IRQn_Type irq)
{
    return *priority_register(irq) >> PRIORITY_SHIFT;
}

void NVIC_SetPriorityGrouping(uint32_t grouping)
{
    SCB->AIRCR = SCB_AIRCR_KEY | (grouping << SCB_AIRCR_PRIGROUP_Pos & SCB_AIRCR_PRIGROUP_Msk);
}

void NVIC_SystemReset(void)
{
    SCB->AIRCR = SCB_AIRCR_KEY | SCB_AIRCR_SYSRESETREQ_Msk;
    for (;;)
    {
    }
}

uint32_t SysTick_Config(uint32_t period)
{
    if (period - 1 > SysTick_LOAD_RELOAD_Msk)
    {
        return 1;
    }
    NVIC_SetPriority(SysTick_IRQn, NVIC_LOWEST_PRIORITY);
    SysTick->LOAD = period - 1;
    SysTick->VAL = 0;
    SysTick->CTRL = SysTick_CTRL_CLKSOURCE_Msk | SysTick_CTRL_TICKINT_Msk | SysTick_CTRL_ENABLE_Msk;
    return 0;
}
