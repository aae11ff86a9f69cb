/* How the default board is wired. For another board, make the same calls with its pins. */
#include <drv_soft_i2c.h>
#include <drv_spi.h>
#include <i2c_at24cxx.h>
#include <spi_flash_w25qxx.h>
#include <spi_msd.h>

#define EEPROM_ADDRESS 0x50
#define EEPROM_SIZE 256
#define LARGEST_FLASH_WITHOUT_PORT_G 128

int rt_hw_board_parts_init(void)
{
    if (HWREG16(FLASHSIZE_BASE) <= LARGEST_FLASH_WITHOUT_PORT_G)
    {
        return -RT_ENOSYS;
    }
#ifdef RT_USING_SPI
    rt_hw_spi_device_attach("spi2", "spi20", GPIOG, GPIO_PIN_14);
    rt_hw_spi_device_attach("spi2", "spi21", GPIOG, GPIO_PIN_15);
    msd_init("sd0", "spi20");
    w25qxx_init("flash0", "spi21");
#endif
    rt_hw_soft_i2c_register("i2c0", GET_PIN(F, 6), GET_PIN(F, 7));
    return rt_at24cxx_register("eeprom0", "i2c0", EEPROM_ADDRESS, EEPROM_SIZE);
}
