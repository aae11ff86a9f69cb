#include "shapes.h"

static result_t visit(struct node *node, int depth);

node_t tail = {"tail", 0, {-3, 4}, {0x11223344}, BLUE, visit, &the_secret};
node_t head = {"head", &tail, {1, 2}, {7}, GREEN, visit, 0};
struct config config = {115200, 8, -3, 64, 0x123456789aULL};
int grid[2][3] = {{1, 2, 3}, {4, 5, 6}};
const char *greeting = "hi \"you\"\n";
volatile float ratio = 0.1f;
volatile double precise = -2.5;
volatile long long big = -5000000000LL;
volatile enum direction heading = BACK;
volatile bool ready = true;
volatile uint8_t small = 200;
volatile int sink;
static volatile int calls = 1;

__attribute__((noipa)) static void use(int value)
{
    sink = value;
}

__attribute__((noipa)) static int forgets(int argument)
{
    use(argument + 1);
    use(0); /* argument is dead */
    return 3;
}

__attribute__((noipa)) static long long widen(long long wide, int narrow)
{
    struct point pair = {narrow, narrow + 1};
    const int fixed = 42;
    long long sum = wide + narrow;

    /* a comment, with no code */
    use(pair.x + fixed); /* after the comment */
    use(pair.y);
    return sum;
}

__attribute__((noipa)) static result_t visit(struct node *node, int depth)
{
    int total = clamp(node->corner.x, depth);
    if (node->next)
    {
        int total = node->next->visit(node->next, depth + 1);
        use(total); /* shadowed */
    }
    for (int round = 0; round < 2; round++)
    {
        total += scale(round + depth, node->corner);
    }
    return clamp(total, calls);
}

__attribute__((noipa)) int main(void)
{
    volatile char label[4] = {'a', 'b', 0, 0};
    use(head.visit(&head, label[2]));
    use(forgets(77));
    big = widen(big, config.trim) - big - 4999999997LL;
    use(grid[1][small & 1] + *greeting + heading + ready + (&ratio != (void *)&precise));
    (void)ratio, (void)precise;
    return 0;
}
