#ifndef USART_H
#define USART_H

/* Registers "uart1" to "uart5", each if RT_USING_UARTn is defined. */
void rt_hw_usart_init(void);

#endif
