/* The life of a thread: INIT, then READY, RUNNING and SUSPEND in turns, and at last CLOSE. */
#include "internal.h"

extern struct rt_thread *rt_current_thread;

static void rt_thread_timeout(void *parameter)
{
    rt_thread_t thread = parameter;
    rt_base_t level = rt_hw_interrupt_disable();

    /* A more urgent handler may have woken it since the timer fell due. */
    if (thread->stat == RT_THREAD_SUSPEND)
    {
        rt_wake(thread, -RT_ETIMEOUT);
    }
    rt_hw_interrupt_enable(level);
    rt_schedule();
}

static void set_up_thread(rt_thread_t thread, void (*entry)(void *parameter), void *parameter,
                          void *stack_start, rt_uint32_t stack_size, rt_uint8_t priority,
                          rt_uint32_t tick)
{
    RT_ASSERT(priority + 1 <= RT_THREAD_PRIORITY_MAX);

    rt_list_init(&thread->tlist);
    thread->entry = entry;
    thread->parameter = parameter;
    thread->stack_addr = stack_start;
    thread->stack_size = stack_size;
    rt_memset(stack_start, STACK_FILL, stack_size);
    thread->sp =
        rt_hw_stack_init(entry, parameter, (rt_uint8_t *)stack_start + stack_size, rt_thread_exit);

    thread->error = RT_EOK;
    thread->stat = RT_THREAD_INIT;
    thread->current_priority = priority;
    thread->init_priority = priority;
    rt_list_init(&thread->held_mutexes);
    thread->awaited_mutex = RT_NULL;
    thread->init_tick = tick;
    thread->remaining_tick = tick;
    thread->cleanup = RT_NULL;
    thread->user_data = 0;
    rt_timer_init(&thread->thread_timer, thread->name, rt_thread_timeout, thread, 0,
                  RT_TIMER_FLAG_ONE_SHOT);
}

rt_err_t rt_thread_init(rt_thread_t thread, const char *name, void (*entry)(void *parameter),
                        void *parameter, void *stack_start, rt_uint32_t stack_size,
                        rt_uint8_t priority, rt_uint32_t tick)
{
    RT_ASSERT(stack_start != RT_NULL);
    rt_object_init((rt_object_t)thread, RT_Object_Class_Thread, name);
    set_up_thread(thread, entry, parameter, stack_start, stack_size, priority, tick);
    return RT_EOK;
}

rt_thread_t rt_thread_create(const char *name, void (*entry)(void *parameter), void *parameter,
                             rt_uint32_t stack_size, rt_uint8_t priority, rt_uint32_t tick)
{
    rt_thread_t thread = (rt_thread_t)rt_object_allocate(RT_Object_Class_Thread, name);
    if (thread == RT_NULL)
    {
        return RT_NULL;
    }
    void *stack_start = rt_malloc(stack_size);
    if (stack_start == RT_NULL)
    {
        rt_object_delete((rt_object_t)thread);
        return RT_NULL;
    }
    set_up_thread(thread, entry, parameter, stack_start, stack_size, priority, tick);
    return thread;
}

rt_err_t rt_thread_startup(rt_thread_t thread)
{
    RT_ASSERT(thread != RT_NULL && thread->stat == RT_THREAD_INIT);

    rt_base_t level = rt_hw_interrupt_disable();
    rt_schedule_insert_thread(thread);
    rt_hw_interrupt_enable(level);
    rt_schedule();
    return RT_EOK;
}

static rt_err_t close_thread(rt_thread_t thread)
{
    RT_ASSERT(thread != RT_NULL);
    if (thread->stat == RT_THREAD_CLOSE)
    {
        return RT_EOK;
    }
    if (thread->cleanup != RT_NULL && rt_object_is_systemobject((rt_object_t)thread))
    {
        thread->cleanup(thread);
    }

    rt_base_t level = rt_hw_interrupt_disable();
    rt_list_remove(&thread->tlist);
    thread->stat = RT_THREAD_CLOSE;
    rt_mutex_stop_waiting(thread);
    rt_mutex_release_all(thread);
    rt_timer_detach(&thread->thread_timer);
    if (rt_object_is_systemobject((rt_object_t)thread))
    {
        rt_object_detach((rt_object_t)thread);
    }
    else
    {
        /* A thread cannot free the stack that it stands on, so the idle thread does. */
        rt_thread_defunct_enqueue(thread);
    }
    rt_schedule();
    rt_hw_interrupt_enable(level);
    return RT_EOK;
}

