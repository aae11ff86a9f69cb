/* The board: an STM32F103 at 72 MHz. */
#ifndef BOARD_H
#define BOARD_H

#include <rthw.h>
#include <rtthread.h>

#define STM32F10X_INDIRECT
#include <stm32f10x.h>
#undef STM32F10X_INDIRECT

#define PINS_PER_PORT 16

#define PIN_NUMBER(port, index)                                                                    \
    (((rt_ubase_t)(port)-GPIOA_BASE) / (GPIOB_BASE - GPIOA_BASE) * PINS_PER_PORT + (index))
/* GET_PIN(B, 5) is the number of PB5. */
#define GET_PIN(letter, index) ((rt_base_t)PIN_NUMBER(GPIO##letter##_BASE, index))

/* A pin's four bits in CRL or CRH. Outputs are set to 50 MHz. */
enum stm32_pin_config
{
    STM32_PIN_ANALOG = 0x0,
    STM32_PIN_OUTPUT = 0x3,
    STM32_PIN_FLOATING = 0x4,
    STM32_PIN_OPEN_DRAIN = 0x7,
    STM32_PIN_PULLED = 0x8, /* up or down, as the output bit says */
    STM32_PIN_ALTERNATE = 0xB,
    STM32_PIN_ALTERNATE_OPEN_DRAIN = 0xF
};

/* Registers the drivers of the default board's parts: the SD card "sd0", the flash "flash0" and the
 * EEPROM "eeprom0". Each looks for its part when it is first opened. */
int rt_hw_board_parts_init(void);

GPIO_TypeDef *stm32_pin_port(rt_base_t pin);
/* Starts the port's clock, sets the output bit to `level`, and only then configures the pin. */
void stm32_pin_setup(rt_base_t pin, enum stm32_pin_config config, rt_bool_t level);

/* Changes bits of a register that a handler or another thread may change too. */
void stm32_modify(volatile uint32_t *reg, uint32_t clear, uint32_t set);
/* The frequency of the bus that a peripheral is on. */
rt_uint32_t stm32_bus_clock(const volatile void *peripheral);
/* Starts the clock of a peripheral on APB1 or APB2. */
void stm32_clock_enable(const volatile void *peripheral);

#endif
