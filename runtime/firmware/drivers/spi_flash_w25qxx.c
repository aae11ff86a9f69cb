/* Winbond's W25Q serial flash, up to 16 MB. Programming can only clear bits, so writing a block
 * erases its sector first. */
#include "spi_flash_w25qxx.h"
#include "../kernel/internal.h"

#define PAGE_SIZE 256
#define SECTOR_SIZE 4096
#define CLOCK_HZ 50000000
#define LONGEST_ERASE_MS 400

enum w25q_command
{
    PAGE_PROGRAM = 0x02,
    READ_DATA = 0x03,
    READ_STATUS = 0x05,
    WRITE_ENABLE = 0x06,
    SECTOR_ERASE = 0x20,
    JEDEC_ID = 0x9f
};

#define STATUS_BUSY 0x01
#define WINBOND 0xef

/* clang-format off */
#define WITH_ADDRESS(command, address) {command, (address) >> 16, (address) >> 8, address}
/* clang-format on */

struct spi_flash_device
{
    struct rt_device parent;
    struct rt_spi_device *rt_spi_device;
    struct rt_device_blk_geometry geometry;
};

static rt_err_t w25qxx_flash_init(rt_device_t dev)
{
    struct spi_flash_device *flash = (struct spi_flash_device *)dev;
    struct rt_spi_configuration config = {RT_SPI_MODE_0 | RT_SPI_MSB, 8, 0, CLOCK_HZ};
    rt_uint8_t command = JEDEC_ID;
    struct
    {
        rt_uint8_t manufacturer, memory_type, address_bits;
    } id = {0, 0, 0};

    rt_spi_configure(flash->rt_spi_device, &config);
    rt_spi_send_then_recv(flash->rt_spi_device, &command, 1, &id, sizeof(id));
    if (id.manufacturer != WINBOND)
    {
        return -RT_EIO;
    }
    /* Commands carry 24 bits of address, so of a larger chip only that much is used. */
    flash->geometry.sector_count = (1UL << MIN(id.address_bits, 24)) / SECTOR_SIZE;
    flash->geometry.bytes_per_sector = SECTOR_SIZE;
    flash->geometry.block_size = SECTOR_SIZE;
    return RT_EOK;
}

/* Erases or programs, and waits until the chip has finished. */
static rt_bool_t modify(struct rt_spi_device *spi, enum w25q_command command, rt_uint32_t address,
                        const void *data, rt_size_t size)
{
    rt_uint8_t enable = WRITE_ENABLE;
    rt_uint8_t header[] = WITH_ADDRESS(command, address);
    rt_tick_t start = rt_tick_get();

    rt_spi_send(spi, &enable, 1);
    rt_spi_send_then_send(spi, header, sizeof(header), data, size);
    while (rt_spi_sendrecv8(spi, READ_STATUS) & STATUS_BUSY)
    {
        if (rt_tick_get() - start > rt_tick_from_millisecond(LONGEST_ERASE_MS))
        {
            return RT_FALSE;
        }
        /* A page takes less than a tick, but an erase is worth sleeping through. */
        if (command == SECTOR_ERASE)
        {
            rt_thread_delay(1);
        }
    }
    return RT_TRUE;
}

static rt_bool_t write_sector(struct rt_spi_device *spi, rt_uint32_t address,
                              const rt_uint8_t *data)
{
    /* Holding the bus keeps other threads from reading while the chip is busy. */
    rt_spi_take_bus(spi);
    rt_bool_t ok = modify(spi, SECTOR_ERASE, address, RT_NULL, 0);
    for (rt_size_t offset = 0; ok && offset < SECTOR_SIZE; offset += PAGE_SIZE)
    {
        ok = modify(spi, PAGE_PROGRAM, address + offset, data + offset, PAGE_SIZE);
    }
    rt_spi_release_bus(spi);
    return ok;
}

static rt_size_t w25qxx_flash_read(rt_device_t dev, rt_off_t pos, void *buffer, rt_size_t count)
{
    struct spi_flash_device *flash = (struct spi_flash_device *)dev;

    if (!rt_block_check_range(&flash->geometry, pos, count))
    {
        return 0;
    }
    rt_uint8_t header[] = WITH_ADDRESS(READ_DATA, pos * SECTOR_SIZE);
    rt_err_t result = rt_spi_send_then_recv(flash->rt_spi_device, header, sizeof(header), buffer,
                                            count * SECTOR_SIZE);
    return result == RT_EOK ? count : 0;
}

static rt_size_t w25qxx_flash_write(rt_device_t dev, rt_off_t pos, const void *buffer,
                                    rt_size_t count)
{
    struct spi_flash_device *flash = (struct spi_flash_device *)dev;

    if (!rt_block_check_range(&flash->geometry, pos, count))
    {
        return 0;
    }
    for (rt_size_t done = 0; done < count; done++)
    {
        const rt_uint8_t *data = (const rt_uint8_t *)buffer + done * SECTOR_SIZE;
        if (!write_sector(flash->rt_spi_device, (pos + done) * SECTOR_SIZE, data))
        {
            rt_set_errno(-RT_EIO);
            return done;
        }
    }
    return count;
}

static rt_err_t w25qxx_flash_control(rt_device_t dev, int cmd, void *args)
{
    struct spi_flash_device *flash = (struct spi_flash_device *)dev;
    rt_err_t result = rt_device_init(dev);

    return result == RT_EOK ? rt_block_control(&flash->geometry, cmd, args) : result;
}

RT_WEAK rt_err_t w25qxx_init(const char *flash_device_name, const char *spi_device_name)
{
    rt_device_t spi = rt_device_find(spi_device_name);
    if (spi == RT_NULL || spi->type != RT_Device_Class_SPIDevice)
    {
        return -RT_ENOSYS;
    }
    struct spi_flash_device *flash = rt_calloc(1, sizeof(*flash));
    if (flash == RT_NULL)
    {
        return -RT_ENOMEM;
    }
    flash->rt_spi_device = (struct rt_spi_device *)spi;
    flash->parent.type = RT_Device_Class_Block;
    flash->parent.init = w25qxx_flash_init;
    flash->parent.read = w25qxx_flash_read;
    flash->parent.write = w25qxx_flash_write;
    flash->parent.control = w25qxx_flash_control;
    return rt_device_register_or_free(&flash->parent, flash_device_name, RT_DEVICE_FLAG_RDWR);
}
