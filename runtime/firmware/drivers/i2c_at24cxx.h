#ifndef I2C_AT24CXX_H
#define I2C_AT24CXX_H

#include <rtdevice.h>

/* Registers a 24Cxx EEPROM of `size` bytes (256 for a 24C02) as a character device whose `pos` is
 * the address of a byte. Opening it gives -RT_EIO if the chip does not answer. */
rt_err_t rt_at24cxx_register(const char *name, const char *bus_name, rt_uint8_t address,
                             rt_size_t size);

#endif
