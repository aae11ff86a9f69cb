/* From reset to the application. An application may start in any of three places: functions given
 * to INIT_*_EXPORT, rt_application_init, and main. */
#include "internal.h"

/* The linker script puts these around the INIT_*_EXPORT table. */
extern const init_fn_t __rt_init_start[], __rt_init_board_end[], __rt_init_end[];

/* RT_NULL if the application has none. */
RT_WEAK int main(void);

/* Runs before the scheduler, so it may start threads but not wait. */
RT_WEAK int rt_application_init(void)
{
    return 0;
}

/* Runs each function only once, whoever asks: older applications call these two themselves. */
static const init_fn_t *next_init = __rt_init_start;

void rt_components_board_init(void)
{
    while (next_init < __rt_init_board_end)
    {
        init_fn_t function = *next_init++;
        function();
    }
}

void rt_components_init(void)
{
    while (next_init < __rt_init_end)
    {
        init_fn_t function = *next_init++;
        function();
    }
}

static void rt_init_thread_entry(void *parameter)
{
    RT_UNUSED(parameter);
    rt_components_init();
    if (main != RT_NULL)
    {
        main();
    }
}

static void start_init_thread(void)
{
    rt_thread_t thread =
        rt_thread_create(main != RT_NULL ? "main" : "init", rt_init_thread_entry, RT_NULL,
                         RT_MAIN_THREAD_STACK_SIZE, RT_MAIN_THREAD_PRIORITY, DEFAULT_TIME_SLICE);

    RT_ASSERT(thread != RT_NULL);
    rt_thread_startup(thread);
}

int rtthread_startup(void)
{
    /* Interrupts stay off until the first thread runs. */
    rt_hw_interrupt_disable();

    rt_hw_board_init();
    rt_show_version();
    rt_thread_idle_init();
#ifdef RT_USING_TIMER_SOFT
    rt_system_timer_thread_init();
#endif
    start_init_thread();
    rt_application_init();
    rt_system_scheduler_start();
    return 0;
}
