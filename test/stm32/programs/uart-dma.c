/* Receives into a ring by DMA, and on IDLE sends it back by DMA. */
#include "chip.h"

#define DMA1_ISR REG(0x40020000)
#define CCR(channel) REG(0x40020008 + 20 * (channel - 1))
#define CNDTR(channel) REG(0x4002000c + 20 * (channel - 1))
#define CPAR(channel) REG(0x40020010 + 20 * (channel - 1))
#define CMAR(channel) REG(0x40020014 + 20 * (channel - 1))

static char ring[16];
static volatile uint32_t received;

static void start_channel(int channel, int count, int control)
{
    CPAR(channel) = (uint32_t)&USART1_DR;
    CMAR(channel) = (uint32_t)ring;
    CNDTR(channel) = count;
    CCR(channel) = control | 0x81;
}

void interrupt(void)
{
    (void)USART1_SR;
    (void)USART1_DR;
    received = sizeof ring - CNDTR(5);
}

int main(void)
{
    USART1_BRR = 625;
    USART1_CR3 = 0xc0;
    USART1_CR1 = 0x201c;
    start_channel(5, sizeof ring, 0x20);
    NVIC_ISER(37);
    while (!received)
        ;
    USART1_SR = ~0x40;
    start_channel(4, received, 0x10);
    while (!(USART1_SR & 0x40))
        ;
    report(received);
    report(DMA1_ISR);
    return 0;
}
