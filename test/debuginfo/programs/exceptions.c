#define ICSR (*(volatile unsigned *)0xe000ed04)
#define PENDSVSET (1u << 28)
#define SVC_PRIORITY (*(volatile unsigned char *)0xe000ed1f)

/* QEMU does not show GDB the process stack pointer. */
volatile unsigned process_sp;
unsigned long long thread_stack[32];
void finished(void);

__attribute__((noipa)) void checkpoint(void)
{
    __asm volatile("mrs %0, psp" : "=r"(process_sp));
    __asm volatile("checked: nop");
}

void pend_sv_handler(void)
{
    checkpoint();
}

void svc_handler(void)
{
    ICSR = PENDSVSET;
    __asm volatile("dsb; isb");
}

/* Assembly with no call frame information. Its one word leaves the stack unaligned. */
void trap(void);
__asm(".text; .thumb_func; .type trap, %function\n"
      "trap: push {lr}; svc 0; pop {pc}");

__attribute__((noipa)) void work(int token)
{
    trap();
    process_sp = token;
}

void thread_exit(void)
{
    finished();
}

void thread_entry(void)
{
    work(22);
}

int main(void)
{
    SVC_PRIORITY = 0x80;
    work(11);
    __asm volatile("msr psp, %0; msr control, %1; isb; mov lr, %2; bx %3"
                   :
                   : "r"(thread_stack + 32), "r"(2), "r"(thread_exit), "r"(thread_entry)
                   : "lr");
    return 0;
}
