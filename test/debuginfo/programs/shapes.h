#include <stdbool.h>
#include <stdint.h>

typedef long status_t;
typedef status_t result_t;

enum colour { RED, GREEN = 5, BLUE };
enum direction { BACK = -1, STILL, FORTH };

struct point { short x, y; };
struct secret;

struct config
{
    uint32_t baud;
    uint32_t data_bits : 4;
    int trim : 5;
    uint32_t buffer : 16;
    uint64_t wide : 40;
};

typedef struct node
{
    char name[8];
    struct node *next;
    struct point corner;
    union
    {
        uint32_t word;
        uint8_t bytes[4];
    };
    enum colour colour;
    result_t (*visit)(struct node *, int);
    struct secret *secret;
} node_t;

static inline int clamp(int value, int limit)
{
    int over = value - limit; /* in clamp */
    return over > 0 ? limit : value;
}

extern struct secret the_secret;
int scale(int factor, struct point by);
