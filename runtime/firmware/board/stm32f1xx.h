/* The device header, under the name that code written for the HAL uses. */
#define STM32F10X_INDIRECT
#include <stm32f10x.h>
#undef STM32F10X_INDIRECT
