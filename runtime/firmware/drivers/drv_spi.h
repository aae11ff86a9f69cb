/* The buses "spi1" (PA5, PA6, PA7) and "spi2" (PB13, PB14, PB15). */
#ifndef DRV_SPI_H
#define DRV_SPI_H

#include <board.h>
#include <rtdevice.h>

/* The `user_data` that these buses take in rt_spi_bus_attach_device. */
struct stm32_hw_spi_cs
{
    GPIO_TypeDef *GPIOx;
    uint16_t GPIO_Pin; /* a mask, such as GPIO_PIN_4 */
};

/* Creates a device on a bus, and sets its chip select up. */
rt_err_t rt_hw_spi_device_attach(const char *bus_name, const char *device_name,
                                 GPIO_TypeDef *cs_gpiox, uint16_t cs_gpio_pin);

#endif
