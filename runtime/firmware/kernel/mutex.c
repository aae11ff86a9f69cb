/* Recursive mutexes with priority inheritance: an owner runs at the priority of the most urgent
 * thread that it keeps waiting. */
#include "internal.h"

static rt_uint8_t deserved_priority(rt_thread_t thread)
{
    rt_uint8_t priority = thread->init_priority;
    rt_mutex_t mutex;
    rt_thread_t waiter;

    rt_list_for_each_entry (mutex, &thread->held_mutexes, taken_list)
    {
        rt_list_for_each_entry (waiter, &mutex->parent.suspend_thread, tlist)
        {
            priority = MIN(priority, waiter->current_priority);
        }
    }
    return priority;
}

/* If the thread itself waits for a mutex, the change passes on to that one's owner. */
void rt_mutex_update_priority(rt_thread_t thread)
{
    while (thread != RT_NULL && thread->current_priority != deserved_priority(thread))
    {
        rt_thread_set_priority(thread, deserved_priority(thread));
        thread = thread->awaited_mutex != RT_NULL ? thread->awaited_mutex->owner : RT_NULL;
    }
}

/* Takes back the priority that a thread lent, once it has left a mutex's waiters. */
void rt_mutex_stop_waiting(rt_thread_t thread)
{
    rt_mutex_t mutex = thread->awaited_mutex;

    if (mutex != RT_NULL)
    {
        thread->awaited_mutex = RT_NULL;
        rt_mutex_update_priority(mutex->owner);
    }
}

/* RT_NULL makes the mutex free. */
static void set_owner(rt_mutex_t mutex, rt_thread_t thread)
{
    rt_thread_t former = mutex->owner;

    rt_list_remove(&mutex->taken_list);
    mutex->owner = thread;
    mutex->value = thread == RT_NULL;
    mutex->hold = thread != RT_NULL;
    if (thread != RT_NULL)
    {
        rt_list_insert_after(&thread->held_mutexes, &mutex->taken_list);
    }
    rt_mutex_update_priority(former);
    rt_mutex_update_priority(thread);
}

static void hand_over(rt_mutex_t mutex)
{
    set_owner(mutex, rt_wake_first(&mutex->parent.suspend_thread));
}

void rt_mutex_release_all(rt_thread_t thread)
{
    while (!rt_list_isempty(&thread->held_mutexes))
    {
        hand_over(rt_list_first_entry(&thread->held_mutexes, struct rt_mutex, taken_list));
    }
}

static void set_up_mutex(rt_mutex_t mutex, rt_uint8_t flag)
{
    rt_ipc_init(&mutex->parent, flag);
    rt_list_init(&mutex->taken_list);
    mutex->owner = RT_NULL;
    mutex->value = 1;
    mutex->hold = 0;
}

static void tear_down_mutex(rt_mutex_t mutex)
{
    rt_base_t level = rt_hw_interrupt_disable();
    rt_ipc_abort(&mutex->parent.suspend_thread);
    set_owner(mutex, RT_NULL);
    rt_hw_interrupt_enable(level);
}

rt_err_t rt_mutex_init(rt_mutex_t mutex, const char *name, rt_uint8_t flag)
{
    rt_object_init(&mutex->parent.parent, RT_Object_Class_Mutex, name);
    set_up_mutex(mutex, flag);
    return RT_EOK;
}

rt_err_t rt_mutex_detach(rt_mutex_t mutex)
{
    tear_down_mutex(mutex);
    rt_object_detach(&mutex->parent.parent);
    rt_schedule();
    return RT_EOK;
}

rt_mutex_t rt_mutex_create(const char *name, rt_uint8_t flag)
{
    rt_mutex_t mutex = (rt_mutex_t)rt_object_allocate(RT_Object_Class_Mutex, name);

    if (mutex != RT_NULL)
    {
        set_up_mutex(mutex, flag);
    }
    return mutex;
}

rt_err_t rt_mutex_delete(rt_mutex_t mutex)
{
    tear_down_mutex(mutex);
    rt_object_delete(&mutex->parent.parent);
    rt_schedule();
    return RT_EOK;
}

rt_err_t rt_mutex_take(rt_mutex_t mutex, rt_int32_t timeout)
{
    ASSERT_CLASS(mutex, Mutex);
    RT_ASSERT(!rt_hw_in_handler());

    rt_thread_t thread = rt_thread_self();
    rt_err_t result = RT_EOK;
    rt_base_t level = rt_hw_interrupt_disable();

    if (mutex->owner == thread)
    {
        /* Before the scheduler starts, both are RT_NULL, and there is no one to keep out. */
        RT_ASSERT(mutex->hold < RT_UINT8_MAX);
        mutex->hold++;
    }
    else if (mutex->owner == RT_NULL)
    {
        set_owner(mutex, thread);
    }
    else
    {
        thread->awaited_mutex = timeout != RT_WAITING_NO ? mutex : RT_NULL;
        result = rt_wait(&mutex->parent.suspend_thread, mutex->parent.parent.flag, &timeout, level);
    }
    rt_hw_interrupt_enable(level);
    return result;
}

rt_err_t rt_mutex_trytake(rt_mutex_t mutex)
{
    return rt_mutex_take(mutex, RT_WAITING_NO);
}

rt_err_t rt_mutex_release(rt_mutex_t mutex)
{
    ASSERT_CLASS(mutex, Mutex);
    RT_ASSERT(!rt_hw_in_handler());

    if (mutex->owner != rt_thread_self() || mutex->hold == 0)
    {
        rt_set_errno(-RT_ERROR);
        return -RT_ERROR;
    }
    rt_base_t level = rt_hw_interrupt_disable();
    if (--mutex->hold == 0)
    {
        hand_over(mutex);
        rt_schedule();
    }
    rt_hw_interrupt_enable(level);
    return RT_EOK;
}
