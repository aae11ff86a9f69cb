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

/* Creates a device on a bus, and sets its chip select up: RT_NULL or PIN_NONE if it has none. */
rt_err_t rt_hw_spi_device_attach(const char *bus_name, const char *device_name,
                                 GPIO_TypeDef *cs_gpiox, uint16_t cs_gpio_pin);
rt_err_t rt_hw_spi_device_attach_pin(const char *bus_name, const char *device_name,
                                     rt_base_t cs_pin);

/* RT-Thread 5 gives the chip select as one pin number, so the count of arguments picks the form. */
#define RT_FIFTH_ARGUMENT(first, second, third, fourth, fifth, ...) fifth
#define rt_hw_spi_device_attach(...)                                                               \
    RT_FIFTH_ARGUMENT(__VA_ARGS__, rt_hw_spi_device_attach, rt_hw_spi_device_attach_pin, 0)        \
    (__VA_ARGS__)

#endif
