/* The kernel's port to the Cortex-M3. Threads run on the process stack (PSP), and handlers on the
 * main stack. PendSV, the least urgent exception, switches threads. */
#include <board.h>

#define XPSR_THUMB (1UL << 24)
#define STACK_ALIGN 8

/* The core pushes these when it takes an exception. */
struct exception_stack_frame
{
    rt_uint32_t r0, r1, r2, r3, r12, lr, pc, psr;
};

/* What a thread's `sp` points at while the thread does not run. */
struct stack_frame
{
    rt_uint32_t r4, r5, r6, r7, r8, r9, r10, r11;
    struct exception_stack_frame exception_stack_frame;
};

/* The switch that PendSV is to make. */
RT_USED void **rt_interrupt_from_thread;
RT_USED void **rt_interrupt_to_thread;
RT_USED rt_uint32_t rt_thread_switch_interrupt_flag;

rt_base_t rt_hw_interrupt_disable(void)
{
    rt_base_t level = __get_PRIMASK();

    __disable_irq();
    return level;
}

void rt_hw_interrupt_enable(rt_base_t level)
{
    __set_PRIMASK(level);
    __ISB();
}

rt_bool_t rt_hw_in_handler(void)
{
    return __get_IPSR() != 0;
}

void rt_hw_wait_for_interrupt(void)
{
    __WFI();
}

void rt_hw_cpu_reset(void)
{
    NVIC_SystemReset();
}

rt_uint8_t *rt_hw_stack_init(void *entry, void *parameter, rt_uint8_t *stack_top, void *exit)
{
    struct stack_frame *frame =
        (struct stack_frame *)RT_ALIGN_DOWN((rt_ubase_t)stack_top, STACK_ALIGN) - 1;

    rt_memset(frame, 0, sizeof(*frame));
    frame->exception_stack_frame.r0 = (rt_uint32_t)parameter;
    frame->exception_stack_frame.lr = (rt_uint32_t)exit;
    /* A function pointer has bit 0 set to say Thumb. In a frame, the status register says it. */
    frame->exception_stack_frame.pc = (rt_uint32_t)entry & ~1UL;
    frame->exception_stack_frame.psr = XPSR_THUMB;
    return (rt_uint8_t *)frame;
}

void rt_hw_context_switch(void **from, void **to)
{
    /* If a switch is pending already, the registers are still those of its `from`. */
    if (!rt_thread_switch_interrupt_flag)
    {
        rt_thread_switch_interrupt_flag = RT_TRUE;
        rt_interrupt_from_thread = from;
    }
    rt_interrupt_to_thread = to;
    SCB->ICSR = SCB_ICSR_PENDSVSET_Msk;
}

void rt_hw_context_switch_to(void **to)
{
    NVIC_SetPriority(PendSV_IRQn, NVIC_LOWEST_PRIORITY);
    rt_hw_context_switch(RT_NULL, to);
    __enable_irq();
    for (;;)
    {
    }
}

/* One statement for each instruction, so that a debugger can step through them. */
RT_WEAK __attribute__((naked)) void PendSV_Handler(void)
{
    __asm("cpsid i");
    /* A handler that came in just before that line has pended PendSV a second time, for nothing. */
    __asm("ldr r0, =rt_thread_switch_interrupt_flag");
    __asm("ldr r1, [r0]");
    __asm("cbz r1, 2f");
    __asm("movs r1, #0");
    __asm("str r1, [r0]");

    /* Save the old thread. The very first switch has none. */
    __asm("ldr r0, =rt_interrupt_from_thread");
    __asm("ldr r0, [r0]");
    __asm("cbz r0, 1f");
    __asm("mrs r1, psp");
    __asm("stmdb r1!, {r4-r11}");
    __asm("str r1, [r0]");

    /* Restore the new one. */
    __asm("1: ldr r0, =rt_interrupt_to_thread");
    __asm("ldr r0, [r0]");
    __asm("ldr r1, [r0]");
    __asm("ldmia r1!, {r4-r11}");
    __asm("msr psp, r1");

    /* Return on the process stack, from which the core pops the other registers. */
    __asm("2: orr lr, lr, #4");
    __asm("cpsie i");
    __asm("bx lr");
    __asm(".ltorg");
}

RT_USED void rt_hw_hard_fault_exception(struct exception_stack_frame *frame)
{
    rt_thread_t thread = rt_thread_self();

    rt_kprintf("hard fault on thread: %.*s\n", RT_NAME_MAX, thread != RT_NULL ? thread->name : "");
    rt_kprintf("pc: 0x%08x lr: 0x%08x cfsr: 0x%08x\n", frame->pc, frame->lr, SCB->CFSR);
    for (;;)
    {
    }
}

/* Bit 2 of lr tells which stack the core pushed the frame on. */
RT_WEAK __attribute__((naked)) void HardFault_Handler(void)
{
    __asm("tst lr, #4\n"
          "ite eq\n"
          "mrseq r0, msp\n"
          "mrsne r0, psp\n"
          "b rt_hw_hard_fault_exception");
}
