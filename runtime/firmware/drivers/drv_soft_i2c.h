#ifndef DRV_SOFT_I2C_H
#define DRV_SOFT_I2C_H

#include <board.h>
#include <rtdevice.h>

/* Registers an I2C bus of at most 100 kHz on any two pins. */
rt_err_t rt_hw_soft_i2c_register(const char *bus_name, rt_base_t scl_pin, rt_base_t sda_pin);

#endif
