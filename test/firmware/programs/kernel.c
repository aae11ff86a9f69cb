#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include "check.h"

static rt_size_t heap_used(void)
{
    rt_size_t used;

    rt_memory_info(RT_NULL, &used, RT_NULL);
    return used;
}

/* newlib's snprintf is the oracle. */
#define AS_NEWLIB(...)                                                                             \
    do                                                                                             \
    {                                                                                              \
        EQUAL(rt_snprintf(ours, sizeof(ours), __VA_ARGS__),                                        \
              snprintf(theirs, sizeof(theirs), __VA_ARGS__));                                      \
        SAME(ours, theirs);                                                                        \
    } while (0)

static char ours[48], theirs[48];

CASE("numbers are formatted as the C library does, in all mixes of flags, width and precision")
{
    static const char *const flags[] = {"", "-", "0", "+", " ", "#", "-0", "+0", "#0"};
    static const char *const sizes[] = {"", "1", "7", ".0", ".4", "7.4", "12.11"};
    static const int values[] = {0, 7, -42, 0x7fffffff, -0x7fffffff - 1};
    char format[16];

    for (int flag = 0; flag < 9; flag++)
    {
        for (int size = 0; size < 7; size++)
        {
            for (const char *letter = "duxX"; *letter != '\0'; letter++)
            {
                sprintf(format, "[%%%s%s%c]", flags[flag], sizes[size], *letter);
                for (int value = 0; value < 5; value++)
                {
                    AS_NEWLIB(format, values[value]);
                }
            }
        }
    }
}

CASE("text, stars, sizes and truncation are formatted as the C library does")
{
    AS_NEWLIB("[%s][%5s][%-5s][%.2s][%5.1s]", "abc", "abc", "abc", "abc", "abc");
    AS_NEWLIB("[%*d][%*d][%.*s][%-*.*s]", 4, 1, -4, 2, 2, "abc", 4, 1, "xyz");
    AS_NEWLIB("[%c][%3c][%-3c][%%][%i][%o][%#o]", 'a', 'b', 'c', -1, 8, 8);
    AS_NEWLIB("[%ld][%lu][%hd][%hx]", -5L, 4000000000UL, 0x18000, 0x12345);
    EQUAL(rt_snprintf(ours, 4, "%d", 123456), 6);
    SAME(ours, "123");
    EQUAL(rt_snprintf(RT_NULL, 0, "%s", "four"), 4);
    rt_sprintf(ours, "%lld %llx %p %b %s", -9000000000LL, 0x123456789abULL, (void *)0x20, 5,
               RT_NULL);
    SAME(ours, "-9000000000 123456789ab 00000020 101 (NULL)");
}

CASE("the text and memory functions work as their namesakes")
{
    char text[] = "abcdef";

    SAME(rt_memmove(text + 1, text, 4), "abcdf");
    SAME(rt_memmove(text, text + 2, 3), "bcdcdf");
    CHECK(rt_memcmp("a\x80", "a\x01", 2) > 0 && rt_strcmp("ab", "abc") < 0);
    EQUAL(rt_strncmp("abc", "abd", 2), 0);
    EQUAL(rt_strcasecmp("Uart1", "uART1"), 0);
    SAME(rt_strstr("aab", "ab"), "ab");
    CHECK(rt_strstr("aab", "abb") == RT_NULL);
    EQUAL(rt_memcmp(rt_strncpy(text, "x", 4), "x\0\0\0df", 6), 0);
    EQUAL(__rt_ffs(0x50), 5);
}

CASE("the C library's malloc, floating point and maths are usable")
{
    rt_size_t before = heap_used();
    char *copy = strdup("libc");

    CHECK(heap_used() > before);
    free(copy);
    EQUAL(heap_used(), before);
    snprintf(ours, sizeof(ours), "%.3f", sqrt(atoi("2")));
    SAME(ours, "1.414");
}

