#include "check.h"

#define HIGH (MAIN_PRIORITY - 3)
#define MIDDLE (MAIN_PRIORITY - 2)
#define LOW (MAIN_PRIORITY - 1)

static rt_sem_t sem;
static rt_mutex_t mutex, second_mutex;
static rt_event_t event;
static rt_mailbox_t mailbox;
static rt_mq_t queue;
static rt_mp_t pool;
static struct rt_completion completion;

#define TAKES_TICKS(ticks, statement)                                                              \
    do                                                                                             \
    {                                                                                              \
        rt_tick_t start = rt_tick_get();                                                           \
        statement;                                                                                 \
        EQUAL(rt_tick_get() - start, ticks);                                                       \
    } while (0)

/* Tells its letter if it gets the semaphore, and ! if the wait fails with -RT_ERROR. */
static void take_sem(void *letter)
{
    rt_err_t result = rt_sem_take(sem, RT_WAITING_FOREVER);

    tell(result == RT_EOK ? (long)letter : result == -RT_ERROR ? '!' : '?');
}

CASE("a semaphore counts, and times out when it is empty")
{
    static struct rt_semaphore counter;

    rt_sem_init(&counter, "counter", 2, RT_IPC_FLAG_FIFO);
    EQUAL(rt_sem_take(&counter, 0), RT_EOK);
    EQUAL(rt_sem_trytake(&counter), RT_EOK);
    EQUAL(rt_sem_trytake(&counter), -RT_ETIMEOUT);
    TAKES_TICKS(5, EQUAL(rt_sem_take(&counter, 5), -RT_ETIMEOUT));
    rt_sem_release(&counter);
    EQUAL(counter.value, 1);
    CHECK(rt_object_is_systemobject(&counter.parent.parent));
    EQUAL(rt_sem_detach(&counter), RT_EOK);
}

static void release_three_waiters(rt_uint8_t order)
{
    sem = rt_sem_create("order", 0, order);
    spawn(take_sem, 'l', LOW);
    spawn(take_sem, 'h', HIGH);
    spawn(take_sem, 'm', MIDDLE);
    for (int count = 0; count < 3; count++)
    {
        rt_sem_release(sem);
    }
    EQUAL(sem->value, 0);
    rt_sem_delete(sem);
}

CASE("FIFO waiters wake in the order that they came")
{
    release_three_waiters(RT_IPC_FLAG_FIFO);
    SAME(story, "lhm");
}

CASE("PRIO waiters wake in the order of priority")
{
    release_three_waiters(RT_IPC_FLAG_PRIO);
    SAME(story, "hml");
}

CASE("resetting or deleting a semaphore fails its waiters")
{
    sem = rt_sem_create("doomed", 0, RT_IPC_FLAG_FIFO);
    spawn(take_sem, 'a', LOW);
    rt_sem_control(sem, RT_IPC_CMD_RESET, RT_NULL);
    spawn(take_sem, 'b', LOW);
    rt_sem_delete(sem);
    rt_thread_delay(1);
    SAME(story, "!!");
}

static void take_mutex(void *letter)
{
    rt_mutex_take(mutex, RT_WAITING_FOREVER);
    tell((long)letter);
    rt_mutex_release(mutex);
}

static void misuse_mutex(void *parameter)
{
    EQUAL(rt_mutex_take(mutex, 0), -RT_ETIMEOUT);
    EQUAL(rt_mutex_release(mutex), -RT_ERROR);
    tell('m');
}

CASE("a mutex is recursive, and only its owner can release it")
{
    mutex = rt_mutex_create("lock", RT_IPC_FLAG_PRIO);
    rt_mutex_take(mutex, 0);
    EQUAL(rt_mutex_take(mutex, 0), RT_EOK);
    spawn(misuse_mutex, 0, LOW);
    spawn(take_mutex, 'w', LOW);
    rt_mutex_release(mutex);
    tell('1');
    rt_mutex_release(mutex);
    SAME(story, "m1w");
    rt_mutex_delete(mutex);
}

static void just_tell(void *letter)
{
    tell((long)letter);
}

