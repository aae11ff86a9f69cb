/* Software timers. The running ones wait in lists, the next to fall due first. */
#include "internal.h"

static rt_list_t rt_timer_list = RT_LIST_OBJECT_INIT(rt_timer_list);
static rt_list_t rt_soft_timer_list = RT_LIST_OBJECT_INIT(rt_soft_timer_list);
static struct rt_thread timer_thread;

/* The difference is signed, so this holds when the tick count wraps. */
static rt_bool_t is_later(rt_tick_t tick, rt_tick_t other)
{
    return (rt_int32_t)(tick - other) > 0;
}

static rt_list_t *list_for(rt_timer_t timer)
{
#ifdef RT_USING_TIMER_SOFT
    if (timer->parent.flag & RT_TIMER_FLAG_SOFT_TIMER)
    {
        return &rt_soft_timer_list;
    }
#endif
    RT_UNUSED(timer);
    return &rt_timer_list;
}

static void set_up_timer(rt_timer_t timer, void (*timeout)(void *parameter), void *parameter,
                         rt_tick_t time, rt_uint8_t flag)
{
    timer->parent.flag = flag & ~RT_TIMER_FLAG_ACTIVATED;
    rt_list_init(timer->row);
    timer->timeout_func = timeout;
    timer->parameter = parameter;
    timer->init_tick = time;
    timer->timeout_tick = 0;
}

void rt_timer_init(rt_timer_t timer, const char *name, void (*timeout)(void *parameter),
                   void *parameter, rt_tick_t time, rt_uint8_t flag)
{
    rt_object_init(&timer->parent, RT_Object_Class_Timer, name);
    set_up_timer(timer, timeout, parameter, time, flag);
}

rt_err_t rt_timer_detach(rt_timer_t timer)
{
    rt_timer_stop(timer);
    rt_object_detach(&timer->parent);
    return RT_EOK;
}

rt_timer_t rt_timer_create(const char *name, void (*timeout)(void *parameter), void *parameter,
                           rt_tick_t time, rt_uint8_t flag)
{
    rt_timer_t timer = (rt_timer_t)rt_object_allocate(RT_Object_Class_Timer, name);

    if (timer != RT_NULL)
    {
        set_up_timer(timer, timeout, parameter, time, flag);
    }
    return timer;
}

rt_err_t rt_timer_delete(rt_timer_t timer)
{
    rt_timer_stop(timer);
    rt_object_delete(&timer->parent);
    return RT_EOK;
}

rt_err_t rt_timer_start(rt_timer_t timer)
{
    ASSERT_CLASS(timer, Timer);
    RT_ASSERT(timer->init_tick <= RT_TICK_MAX / 2);

    rt_timer_t other;
    rt_base_t level = rt_hw_interrupt_disable();
    rt_list_t *list = list_for(timer);

    rt_list_remove(timer->row);
    /* With no time at all, a periodic timer would fall due again and again within one tick. */
    timer->timeout_tick = rt_tick_get() + (timer->init_tick > 0 ? timer->init_tick : 1);
    rt_list_for_each_entry (other, list, row[0])
    {
        if (is_later(other->timeout_tick, timer->timeout_tick))
        {
            break;
        }
    }
    rt_list_insert_before(other->row, timer->row);
    timer->parent.flag |= RT_TIMER_FLAG_ACTIVATED;
    rt_hw_interrupt_enable(level);
    return RT_EOK;
}

rt_err_t rt_timer_stop(rt_timer_t timer)
{
    ASSERT_CLASS(timer, Timer);

    rt_base_t level = rt_hw_interrupt_disable();
    rt_err_t result = timer->parent.flag & RT_TIMER_FLAG_ACTIVATED ? RT_EOK : -RT_ERROR;

    rt_list_remove(timer->row);
    timer->parent.flag &= ~RT_TIMER_FLAG_ACTIVATED;
    rt_hw_interrupt_enable(level);
    return result;
}

rt_err_t rt_timer_control(rt_timer_t timer, int cmd, void *arg)
{
    rt_base_t level = rt_hw_interrupt_disable();

    switch (cmd)
    {
    case RT_TIMER_CTRL_SET_TIME:
        timer->init_tick = *(rt_tick_t *)arg;
        break;
    case RT_TIMER_CTRL_GET_TIME:
        *(rt_tick_t *)arg = timer->init_tick;
        break;
    case RT_TIMER_CTRL_SET_ONESHOT:
        timer->parent.flag &= ~RT_TIMER_FLAG_PERIODIC;
        break;
    case RT_TIMER_CTRL_SET_PERIODIC:
        timer->parent.flag |= RT_TIMER_FLAG_PERIODIC;
        break;
    case RT_TIMER_CTRL_GET_STATE:
        *(rt_uint32_t *)arg = timer->parent.flag & RT_TIMER_FLAG_ACTIVATED;
        break;
    }
    rt_hw_interrupt_enable(level);
    return RT_EOK;
}

static rt_timer_t first_due(rt_list_t *list)
{
    rt_timer_t timer = rt_list_first_entry(list, struct rt_timer, row);

    return rt_list_isempty(list) || is_later(timer->timeout_tick, rt_tick_get()) ? RT_NULL : timer;
}

static void run_due_timers(rt_list_t *list)
{
    rt_timer_t timer;
    rt_base_t level = rt_hw_interrupt_disable();

    while ((timer = first_due(list)) != RT_NULL)
    {
        /* The timer waits here during its callback, which may stop, restart or delete it. Each
         * of those takes it out, and then it is not ours to touch. */
        rt_list_t calling = RT_LIST_OBJECT_INIT(calling);
        rt_list_remove(timer->row);
        rt_list_insert_after(&calling, timer->row);
        if (!(timer->parent.flag & RT_TIMER_FLAG_PERIODIC))
        {
            timer->parent.flag &= ~RT_TIMER_FLAG_ACTIVATED;
        }

        rt_hw_interrupt_enable(level);
        timer->timeout_func(timer->parameter);
        level = rt_hw_interrupt_disable();

        if (rt_list_isempty(&calling))
        {
            continue;
        }
        if (timer->parent.flag & RT_TIMER_FLAG_PERIODIC)
        {
            rt_timer_start(timer);
        }
        else
        {
            rt_timer_stop(timer);
        }
    }
    rt_hw_interrupt_enable(level);
}

static rt_list_t timer_thread_waiting = RT_LIST_OBJECT_INIT(timer_thread_waiting);

void rt_timer_check(void)
{
    run_due_timers(&rt_timer_list);

    rt_base_t level = rt_hw_interrupt_disable();
    if (first_due(&rt_soft_timer_list) != RT_NULL && rt_wake_first(&timer_thread_waiting))
    {
        rt_schedule();
    }
    rt_hw_interrupt_enable(level);
}

static void rt_thread_timer_entry(void *parameter)
{
    RT_UNUSED(parameter);
    for (;;)
    {
        rt_int32_t timeout = RT_WAITING_FOREVER;
        rt_base_t level = rt_hw_interrupt_disable();
        rt_wait(&timer_thread_waiting, RT_IPC_FLAG_FIFO, &timeout, level);
        rt_hw_interrupt_enable(level);

        run_due_timers(&rt_soft_timer_list);
    }
}

void rt_system_timer_thread_init(void)
{
    ALIGN(8) static rt_uint8_t stack[RT_TIMER_THREAD_STACK_SIZE];

    rt_thread_init(&timer_thread, "timer", rt_thread_timer_entry, RT_NULL, stack, sizeof(stack),
                   RT_TIMER_THREAD_PRIO, DEFAULT_TIME_SLICE);
    rt_thread_startup(&timer_thread);
}
