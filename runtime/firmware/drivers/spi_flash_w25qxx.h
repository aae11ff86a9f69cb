#ifndef SPI_FLASH_W25QXX_H
#define SPI_FLASH_W25QXX_H

#include <rtdevice.h>

/* Registers the W25Q flash behind an SPI device as a block device with blocks of 4096 bytes.
 * Opening it gives -RT_EIO if no such chip answers. */
rt_err_t w25qxx_init(const char *flash_device_name, const char *spi_device_name);

#endif