CASE("the heap keeps blocks apart, and is whole again after random use")
{
    rt_uint8_t *blocks[24] = {0};
    rt_size_t sizes[24] = {0};

    srand(1);
    rt_size_t before = heap_used();
    for (int step = 0; step < 400; step++)
    {
        int slot = rand() % 24;
        rt_size_t size = rand() % 3 == 0 ? 0 : rand() % 200 + 1;
        blocks[slot] = rt_realloc(blocks[slot], size);
        EQUAL((long)blocks[slot] % 8, 0);
        for (rt_size_t index = 0; index < size && index < sizes[slot]; index++)
        {
            EQUAL(blocks[slot][index], slot);
        }
        rt_memset(blocks[slot], slot, sizes[slot] = size);
    }
    for (int slot = 0; slot < 24; slot++)
    {
        rt_free(blocks[slot]);
    }
    EQUAL(heap_used(), before);
    void *most = rt_malloc(70000);
    CHECK(most != RT_NULL);
    rt_free(most);
}

CASE("the heap refuses what it cannot give, and aligns on request")
{
    CHECK(rt_malloc(0) == RT_NULL && rt_malloc(-1) == RT_NULL && rt_malloc(200000) == RT_NULL);
    CHECK(rt_calloc(0x10000, 0x10001) == RT_NULL);
    CHECK(rt_thread_create("huge", RT_NULL, RT_NULL, 200000, 5, 5) == RT_NULL);
    CHECK(rt_thread_find("huge") == RT_NULL);
    void *aligned = rt_malloc_align(10, 256);
    EQUAL((long)aligned % 256, 0);
    rt_free_align(aligned);
}

static void just_tell(void *letter)
{
    tell((long)letter);
}

static void on_cleanup(rt_thread_t thread)
{
    tell('c');
}

CASE("a thread that returns is cleaned up, and its memory comes back")
{
    rt_size_t before = heap_used();

    spawn(just_tell, 't', MAIN_PRIORITY + 1)->cleanup = on_cleanup;
    rt_thread_delay(2);
    SAME(story, "tc");
    EQUAL(heap_used(), before);
}

CASE("a static thread can be set up again after it has ended")
{
    static struct rt_thread thread;
    ALIGN(RT_ALIGN_SIZE) static rt_uint8_t stack[512];

    for (long letter = 'a'; letter <= 'b'; letter++)
    {
        rt_thread_init(&thread, "static", just_tell, (void *)letter, stack, sizeof(stack), 5, 5);
        CHECK(rt_thread_find("static") == &thread);
        rt_thread_startup(&thread);
        EQUAL(thread.stat, RT_THREAD_CLOSE);
    }
    SAME(story, "ab");
    EQUAL(stack[0], '#');
}

static void spin(void *letter)
{
    for (;;)
    {
        if (story[0] == '\0' || story[rt_strlen(story) - 1] != (long)letter)
        {
            tell((long)letter);
        }
    }
}

CASE("busy threads of one priority share the core by time slices")
{
    rt_thread_t first = spawn(spin, 'a', MAIN_PRIORITY + 1);
    rt_thread_t second = spawn(spin, 'b', MAIN_PRIORITY + 1);

    rt_thread_delay(17);
    rt_thread_delete(first);
    rt_thread_delete(second);
    SAME(story, "abab");
}

CASE("raising a thread's priority lets it run")
{
    rt_uint8_t priority = MAIN_PRIORITY - 1;

    rt_thread_control(spawn(just_tell, 't', 20), RT_THREAD_CTRL_CHANGE_PRIORITY, &priority);
    rt_schedule();
    SAME(story, "t");
}

static void keep_mutex(void *mutex)
{
    rt_mutex_take(mutex, 0);
    rt_thread_delay(2);
}

CASE("a thread that ends gives up its mutexes")
{
    rt_mutex_t mutex = rt_mutex_create("kept", RT_IPC_FLAG_PRIO);

    spawn(keep_mutex, (rt_ubase_t)mutex, MAIN_PRIORITY - 1);
    EQUAL(rt_mutex_take(mutex, 5), RT_EOK);
    rt_mutex_delete(mutex);
}

static void take_in_vain(void *sem)
{
    EQUAL(rt_sem_take(sem, RT_WAITING_FOREVER), -RT_EINTR);
    tell('i');
}

CASE("resuming a waiter interrupts its wait, and waits leave errno alone")
{
    rt_sem_t sem = rt_sem_create("never", 0, RT_IPC_FLAG_FIFO);

    rt_thread_resume(spawn(take_in_vain, (rt_ubase_t)sem, MAIN_PRIORITY - 1));
    rt_set_errno(-RT_EIO);
    rt_sem_take(sem, 1);
    EQUAL(rt_get_errno(), -RT_EIO);
    SAME(story, "i");
    rt_sem_delete(sem);
}

