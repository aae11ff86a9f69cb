/* The values of the settings that neither rtconfig.h nor a -D option gives. */
#ifndef RT_DEFAULTS_H
#define RT_DEFAULTS_H

#include <rtconfig.h>

#ifndef RT_NAME_MAX
#define RT_NAME_MAX 8
#endif
#ifndef RT_ALIGN_SIZE
#define RT_ALIGN_SIZE 4
#endif
#ifndef RT_THREAD_PRIORITY_MAX
#define RT_THREAD_PRIORITY_MAX 32
#endif
#ifndef RT_TICK_PER_SECOND
#define RT_TICK_PER_SECOND 100
#endif
#ifndef RT_CONSOLE_DEVICE_NAME
#define RT_CONSOLE_DEVICE_NAME "uart1"
#endif
/* For code that sizes its own buffers by it. rt_kprintf has no limit. */
#ifndef RT_CONSOLEBUF_SIZE
#define RT_CONSOLEBUF_SIZE 128
#endif
#ifndef RT_MAIN_THREAD_STACK_SIZE
#define RT_MAIN_THREAD_STACK_SIZE 2048
#endif
#ifndef RT_MAIN_THREAD_PRIORITY
#define RT_MAIN_THREAD_PRIORITY (RT_THREAD_PRIORITY_MAX / 3)
#endif
#ifndef IDLE_THREAD_STACK_SIZE
#define IDLE_THREAD_STACK_SIZE 512
#endif
#ifndef RT_IDLE_HOOK_LIST_SIZE
#define RT_IDLE_HOOK_LIST_SIZE 4
#endif
#ifndef RT_TIMER_THREAD_STACK_SIZE
#define RT_TIMER_THREAD_STACK_SIZE 768
#endif
#ifndef RT_TIMER_THREAD_PRIO
#define RT_TIMER_THREAD_PRIO 4
#endif
#ifndef RT_SERIAL_RB_BUFSZ
#define RT_SERIAL_RB_BUFSZ 64
#endif
#ifndef FINSH_THREAD_NAME
#define FINSH_THREAD_NAME "tshell"
#endif
#ifndef FINSH_THREAD_STACK_SIZE
#define FINSH_THREAD_STACK_SIZE 2048
#endif
#ifndef FINSH_THREAD_PRIORITY
#define FINSH_THREAD_PRIORITY (RT_THREAD_PRIORITY_MAX * 5 / 8)
#endif
#ifndef FINSH_CMD_SIZE
#define FINSH_CMD_SIZE 80
#endif
#ifndef FINSH_HISTORY_LINES
#define FINSH_HISTORY_LINES 5
#endif
#ifndef FINSH_ARG_MAX
#define FINSH_ARG_MAX 10
#endif

/* Newer board packages select ports under other names. */
#if defined(BSP_USING_UART1) && !defined(RT_USING_UART1)
#define RT_USING_UART1 1
#endif
#if defined(BSP_USING_UART2) && !defined(RT_USING_UART2)
#define RT_USING_UART2 1
#endif
#if defined(BSP_USING_UART3) && !defined(RT_USING_UART3)
#define RT_USING_UART3 1
#endif
#if defined(BSP_USING_UART4) && !defined(RT_USING_UART4)
#define RT_USING_UART4 1
#endif
#if defined(BSP_USING_UART5) && !defined(RT_USING_UART5)
#define RT_USING_UART5 1
#endif

/* A device holds its six operations itself, so drivers that can do either must do that. */
#undef RT_USING_DEVICE_OPS

#endif
