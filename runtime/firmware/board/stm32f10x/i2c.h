/* I2C controllers. Include stm32f10x.h, not this. */
#ifndef STM32F10X_I2C_H
#define STM32F10X_I2C_H

typedef struct
{
    __IO uint32_t CR1;
    __IO uint32_t CR2;
    __IO uint32_t OAR1;
    __IO uint32_t OAR2;
    __IO uint32_t DR;
    __IO uint32_t SR1;
    __IO uint32_t SR2;
    __IO uint32_t CCR;
    __IO uint32_t TRISE;
} I2C_TypeDef;

#define I2C1_BASE 0x40005400UL
#define I2C1 ((I2C_TypeDef *)I2C1_BASE)
#define I2C2_BASE 0x40005800UL
#define I2C2 ((I2C_TypeDef *)I2C2_BASE)

#define I2C_CR1_PE (1UL << 0)
#define I2C_CR1_SMBUS (1UL << 1)
#define I2C_CR1_SMBTYPE (1UL << 3)
#define I2C_CR1_ENARP (1UL << 4)
#define I2C_CR1_ENPEC (1UL << 5)
#define I2C_CR1_ENGC (1UL << 6)
#define I2C_CR1_NOSTRETCH (1UL << 7)
#define I2C_CR1_START (1UL << 8)
#define I2C_CR1_STOP (1UL << 9)
#define I2C_CR1_ACK (1UL << 10)
#define I2C_CR1_POS (1UL << 11)
#define I2C_CR1_PEC (1UL << 12)
#define I2C_CR1_ALERT (1UL << 13)
#define I2C_CR1_SWRST (1UL << 15)

#define I2C_CR2_FREQ_Pos 0
#define I2C_CR2_FREQ (0x3FUL << 0)
#define I2C_CR2_ITERREN (1UL << 8)
#define I2C_CR2_ITEVTEN (1UL << 9)
#define I2C_CR2_ITBUFEN (1UL << 10)
#define I2C_CR2_DMAEN (1UL << 11)
#define I2C_CR2_LAST (1UL << 12)

#define I2C_SR1_SB (1UL << 0)
#define I2C_SR1_ADDR (1UL << 1)
#define I2C_SR1_BTF (1UL << 2)
#define I2C_SR1_ADD10 (1UL << 3)
#define I2C_SR1_STOPF (1UL << 4)
#define I2C_SR1_RXNE (1UL << 6)
#define I2C_SR1_TXE (1UL << 7)
#define I2C_SR1_BERR (1UL << 8)
#define I2C_SR1_ARLO (1UL << 9)
#define I2C_SR1_AF (1UL << 10)
#define I2C_SR1_OVR (1UL << 11)
#define I2C_SR1_PECERR (1UL << 12)
#define I2C_SR1_TIMEOUT (1UL << 14)
#define I2C_SR1_SMBALERT (1UL << 15)

#define I2C_SR2_MSL (1UL << 0)
#define I2C_SR2_BUSY (1UL << 1)
#define I2C_SR2_TRA (1UL << 2)
#define I2C_SR2_GENCALL (1UL << 4)

#define I2C_CCR_CCR_Pos 0
#define I2C_CCR_CCR (0xFFFUL << 0)
#define I2C_CCR_DUTY (1UL << 14)
#define I2C_CCR_FS (1UL << 15)

#endif
