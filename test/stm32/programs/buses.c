/* Stores a serial flash's manufacturer ID in an EEPROM, and reads it back. */
#include "chip.h"

#define SPI1_CR1 REG(0x40013000)
#define SPI1_SR REG(0x40013008)
#define SPI1_DR REG(0x4001300c)
#define I2C1_CR1 REG(0x40005400)
#define I2C1_DR REG(0x40005410)
#define I2C1_SR1 REG(0x40005414)
#define I2C1_SR2 REG(0x40005418)
#define I2C1_CCR REG(0x4000541c)
enum
{
    START = 0x100,
    STOP = 0x200,
    SB = 1,
    ADDR = 2,
    BTF = 4,
    RXNE = 0x40,
    AF = 0x400
};

static uint32_t exchange(uint32_t byte)
{
    SPI1_DR = byte;
    while (!(SPI1_SR & 1))
        ;
    return SPI1_DR;
}

static uint32_t await(uint32_t flags)
{
    while (!(I2C1_SR1 & flags))
        ;
    return I2C1_SR1;
}

/* Tries again until the EEPROM answers. */
static void address(uint32_t byte)
{
    do
    {
        I2C1_SR1 = 0;
        I2C1_CR1 |= START;
        await(SB);
        I2C1_DR = byte;
    } while (await(ADDR | AF) & AF);
    (void)I2C1_SR2;
}

static void send(uint32_t byte)
{
    I2C1_DR = byte;
    await(BTF);
}

static void stop(void)
{
    I2C1_CR1 |= STOP;
    while (I2C1_CR1 & STOP)
        ;
}

int main(void)
{
    GPIOA_CRL = 0xb4b34444;
    SPI1_CR1 = 0x34c;
    exchange(0x9f);
    uint32_t manufacturer = exchange(0xff);
    I2C1_CCR = 180;
    I2C1_CR1 = 1;
    address(0xa0);
    send(0x20);
    send(manufacturer);
    stop();
    address(0xa0);
    send(0x20);
    address(0xa1);
    stop();
    await(RXNE);
    report(I2C1_DR);
    return 0;
}
