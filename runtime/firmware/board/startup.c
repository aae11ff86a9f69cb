/* The vector table, and the first code to run. Every handler is weak, so a function of the same
 * name anywhere else takes its place. The build links this file last, which makes these defaults
 * give way to the drivers' handlers, weak as those are too. */
#include <board.h>

/* From the linker script. */
extern uint32_t _sidata[], _sdata[], _edata[], _sbss[], _ebss[], _estack[];

void Reset_Handler(void)
{
    for (uint32_t *to = _sdata, *from = _sidata; to < _edata;)
    {
        *to++ = *from++;
    }
    rt_memset(_sbss, 0, (char *)_ebss - (char *)_sbss);
    SystemInit();
    rtthread_startup();
}

void Default_Handler(void)
{
    rt_kprintf("no handler for exception %d\n", __get_IPSR());
    for (;;)
    {
    }
}

#define DEFAULT_TO(handler) __attribute__((weak, alias(#handler)))
#define DECLARE_HANDLER(name) void name##_IRQHandler(void) DEFAULT_TO(Default_Handler);
#define HANDLER(name) name##_IRQHandler,

void NMI_Handler(void) DEFAULT_TO(Default_Handler);
void HardFault_Handler(void) DEFAULT_TO(Default_Handler);
void MemManage_Handler(void) DEFAULT_TO(Default_Handler);
void BusFault_Handler(void) DEFAULT_TO(Default_Handler);
void UsageFault_Handler(void) DEFAULT_TO(Default_Handler);
void SVC_Handler(void) DEFAULT_TO(Default_Handler);
void DebugMon_Handler(void) DEFAULT_TO(Default_Handler);
void PendSV_Handler(void) DEFAULT_TO(Default_Handler);
void SysTick_Handler(void) DEFAULT_TO(Default_Handler);
FOR_EACH_IRQ(DECLARE_HANDLER)

/* clang-format off */
SECTION(".isr_vector") void (*const g_pfnVectors[])(void) = {
    (void (*)(void))_estack,
    Reset_Handler,
    NMI_Handler,
    HardFault_Handler,
    MemManage_Handler,
    BusFault_Handler,
    UsageFault_Handler,
    0, 0, 0, 0,
    SVC_Handler,
    DebugMon_Handler,
    0,
    PendSV_Handler,
    SysTick_Handler,
    FOR_EACH_IRQ(HANDLER)
};
/* clang-format on */
