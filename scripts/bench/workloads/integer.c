/* Integer code of the kinds that firmware has, with calls through pointers. */
#include <stdint.h>
#include <stdio.h>

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

static uint32_t seed = 1;

static uint32_t next_random(void)
{
    seed ^= seed << 13;
    seed ^= seed >> 17;
    seed ^= seed << 5;
    return seed;
}

static uint32_t checksum(void)
{
    static uint8_t frame[128];
    uint16_t crc = 0xffff;
    for (unsigned i = 0; i < COUNT(frame); i++)
        frame[i] = next_random();
    for (unsigned i = 0; i < COUNT(frame); i++)
    {
        crc ^= frame[i];
        for (int bit = 0; bit < 8; bit++)
            crc = crc & 1 ? (crc >> 1) ^ 0xa001 : crc >> 1;
    }
    return crc;
}

static int ascending(int left, int right)
{
    return left - right;
}

static int descending(int left, int right)
{
    return right - left;
}

static void quicksort(short *items, int count, int (*compare)(int, int))
{
    if (count < 2)
        return;
    int low = 0;
    for (int i = 0; i < count; i++)
    {
        if (compare(items[i], items[count - 1]) <= 0)
        {
            short item = items[i];
            items[i] = items[low];
            items[low++] = item;
        }
    }
    quicksort(items, low - 1, compare);
    quicksort(items + low, count - low, compare);
}

static uint32_t sort(void)
{
    static short items[100];
    for (unsigned i = 0; i < COUNT(items); i++)
        items[i] = next_random();
    quicksort(items, COUNT(items), seed & 1 ? ascending : descending);
    return items[17];
}

struct node
{
    struct node *next;
    uint32_t key, hits;
};

static uint32_t look_up(void)
{
    static struct node nodes[128], *buckets[13];
    unsigned used = 0;
    for (unsigned i = 0; i < COUNT(buckets); i++)
        buckets[i] = NULL;
    for (int i = 0; i < 250; i++)
    {
        uint32_t key = next_random() % COUNT(nodes);
        struct node **link = &buckets[key % COUNT(buckets)];
        while (*link && (*link)->key != key)
            link = &(*link)->next;
        if (!*link)
        {
            nodes[used] = (struct node){.key = key};
            *link = &nodes[used++];
        }
        (*link)->hits++;
    }
    return used + nodes[0].hits;
}

static uint32_t filter(void)
{
    static const int16_t taps[] = {-91, -73, 407, 1502, 3080, 4594, 4594, 3080, 1502, 407, -73, -91};
    static int16_t samples[128];
    int64_t energy = 0;
    for (unsigned i = 0; i < COUNT(samples); i++)
        samples[i] = next_random();
    for (unsigned i = COUNT(taps); i < COUNT(samples); i++)
    {
        int32_t sum = 0;
        for (unsigned tap = 0; tap < COUNT(taps); tap++)
            sum += taps[tap] * samples[i - tap];
        energy += (int64_t)(sum >> 8) * (sum >> 8);
    }
    return energy >> 20;
}

struct ring
{
    uint8_t bytes[32];
    unsigned put, get;
};

struct device
{
    void (*put)(struct ring *ring, uint8_t byte);
    int (*get)(struct ring *ring);
    struct ring ring;
};

static void ring_put(struct ring *ring, uint8_t byte)
{
    ring->bytes[ring->put++ % COUNT(ring->bytes)] = byte;
}

static int ring_get(struct ring *ring)
{
    return ring->get == ring->put ? -1 : ring->bytes[ring->get++ % COUNT(ring->bytes)];
}

struct device device = {.put = ring_put, .get = ring_get};

/* Sends text through a device, and evaluates it as it comes out. */
static uint32_t parse(void)
{
    static const char text[] = "12+345*6-78^9 1024|77&4095+31*17-5^300+8 65535-1*3+42|9&255";
    uint32_t total = seed, number = 0;
    for (int pass = 0; pass < 4; pass++)
    {
        for (const char *next = text; *next;)
        {
            for (int i = 0; i < 16 && *next; i++)
                device.put(&device.ring, *next++);
            for (int c; (c = device.get(&device.ring)) >= 0;)
            {
                switch (c)
                {
                case '0' ... '9':
                    number = number * 10 + c - '0';
                    continue;
                case '+':
                    total += number;
                    break;
                case '-':
                    total -= number;
                    break;
                case '*':
                    total *= number | 1;
                    break;
                case '&':
                    total &= ~number;
                    break;
                default:
                    total ^= number;
                }
                number = 0;
            }
        }
    }
    return total;
}

uint32_t (*jobs[])(void) = {checksum, sort, look_up, filter, parse};

int main(void)
{
    uint32_t result = 0;
    for (int round = 0; round < ROUNDS; round++)
    {
        for (unsigned i = 0; i < COUNT(jobs); i++)
            result = result * 31 + jobs[i]();
    }
    printf("%08lx\n", (unsigned long)result);
    return 0;
}
