#include "shapes.h"

struct secret { int code; } the_secret = {1234};
static int calls = 100;

int never_linked(int unused)
{
    return unused * 3; /* discarded */
}

__attribute__((noipa)) int scale(int factor, struct point by)
{
    static unsigned char history[3];
    history[calls++ % 3] = factor; /* in scale */
    return clamp(factor * by.x, 50) + by.y + history[0];
}