CASE("an owner inherits its waiter's priority, which keeps a middle thread out")
{
    mutex = rt_mutex_create("lock", RT_IPC_FLAG_PRIO);
    rt_mutex_take(mutex, 0);
    spawn(take_mutex, 'h', HIGH);
    EQUAL(rt_thread_self()->current_priority, HIGH);
    spawn(just_tell, 'm', MIDDLE);
    tell('o');
    rt_mutex_release(mutex);
    EQUAL(rt_thread_self()->current_priority, MAIN_PRIORITY);
    SAME(story, "ohm");
    rt_mutex_delete(mutex);
}

static void take_both_mutexes(void *parameter)
{
    rt_mutex_take(mutex, RT_WAITING_FOREVER);
    rt_mutex_take(second_mutex, RT_WAITING_FOREVER);
    rt_mutex_release(second_mutex);
    rt_mutex_release(mutex);
}

CASE("inheritance passes along a chain of mutexes")
{
    mutex = rt_mutex_create("outer", RT_IPC_FLAG_PRIO);
    second_mutex = rt_mutex_create("inner", RT_IPC_FLAG_PRIO);
    rt_mutex_take(second_mutex, 0);
    spawn(take_both_mutexes, 0, LOW);
    spawn(take_mutex, 'h', HIGH);
    EQUAL(rt_thread_self()->current_priority, HIGH);
    rt_mutex_release(second_mutex);
    SAME(story, "h");
    rt_mutex_delete(mutex);
    rt_mutex_delete(second_mutex);
}

static void give_up_on_mutex(void *parameter)
{
    EQUAL(rt_mutex_take(mutex, 2), -RT_ETIMEOUT);
}

CASE("a waiter that times out takes its priority back")
{
    mutex = rt_mutex_create("lock", RT_IPC_FLAG_PRIO);
    rt_mutex_take(mutex, 0);
    spawn(give_up_on_mutex, 0, HIGH);
    rt_thread_delay(4);
    EQUAL(rt_thread_self()->current_priority, MAIN_PRIORITY);
    rt_mutex_release(mutex);
    rt_mutex_delete(mutex);
}

static void await_bits(void *option)
{
    rt_uint32_t bits = 0;

    rt_event_recv(event, 0x3, (long)option, RT_WAITING_FOREVER, &bits);
    tell('0' + bits);
}

CASE("an event wakes OR at any bit and AND at all, and CLEAR takes the bits")
{
    rt_uint32_t bits = 0;

    event = rt_event_create("event", RT_IPC_FLAG_FIFO);
    spawn(await_bits, RT_EVENT_FLAG_OR, LOW);
    spawn(await_bits, RT_EVENT_FLAG_AND | RT_EVENT_FLAG_CLEAR, LOW);
    rt_event_send(event, 0x6);
    rt_event_send(event, 0x1);
    SAME(story, "23");
    EQUAL(event->set, 0x4);
    EQUAL(rt_event_recv(event, 0x5, RT_EVENT_FLAG_AND, 0, &bits), -RT_ETIMEOUT);
    TAKES_TICKS(3, EQUAL(rt_event_recv(event, 0x1, RT_EVENT_FLAG_OR, 3, &bits), -RT_ETIMEOUT));
    EQUAL(rt_event_recv(event, 0x5, RT_EVENT_FLAG_OR, 0, &bits), RT_EOK);
    EQUAL(bits, 0x4);
    EQUAL(rt_event_send(event, 0), -RT_ERROR);
    rt_event_delete(event);
}

static void drain_mailbox(void)
{
    rt_ubase_t mail;

    while (rt_mb_recv(mailbox, &mail, 0) == RT_EOK)
    {
        tell(mail);
    }
}

CASE("a mailbox keeps order, puts urgent mail first, and can be full or empty")
{
    rt_ubase_t mail;

    mailbox = rt_mb_create("mail", 3, RT_IPC_FLAG_FIFO);
    rt_mb_send(mailbox, 'a');
    rt_mb_send(mailbox, 'b');
    rt_mb_urgent(mailbox, 'u');
    EQUAL(rt_mb_send(mailbox, 'x'), -RT_EFULL);
    TAKES_TICKS(2, EQUAL(rt_mb_send_wait(mailbox, 'x', 2), -RT_ETIMEOUT));
    drain_mailbox();
    SAME(story, "uab");
    TAKES_TICKS(2, EQUAL(rt_mb_recv(mailbox, &mail, 2), -RT_ETIMEOUT));
    rt_mb_delete(mailbox);
}

