/* Newer board packages give usart.h this name. */
#include <board.h>
#include <rtdevice.h>
#include <usart.h>
