/* SPI controllers. Include stm32f10x.h, not this. */
#ifndef STM32F10X_SPI_H
#define STM32F10X_SPI_H

typedef struct
{
    __IO uint32_t CR1;
    __IO uint32_t CR2;
    __IO uint32_t SR;
    __IO uint32_t DR;
    __IO uint32_t CRCPR;
    __IO uint32_t RXCRCR;
    __IO uint32_t TXCRCR;
    __IO uint32_t I2SCFGR;
    __IO uint32_t I2SPR;
} SPI_TypeDef;

#define SPI1_BASE 0x40013000UL
#define SPI1 ((SPI_TypeDef *)SPI1_BASE)
#define SPI2_BASE 0x40003800UL
#define SPI2 ((SPI_TypeDef *)SPI2_BASE)
#define SPI3_BASE 0x40003C00UL
#define SPI3 ((SPI_TypeDef *)SPI3_BASE)

#define SPI_CR1_CPHA (1UL << 0)
#define SPI_CR1_CPOL (1UL << 1)
#define SPI_CR1_MSTR (1UL << 2)
#define SPI_CR1_BR_Pos 3
#define SPI_CR1_BR (0x7UL << 3)
#define SPI_CR1_BR_0 (1UL << 3)
#define SPI_CR1_BR_1 (1UL << 4)
#define SPI_CR1_BR_2 (1UL << 5)
#define SPI_CR1_SPE (1UL << 6)
#define SPI_CR1_LSBFIRST (1UL << 7)
#define SPI_CR1_SSI (1UL << 8)
#define SPI_CR1_SSM (1UL << 9)
#define SPI_CR1_RXONLY (1UL << 10)
#define SPI_CR1_DFF (1UL << 11)
#define SPI_CR1_CRCNEXT (1UL << 12)
#define SPI_CR1_CRCEN (1UL << 13)
#define SPI_CR1_BIDIOE (1UL << 14)
#define SPI_CR1_BIDIMODE (1UL << 15)

#define SPI_CR2_RXDMAEN (1UL << 0)
#define SPI_CR2_TXDMAEN (1UL << 1)
#define SPI_CR2_SSOE (1UL << 2)
#define SPI_CR2_ERRIE (1UL << 5)
#define SPI_CR2_RXNEIE (1UL << 6)
#define SPI_CR2_TXEIE (1UL << 7)

#define SPI_SR_RXNE (1UL << 0)
#define SPI_SR_TXE (1UL << 1)
#define SPI_SR_CHSIDE (1UL << 2)
#define SPI_SR_UDR (1UL << 3)
#define SPI_SR_CRCERR (1UL << 4)
#define SPI_SR_MODF (1UL << 5)
#define SPI_SR_OVR (1UL << 6)
#define SPI_SR_BSY (1UL << 7)

#endif