static void send_three_mails(void *parameter)
{
    for (char letter = 'a'; letter <= 'c'; letter++)
    {
        rt_mb_send_wait(mailbox, letter, RT_WAITING_FOREVER);
    }
}

CASE("a sender waits for room in a mailbox")
{
    static struct rt_mailbox single;
    static rt_ubase_t room[1];

    mailbox = &single;
    rt_mb_init(mailbox, "single", room, 1, RT_IPC_FLAG_FIFO);
    spawn(send_three_mails, 0, LOW);
    drain_mailbox();
    SAME(story, "abc");
    rt_mb_detach(mailbox);
}

CASE("a queue copies messages, and rt_mq_urgent jumps it")
{
    char text[8] = "one";

    queue = rt_mq_create("queue", sizeof(text), 3, RT_IPC_FLAG_FIFO);
    rt_mq_send(queue, text, 4);
    rt_mq_send(queue, rt_strncpy(text, "two", 8), 4);
    rt_mq_urgent(queue, "urgent", 7);
    EQUAL(rt_mq_send(queue, "x", 2), -RT_EFULL);
    EQUAL(rt_mq_urgent(queue, "x", 2), -RT_EFULL);
    EQUAL(rt_mq_recv(queue, text, sizeof(text), 0), RT_EOK);
    SAME(text, "urgent");
    rt_mq_recv(queue, text, sizeof(text), 0);
    SAME(text, "one");
    rt_mq_recv(queue, text, sizeof(text), 0);
    SAME(text, "two");
    EQUAL(rt_mq_send(queue, "much too long", 14), -RT_ERROR);
    TAKES_TICKS(2, EQUAL(rt_mq_recv(queue, text, sizeof(text), 2), -RT_ETIMEOUT));
    rt_mq_delete(queue);
}

static void receive_until_failure(void *parameter)
{
    char letter;

    while (rt_mq_recv(queue, &letter, 1, RT_WAITING_FOREVER) == RT_EOK)
    {
        tell(letter);
    }
    tell('!');
}

CASE("a static queue spends a word on each message, and wakes its receiver")
{
    static struct rt_messagequeue fixed;
    static rt_uint32_t room[8];

    queue = &fixed;
    rt_mq_init(queue, "fixed", room, 1, sizeof(room), RT_IPC_FLAG_FIFO);
    EQUAL(queue->max_msgs, 4);
    rt_mq_send(queue, "x", 1);
    rt_mq_control(queue, RT_IPC_CMD_RESET, RT_NULL);
    spawn(receive_until_failure, 0, LOW);
    rt_mq_send(queue, "a", 1);
    rt_mq_urgent(queue, "b", 1);
    rt_mq_detach(queue);
    rt_thread_delay(1);
    SAME(story, "ab!");
}

static void await_block(void *expected)
{
    CHECK(rt_mp_alloc(pool, RT_WAITING_FOREVER) == expected);
    tell('w');
}

CASE("a memory pool runs out, and a freed block goes to its waiter")
{
    pool = rt_mp_create("pool", 2, 10);
    char *first = rt_mp_alloc(pool, 0);
    char *second = rt_mp_alloc(pool, 0);
    EQUAL(second - first, 16);
    CHECK(rt_mp_alloc(pool, 0) == RT_NULL);
    spawn(await_block, (rt_ubase_t)first, LOW);
    rt_mp_free(first);
    SAME(story, "w");
    rt_mp_delete(pool);
}

static void complete_later(void *parameter)
{
    rt_thread_delay(3);
    rt_completion_done(&completion);
}

CASE("a completion is used up by one wait, before or after it is done")
{
    rt_completion_init(&completion);
    rt_completion_done(&completion);
    rt_completion_done(&completion);
    EQUAL(rt_completion_wait(&completion, 0), RT_EOK);
    TAKES_TICKS(2, EQUAL(rt_completion_wait(&completion, 2), -RT_ETIMEOUT));
    spawn(complete_later, 0, LOW);
    TAKES_TICKS(3, EQUAL(rt_completion_wait(&completion, 10), RT_EOK));
    EQUAL(rt_completion_wait(&completion, 0), -RT_ETIMEOUT);
}

