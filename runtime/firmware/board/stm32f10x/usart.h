/* Serial ports. Include stm32f10x.h, not this. */
#ifndef STM32F10X_USART_H
#define STM32F10X_USART_H

typedef struct
{
    __IO uint32_t SR;
    __IO uint32_t DR;
    __IO uint32_t BRR;
    __IO uint32_t CR1;
    __IO uint32_t CR2;
    __IO uint32_t CR3;
    __IO uint32_t GTPR;
} USART_TypeDef;

#define USART1_BASE 0x40013800UL
#define USART1 ((USART_TypeDef *)USART1_BASE)
#define USART2_BASE 0x40004400UL
#define USART2 ((USART_TypeDef *)USART2_BASE)
#define USART3_BASE 0x40004800UL
#define USART3 ((USART_TypeDef *)USART3_BASE)
#define UART4_BASE 0x40004C00UL
#define UART4 ((USART_TypeDef *)UART4_BASE)
#define UART5_BASE 0x40005000UL
#define UART5 ((USART_TypeDef *)UART5_BASE)

#define USART_SR_PE (1UL << 0)
#define USART_SR_FE (1UL << 1)
#define USART_SR_NE (1UL << 2)
#define USART_SR_ORE (1UL << 3)
#define USART_SR_IDLE (1UL << 4)
#define USART_SR_RXNE (1UL << 5)
#define USART_SR_TC (1UL << 6)
#define USART_SR_TXE (1UL << 7)
#define USART_SR_LBD (1UL << 8)
#define USART_SR_CTS (1UL << 9)

#define USART_DR_DR_Pos 0
#define USART_DR_DR (0x1FFUL << 0)

#define USART_BRR_DIV_Fraction_Pos 0
#define USART_BRR_DIV_Fraction (0xFUL << 0)
#define USART_BRR_DIV_Mantissa_Pos 4
#define USART_BRR_DIV_Mantissa (0xFFFUL << 4)

#define USART_CR1_SBK (1UL << 0)
#define USART_CR1_RWU (1UL << 1)
#define USART_CR1_RE (1UL << 2)
#define USART_CR1_TE (1UL << 3)
#define USART_CR1_IDLEIE (1UL << 4)
#define USART_CR1_RXNEIE (1UL << 5)
#define USART_CR1_TCIE (1UL << 6)
#define USART_CR1_TXEIE (1UL << 7)
#define USART_CR1_PEIE (1UL << 8)
#define USART_CR1_PS (1UL << 9)
#define USART_CR1_PCE (1UL << 10)
#define USART_CR1_WAKE (1UL << 11)
#define USART_CR1_M (1UL << 12)
#define USART_CR1_UE (1UL << 13)

#define USART_CR2_ADD_Pos 0
#define USART_CR2_ADD (0xFUL << 0)
#define USART_CR2_LBDL (1UL << 5)
#define USART_CR2_LBDIE (1UL << 6)
#define USART_CR2_LBCL (1UL << 8)
#define USART_CR2_CPHA (1UL << 9)
#define USART_CR2_CPOL (1UL << 10)
#define USART_CR2_CLKEN (1UL << 11)
#define USART_CR2_STOP_Pos 12
#define USART_CR2_STOP (0x3UL << 12)
#define USART_CR2_STOP_0 (1UL << 12)
#define USART_CR2_STOP_1 (1UL << 13)
#define USART_CR2_LINEN (1UL << 14)

#define USART_CR3_EIE (1UL << 0)
#define USART_CR3_IREN (1UL << 1)
#define USART_CR3_IRLP (1UL << 2)
#define USART_CR3_HDSEL (1UL << 3)
#define USART_CR3_NACK (1UL << 4)
#define USART_CR3_SCEN (1UL << 5)
#define USART_CR3_DMAR (1UL << 6)
#define USART_CR3_DMAT (1UL << 7)
#define USART_CR3_RTSE (1UL << 8)
#define USART_CR3_CTSE (1UL << 9)
#define USART_CR3_CTSIE (1UL << 10)

#endif
