/* The demo: the shell, and a device of each kind to try it on. */
#include <blk_ram.h>
#include <drv_spi.h>
#include <i2c_at24cxx.h>
#include <spi_flash_w25qxx.h>
#include <spi_msd.h>
#include "../../finsh/finsh_internal.h"

#define RAM_DISK_BLOCKS 8
#define RAM_DISK_BLOCK_SIZE 512
#define PIPE_SIZE 64

int rt_application_init(void)
{
    rt_hw_board_parts_init();
    rt_blk_ram_register("ram0", RAM_DISK_BLOCKS, RAM_DISK_BLOCK_SIZE);
    rt_pipe_create("pipe0", PIPE_SIZE);
    rt_kprintf("Type help for the commands, or try list_device.\n");
    return 0;
}

/* The commands below reach the parts of a board that is wired differently. */

static int attach_spi_part(int argc, char **argv,
                           rt_err_t (*init)(const char *name, const char *spi_name))
{
    rt_base_t pin = argc == 4 ? rt_pin_get(argv[3]) : -RT_EINVAL;
    char spi_name[RT_NAME_MAX + 1];

    if (pin < 0)
    {
        rt_kprintf("usage: %s NAME BUS CS, such as: %s part1 spi1 PA4\n", argv[0], argv[0]);
        return -RT_EINVAL;
    }
    rt_snprintf(spi_name, sizeof(spi_name), "%s%s", argv[2], argv[3]);
    if (rt_hw_spi_device_attach(argv[2], spi_name, stm32_pin_port(pin), 1 << pin % PINS_PER_PORT) !=
            RT_EOK ||
        init(argv[1], spi_name) != RT_EOK)
    {
        rt_kprintf("%s is no SPI bus, or the name or the pin is in use\n", argv[2]);
        return -RT_ERROR;
    }
    return RT_EOK;
}

static int attach_sd(int argc, char **argv)
{
    return attach_spi_part(argc, argv, msd_init);
}
MSH_CMD_EXPORT(attach_sd, Add an SD card: NAME BUS CS);

static int attach_flash(int argc, char **argv)
{
    return attach_spi_part(argc, argv, w25qxx_init);
}
MSH_CMD_EXPORT(attach_flash, Add a W25Q flash: NAME BUS CS);

static int attach_eeprom(int argc, char **argv)
{
    rt_base_t address;
    rt_base_t size;

    if (argc != 5 || !finsh_parse_number(argv[3], &address) || !finsh_parse_number(argv[4], &size))
    {
        rt_kprintf("usage: attach_eeprom NAME BUS ADDRESS SIZE, such as: part1 i2c1 0x50 256\n");
        return -RT_EINVAL;
    }
    if (rt_at24cxx_register(argv[1], argv[2], address, size) != RT_EOK)
    {
        rt_kprintf("%s is no I2C bus, or the name is in use\n", argv[2]);
        return -RT_ERROR;
    }
    return RT_EOK;
}
MSH_CMD_EXPORT(attach_eeprom, Add a 24Cxx EEPROM: NAME BUS ADDRESS SIZE);