CASE("a ring buffer uses all its bytes, wraps, and can be forced")
{
    struct rt_ringbuffer ring;
    rt_uint8_t room[8];
    rt_uint8_t out[9] = {0};

    rt_ringbuffer_init(&ring, room, sizeof(room));
    EQUAL(rt_ringbuffer_put(&ring, (const rt_uint8_t *)"abcdef", 6), 6);
    EQUAL(rt_ringbuffer_get(&ring, out, 4), 4);
    EQUAL(rt_ringbuffer_put(&ring, (const rt_uint8_t *)"ghijklmn", 8), 6);
    EQUAL(rt_ringbuffer_data_len(&ring), 8);
    EQUAL(rt_ringbuffer_space_len(&ring), 0);
    EQUAL(rt_ringbuffer_putchar(&ring, 'x'), 0);
    EQUAL(rt_ringbuffer_putchar_force(&ring, 'y'), 1);
    EQUAL(rt_ringbuffer_get(&ring, out, 8), 8);
    SAME(out, "fghijkly");
    EQUAL(rt_ringbuffer_getchar(&ring, out), 0);
    rt_ringbuffer_put_force(&ring, (const rt_uint8_t *)"0123456789", 10);
    rt_ringbuffer_get(&ring, out, 8);
    SAME(out, "23456789");
}

CASE("a critical section holds a more urgent thread back until its outermost end")
{
    rt_thread_t urgent = prepare(just_tell, 'h', HIGH);

    rt_enter_critical();
    rt_enter_critical();
    rt_thread_startup(urgent);
    EQUAL(rt_critical_level(), 2);
    rt_exit_critical();
    tell('1');
    rt_exit_critical();
    tell('2');
    SAME(story, "1h2");
}

static void yield_twice(void *letter)
{
    tell((long)letter);
    rt_thread_yield();
    tell((long)letter);
}

CASE("threads of one priority take turns when they yield")
{
    rt_thread_t first = prepare(yield_twice, 'a', LOW);
    rt_thread_t second = prepare(yield_twice, 'b', LOW);

    rt_enter_critical();
    rt_thread_startup(first);
    rt_thread_startup(second);
    rt_exit_critical();
    CHECK(rt_strcmp(story, "abab") == 0 || rt_strcmp(story, "baba") == 0);
}

static void suspend_self(void *parameter)
{
    rt_thread_suspend(rt_thread_self());
    rt_schedule();
    tell('r');
}

CASE("a thread can suspend itself, and be resumed")
{
    rt_thread_t thread = spawn(suspend_self, 0, LOW);

    tell('s');
    EQUAL(rt_thread_resume(thread), RT_EOK);
    rt_schedule();
    SAME(story, "sr");
    EQUAL(rt_thread_resume(rt_thread_self()), -RT_ERROR);
}

CASE("a deleted thread leaves the queue that it waited in")
{
    sem = rt_sem_create("left", 0, RT_IPC_FLAG_FIFO);
    EQUAL(rt_thread_delete(spawn(take_sem, 'x', LOW)), RT_EOK);
    rt_sem_release(sem);
    EQUAL(sem->value, 1);
    SAME(story, "");
    rt_sem_delete(sem);
}

CASE("delays count ticks, and milliseconds round up")
{
    TAKES_TICKS(4, rt_thread_delay(4));
    TAKES_TICKS(RT_TICK_PER_SECOND / 10, rt_thread_mdelay(100));
    EQUAL(rt_tick_from_millisecond(1), 1);
    EQUAL(rt_tick_from_millisecond(2000), 2 * RT_TICK_PER_SECOND);
    EQUAL(rt_tick_from_millisecond(-1), RT_WAITING_FOREVER);
}

CASE("timers fire once or periodically, in the order that they fall due")
{
    rt_timer_t once = rt_timer_create("once", just_tell, (void *)'o', 5, RT_TIMER_FLAG_ONE_SHOT);
    rt_timer_t again = rt_timer_create("again", just_tell, (void *)'p', 2, RT_TIMER_FLAG_PERIODIC);

    rt_timer_start(once);
    rt_timer_start(again);
    rt_thread_delay(7);
    EQUAL(rt_timer_stop(again), RT_EOK);
    EQUAL(rt_timer_stop(once), -RT_ERROR);
    rt_thread_delay(5);
    SAME(story, "ppop");
    rt_timer_delete(once);
    rt_timer_delete(again);
}
