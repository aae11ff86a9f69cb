#ifndef SPI_MSD_H
#define SPI_MSD_H

#include <rtdevice.h>

/* Registers the SD card behind an SPI device as a block device. Opening it gives -RT_EIO if no card
 * answers. After a card was taken out, close it and open it again. */
rt_err_t msd_init(const char *sd_device_name, const char *spi_device_name);

#endif