rt_err_t rt_thread_detach(rt_thread_t thread)
{
    return close_thread(thread);
}

rt_err_t rt_thread_delete(rt_thread_t thread)
{
    return close_thread(thread);
}

/* A thread's entry function returns to here. */
void rt_thread_exit(void)
{
    close_thread(rt_current_thread);
    RT_ASSERT(!"a thread ended with interrupts off or the scheduler locked");
}

rt_thread_t rt_thread_self(void)
{
    return rt_current_thread;
}

rt_thread_t rt_thread_find(const char *name)
{
    return (rt_thread_t)rt_object_find(name, RT_Object_Class_Thread);
}

static rt_bool_t is_in_ready_list(rt_thread_t thread)
{
    return thread->stat == RT_THREAD_READY || thread->stat == RT_THREAD_RUNNING;
}

rt_err_t rt_thread_yield(void)
{
    rt_base_t level = rt_hw_interrupt_disable();
    if (is_in_ready_list(rt_current_thread))
    {
        rt_current_thread->remaining_tick = rt_current_thread->init_tick;
        rt_schedule_insert_thread(rt_current_thread);
    }
    rt_hw_interrupt_enable(level);
    rt_schedule();
    return RT_EOK;
}

rt_err_t rt_thread_suspend(rt_thread_t thread)
{
    rt_err_t result = -RT_ERROR;
    rt_base_t level = rt_hw_interrupt_disable();

    if (is_in_ready_list(thread))
    {
        rt_list_remove(&thread->tlist);
        thread->stat = RT_THREAD_SUSPEND;
        result = RT_EOK;
    }
    rt_hw_interrupt_enable(level);
    return result;
}

rt_err_t rt_thread_resume(rt_thread_t thread)
{
    rt_err_t result = -RT_ERROR;
    rt_base_t level = rt_hw_interrupt_disable();

    if (thread->stat == RT_THREAD_SUSPEND)
    {
        rt_timer_stop(&thread->thread_timer);
        rt_schedule_insert_thread(thread);
        rt_mutex_stop_waiting(thread);
        result = RT_EOK;
    }
    rt_hw_interrupt_enable(level);
    return result;
}

rt_err_t rt_thread_sleep(rt_tick_t tick)
{
    /* A delay of 0 lasts until the next tick. */
    rt_int32_t timeout = tick > 0 ? tick : 1;

    rt_base_t level = rt_hw_interrupt_disable();
    rt_wait(RT_NULL, RT_IPC_FLAG_FIFO, &timeout, level);
    rt_hw_interrupt_enable(level);
    return RT_EOK;
}

rt_err_t rt_thread_delay(rt_tick_t tick)
{
    return rt_thread_sleep(tick);
}

rt_err_t rt_thread_mdelay(rt_int32_t ms)
{
    return rt_thread_sleep(rt_tick_from_millisecond(ms));
}

/* Sleeps until `period` ticks after *tick, and leaves the time of waking in *tick. */
rt_err_t rt_thread_delay_until(rt_tick_t *tick, rt_tick_t period)
{
    rt_tick_t elapsed = rt_tick_get() - *tick;

    if (elapsed < period)
    {
        rt_thread_sleep(period - elapsed);
    }
    *tick += elapsed < period ? period : elapsed;
    return RT_EOK;
}

void rt_thread_set_priority(rt_thread_t thread, rt_uint8_t priority)
{
    thread->current_priority = priority;
    if (is_in_ready_list(thread))
    {
        rt_schedule_insert_thread(thread);
    }
}

static rt_err_t change_priority(rt_thread_t thread, rt_uint8_t priority)
{
    RT_ASSERT(priority + 1 <= RT_THREAD_PRIORITY_MAX);

    rt_base_t level = rt_hw_interrupt_disable();
    thread->init_priority = priority;
    rt_mutex_update_priority(thread);
    rt_hw_interrupt_enable(level);
    return RT_EOK;
}

rt_err_t rt_thread_control(rt_thread_t thread, int cmd, void *arg)
{
    switch (cmd)
    {
    case RT_THREAD_CTRL_STARTUP:
        return rt_thread_startup(thread);
    case RT_THREAD_CTRL_CLOSE:
        return close_thread(thread);
    case RT_THREAD_CTRL_CHANGE_PRIORITY:
        return change_priority(thread, *(rt_uint8_t *)arg);
    default:
        return -RT_EINVAL;
    }
}