static void tell_context(void *parameter)
{
    tell(rt_interrupt_get_nest() > 0 ? 'h' : 's');
}

CASE("hard timers call back in the interrupt, and soft ones in a thread")
{
    static struct rt_timer hard, soft;

    rt_timer_init(&soft, "soft", tell_context, RT_NULL, 1, RT_TIMER_FLAG_SOFT_TIMER);
    rt_timer_init(&hard, "hard", tell_context, RT_NULL, 2, RT_TIMER_FLAG_HARD_TIMER);
    rt_timer_start(&soft);
    rt_timer_start(&hard);
    rt_thread_delay(3);
    SAME(story, "sh");
}

static rt_timer_t own_timer;

static void delete_own_timer(void *parameter)
{
    tell('d');
    rt_timer_delete(own_timer);
}

CASE("a periodic timer can delete itself")
{
    own_timer = rt_timer_create("own", delete_own_timer, RT_NULL, 1,
                                RT_TIMER_FLAG_PERIODIC | RT_TIMER_FLAG_SOFT_TIMER);
    rt_timer_start(own_timer);
    rt_thread_delay(4);
    SAME(story, "d");
}

CASE("a delay lasts through the wrap of the tick count")
{
    rt_tick_set(RT_TICK_MAX - 1);
    rt_thread_delay(5);
    EQUAL(rt_tick_get(), 3);
}

static void idle_once(void)
{
    tell('i');
    rt_thread_idle_delhook(idle_once);
}

CASE("the idle thread calls its hooks")
{
    rt_thread_idle_sethook(idle_once);
    rt_thread_delay(15);
    SAME(story, "i");
}

struct item
{
    char letter;
    rt_list_t node;
    rt_slist_t single;
};

CASE("lists can be walked while their items are removed")
{
    struct item items[] = {{'a'}, {'b'}, {'c'}}, *item, *following;
    rt_list_t list = RT_LIST_OBJECT_INIT(list);
    rt_slist_t single = RT_SLIST_OBJECT_INIT(single);

    for (int index = 0; index < 3; index++)
    {
        rt_list_insert_after(&list, &items[index].node);
        rt_slist_append(&single, &items[index].single);
    }
    rt_list_for_each_entry_safe (item, following, &list, node)
    {
        tell(item->letter);
        rt_list_remove(&item->node);
    }
    rt_slist_remove(&single, &items[1].single);
    rt_slist_for_each_entry (item, &single, single)
    {
        tell(item->letter);
    }
    SAME(story, "cbaac");
    CHECK(rt_list_isempty(&list));
    EQUAL(rt_slist_len(&single), 2);
}

static rt_err_t tell_init(rt_device_t dev)
{
    tell(dev->parent.name[0]);
    return dev->parent.name[0] == 'b' ? -RT_EIO : RT_EOK;
}

CASE("init_all initialises each device once, and goes on past a failure")
{
    static struct rt_device bad = {.init = tell_init}, good = {.init = tell_init};

    rt_device_register(&bad, "bad", 0);
    rt_device_register(&good, "good", 0);
    EQUAL(rt_device_init_all(), RT_EOK);
    rt_device_init_all();
    SAME(story, "bgb");
    EQUAL(good.flag, RT_DEVICE_FLAG_ACTIVATED);
}

CASE("a name may fill all of RT_NAME_MAX, and a device's count cannot wrap")
{
    static struct rt_device dev;

    rt_device_register(&dev, "eightchr", 0);
    CHECK(rt_device_find("eightchr") == &dev);
    while (rt_device_open(&dev, RT_DEVICE_OFLAG_RDWR) == RT_EOK)
    {
    }
    EQUAL(dev.ref_count, 255);
}

CASE("the newest device heads its list in rt_object_container")
{
    extern struct rt_object_information rt_object_container[];
    static struct rt_device dev;

    rt_device_register(&dev, "listed", 0);
    CHECK(rt_object_container[RT_Object_Class_Device].object_list.next == &dev.parent.list);
}
