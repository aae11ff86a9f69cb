/*
 * A miniature RTOS with all that makes speed hard to keep exact: pre-emption, a stack in external
 * RAM, an idle loop that calls and masks, polling of a device and of a tick, and code in RAM that
 * rewrites itself.
 */
#define DEVICE_READY REGISTER(0x40000000)
#define DEVICE_DATA REGISTER(0x40000004)
#define THREADS 3

static uint32_t stacks[THREADS][256];
static uint32_t *saved[THREADS];
static volatile uint32_t wake_at[THREADS];
static int current = -1;
volatile uint32_t ticks, results[16];

__attribute__((noinline)) uint32_t disable(void)
{
    uint32_t level = MRS(primask);
    ASM("cpsid i");
    return level;
}

__attribute__((noinline)) void enable(uint32_t level)
{
    MSR(primask, level);
}

void systick_handler(void)
{
    ticks++;
    ICSR = PENDSVSET;
}

uint32_t *switch_from(uint32_t *sp)
{
    if (current >= 0)
        saved[current] = sp;
    for (current = 0; wake_at[current] > ticks;)
        current++;
    return saved[current];
}

__attribute__((naked)) void pendsv_handler(void)
{
    __asm("mrs r0, psp; stmdb r0!, {r4-r11}; bl switch_from;"
          "ldmia r0!, {r4-r11}; msr psp, r0; ldr pc, =0xfffffffd");
}

static void delay(uint32_t count)
{
    uint32_t level = disable();
    wake_at[current] = ticks + count;
    ICSR = PENDSVSET;
    enable(level);
}

__attribute__((noinline)) uint32_t mix(uint32_t value, int depth)
{
    volatile uint8_t bytes[8] = {value, value >> 8, depth};
    if (depth == 0)
        return value * 2654435761u + bytes[value & 7];
    return mix(value ^ (value >> 7), depth - 1) + bytes[1] + "flash"[value % 5];
}

static void writer(void)
{
    for (;;)
    {
        for (int i = 0; i < 3; i++)
        {
            while (!DEVICE_READY)
                ;
            DEVICE_DATA = results[0] = mix(results[0] + ticks, 3);
        }
        for (uint32_t start = ticks; ticks == start;)
            ;
        delay(4);
    }
}

static void worker(void)
{
    static volatile uint16_t code[] = {0x3001, 0x4770}; /* adds r0, #1; bx lr */
    for (;;)
    {
        for (int i = 0; i < 60; i++)
        {
            uint32_t level = disable();
            results[i & 15] += mix(i + SYST_CVR, i & 7);
            enable(level);
            results[1] = ((uint32_t(*)(uint32_t))((uint32_t)code | 1))(results[1]);
        }
        code[0] = 0x3000 | (results[2] & 0xff);
        delay(5);
    }
}

static void idle(void)
{
    for (;;)
    {
        for (int i = 0; i < 3; i++)
            enable(disable());
    }
}

static void create(int thread, void (*entry)(void), uint32_t *top)
{
    top[-1] = 1 << 24;
    top[-2] = (uint32_t)entry & ~1;
    saved[thread] = top - 16;
}

static void scenario(void)
{
    create(0, writer, stacks[0] + 256);
    create(1, worker, (uint32_t *)0x68003000);
    create(2, idle, stacks[2] + 256);
    MSR(psp, stacks[1] + 256);
    SHPR[14] = 0xf0;
    SYST_RVR = 10006;
    SYST_CSR = 7;
    for (;;)
        ASM("wfi");
}
