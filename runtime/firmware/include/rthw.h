/* What the kernel needs from the processor and the board. */
#ifndef RT_HW_H
#define RT_HW_H

#include <rtthread.h>

#define HWREG32(address) (*(volatile rt_uint32_t *)(address))
#define HWREG16(address) (*(volatile rt_uint16_t *)(address))
#define HWREG8(address) (*(volatile rt_uint8_t *)(address))

/* Masks all interrupts and returns the earlier mask, for rt_hw_interrupt_enable. Pairs nest. */
rt_base_t rt_hw_interrupt_disable(void);
void rt_hw_interrupt_enable(rt_base_t level);

/* Whether a handler is running, even one that has not called rt_interrupt_enter. */
rt_bool_t rt_hw_in_handler(void);
void rt_hw_wait_for_interrupt(void);
void rt_hw_cpu_reset(void);
void rt_hw_us_delay(rt_uint32_t us);

/* Lays out a stack, from its top, as if the thread had been switched out just before `entry`. */
rt_uint8_t *rt_hw_stack_init(void *entry, void *parameter, rt_uint8_t *stack_top, void *exit);
/* `from` and `to` point at the threads' `sp`. The switch happens once interrupts are on and no
 * handler runs. */
void rt_hw_context_switch(void **from, void **to);
void rt_hw_context_switch_to(void **to) __attribute__((noreturn));

void rt_hw_board_init(void);
/* Takes the output of rt_kprintf while there is no console device. The default drops it. */
void rt_hw_console_output(const char *text);

#endif
