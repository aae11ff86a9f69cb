/* The device header, under the name that code written for the HAL uses. */
#include <stm32f10x.h>
