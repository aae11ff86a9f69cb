/* The thread that runs when no other can. It also frees the threads that have ended. */
#include "internal.h"

static struct rt_thread idle;
ALIGN(8) static rt_uint8_t idle_stack[IDLE_THREAD_STACK_SIZE];
static void (*idle_hooks[RT_IDLE_HOOK_LIST_SIZE])(void);
static rt_list_t rt_thread_defunct = RT_LIST_OBJECT_INIT(rt_thread_defunct);

void rt_thread_defunct_enqueue(rt_thread_t thread)
{
    rt_list_insert_before(&rt_thread_defunct, &thread->tlist);
}

static void free_defunct_threads(void)
{
    while (!rt_list_isempty(&rt_thread_defunct))
    {
        rt_base_t level = rt_hw_interrupt_disable();
        rt_thread_t thread = rt_list_first_entry(&rt_thread_defunct, struct rt_thread, tlist);
        rt_list_remove(&thread->tlist);
        rt_hw_interrupt_enable(level);

        if (thread->cleanup != RT_NULL)
        {
            thread->cleanup(thread);
        }
        void *stack = thread->stack_addr;
        rt_object_delete((rt_object_t)thread);
        rt_free(stack);
    }
}

/* Tells whether there were any. */
static rt_bool_t run_hooks(void)
{
    rt_bool_t ran = RT_FALSE;

    for (rt_size_t index = 0; index < ARRAY_LENGTH(idle_hooks); index++)
    {
        void (*hook)(void) = idle_hooks[index];
        if (hook != RT_NULL)
        {
            hook();
            ran = RT_TRUE;
        }
    }
    return ran;
}

static void rt_thread_idle_entry(void *parameter)
{
    RT_UNUSED(parameter);
    for (;;)
    {
        free_defunct_threads();
        /* Hooks often measure idle time by counting their calls, so they keep the core awake. */
        if (!run_hooks())
        {
            rt_hw_wait_for_interrupt();
        }
    }
}

static rt_bool_t replace_hook(void (*old_hook)(void), void (*new_hook)(void))
{
    rt_bool_t replaced = RT_FALSE;
    rt_base_t level = rt_hw_interrupt_disable();

    for (rt_size_t index = 0; index < ARRAY_LENGTH(idle_hooks) && !replaced; index++)
    {
        if (idle_hooks[index] == old_hook)
        {
            idle_hooks[index] = new_hook;
            replaced = RT_TRUE;
        }
    }
    rt_hw_interrupt_enable(level);
    return replaced;
}

rt_err_t rt_thread_idle_sethook(void (*hook)(void))
{
    return replace_hook(RT_NULL, hook) ? RT_EOK : -RT_EFULL;
}

rt_err_t rt_thread_idle_delhook(void (*hook)(void))
{
    return replace_hook(hook, RT_NULL) ? RT_EOK : -RT_ENOSYS;
}

rt_thread_t rt_thread_idle_gethandler(void)
{
    return &idle;
}

void rt_thread_idle_init(void)
{
    rt_thread_init(&idle, "tidle", rt_thread_idle_entry, RT_NULL, idle_stack, sizeof(idle_stack),
                   RT_THREAD_PRIORITY_MAX - 1, DEFAULT_TIME_SLICE);
    rt_thread_startup(&idle);
}
