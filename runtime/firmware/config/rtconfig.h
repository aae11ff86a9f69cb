/* The default configuration. An rtconfig.h beside your sources, or in a -I folder, replaces it.
 * Sizes and priorities that are not set here take their values from include/rtdefaults.h.
 * Switches are 1, as -DNAME makes them, so that giving one again is no redefinition. */
#ifndef RT_CONFIG_H
#define RT_CONFIG_H

/* These parts are always there. The names are defined for code that tests them. */
#define RT_USING_SEMAPHORE 1
#define RT_USING_MUTEX 1
#define RT_USING_EVENT 1
#define RT_USING_MAILBOX 1
#define RT_USING_MESSAGEQUEUE 1
#define RT_USING_MEMPOOL 1
#define RT_USING_HEAP 1
#define RT_USING_HOOK 1
#define RT_USING_IDLE_HOOK 1
#define RT_USING_DEVICE 1
#define RT_USING_DEVICE_IPC 1
#define RT_USING_CONSOLE 1
#define RT_USING_COMPONENTS_INIT 1
#define RT_USING_USER_MAIN 1
#define RT_USING_SERIAL 1
#define RT_SERIAL_USING_DMA 1

/* Each of these is there only while its name is defined. */
#define RT_USING_TIMER_SOFT 1
#define RT_USING_FINSH 1
#define FINSH_USING_MSH 1
#define RT_USING_UART1 1
#define RT_USING_UART2 1
#define RT_USING_UART3 1
/* RT_USING_UART4 and RT_USING_UART5 add "uart4" and "uart5". */
#define RT_USING_PIN 1
#define RT_USING_SPI 1
#define RT_USING_I2C 1
#define RT_USING_RTC 1
#define RT_USING_HWTIMER 1

#endif
