/* Programs a function into flash and calls it, twice over. */
#include "chip.h"

#define FLASH_KEYR REG(0x40022004)
#define FLASH_SR REG(0x4002200c)
#define FLASH_CR REG(0x40022010)
#define FLASH_AR REG(0x40022014)
#define PAGE 0x08008000
#define MOVS_R0 0x2000
#define BX_LR 0x4770

static void wait(void)
{
    while (FLASH_SR & 1)
        ;
}

int main(void)
{
    FLASH_KEYR = 0x45670123;
    FLASH_KEYR = 0xcdef89ab;
    for (int result = 7; result <= 8; result++)
    {
        FLASH_AR = PAGE;
        FLASH_CR = 0x42;
        wait();
        FLASH_CR = 1;
        *(volatile uint16_t *)PAGE = MOVS_R0 | result;
        wait();
        *(volatile uint16_t *)(PAGE + 2) = BX_LR;
        wait();
        report(((int (*)(void))(PAGE | 1))());
    }
    return 0;
}
