/* The STM32F103's registers, by the names of its reference manual (RM0008) and in the style of
 * CMSIS: USART1->SR & USART_SR_RXNE. */
#ifndef STM32F10X_H
#define STM32F10X_H

#include <stdint.h>

#define __I volatile const
#define __O volatile
#define __IO volatile
#define __STATIC_INLINE static inline

/* clang-format off */
typedef enum { RESET, SET } FlagStatus, ITStatus;
typedef enum { DISABLE, ENABLE } FunctionalState;
/* clang-format on */

#define SET_BIT(reg, bits) ((reg) |= (bits))
#define CLEAR_BIT(reg, bits) ((reg) &= ~(bits))
#define READ_BIT(reg, bits) ((reg) & (bits))
#define READ_REG(reg) (reg)
#define WRITE_REG(reg, value) ((reg) = (value))
#define MODIFY_REG(reg, clear, set) ((reg) = ((reg) & ~(clear)) | (set))

#define FLASH_BASE 0x08000000UL
#define SRAM_BASE 0x20000000UL
#define SRAM_BB_BASE 0x22000000UL
#define PERIPH_BASE 0x40000000UL
#define PERIPH_BB_BASE 0x42000000UL
#define FLASHSIZE_BASE 0x1FFFF7E0UL
#define UID_BASE 0x1FFFF7E8UL

/* The crystal, in Hz. */
#ifndef HSE_VALUE
#define HSE_VALUE 8000000UL
#endif
#ifndef HSI_VALUE
#define HSI_VALUE 8000000UL
#endif

extern uint32_t SystemCoreClock;
void SystemInit(void);
/* Works SystemCoreClock out from the clock tree as it is set now. */
void SystemCoreClockUpdate(void);

#include "stm32f10x/irq.h"
#include "stm32f10x/core.h"
#include "stm32f10x/adc.h"
#include "stm32f10x/dma.h"
#include "stm32f10x/exti.h"
#include "stm32f10x/gpio.h"
#include "stm32f10x/i2c.h"
#include "stm32f10x/rcc.h"
#include "stm32f10x/spi.h"
#include "stm32f10x/system.h"
#include "stm32f10x/tim.h"
#include "stm32f10x/usart.h"

#endif

/* Only for code that includes this header by name. Other code often defines these its own way. */
#if !defined(STM32F10X_INDIRECT) && !defined(STM32F10X_SHORT_TYPES)
#define STM32F10X_SHORT_TYPES
typedef uint8_t u8;
typedef uint16_t u16;
typedef uint32_t u32;
typedef int8_t s8;
typedef int16_t s16;
typedef int32_t s32;
typedef volatile uint8_t vu8;
typedef volatile uint16_t vu16;
typedef volatile uint32_t vu32;
#endif
