/* Newlib and soft float. The library itself is optimised, whatever the level of this file. */
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define WORDS 16

static int by_text(const void *left, const void *right)
{
    return strcmp(*(char *const *)left, *(char *const *)right);
}

static uint32_t sort_text(void)
{
    char *words[WORDS], line[48];
    for (int i = 0; i < WORDS; i++)
    {
        int length = snprintf(line, sizeof line, "%d:%s:%04x", rand() % 10000, "uart", i);
        words[i] = memcpy(malloc(length + 1), line, length + 1);
    }
    qsort(words, WORDS, sizeof words[0], by_text);
    uint32_t sum = 0;
    for (int i = 0; i < WORDS; i++)
    {
        sum = sum * 7 + strtol(words[i], NULL, 10) + strlen(strchr(words[i], ':'));
        free(words[i]);
    }
    return sum;
}

static uint32_t convert(void)
{
    char text[32];
    double angle = rand() % 6283 / 1000.0;
    snprintf(text, sizeof text, "%.6f", sin(angle) * exp(angle / 4) + sqrt(angle) * log(angle + 2));
    return (int32_t)(strtod(text, NULL) * 1e6);
}

/* A PID controller and its plant. */
static uint32_t control(void)
{
    float target = rand() % 100, level = 0, integral = 0, last_error = 0;
    for (int i = 0; i < 40; i++)
    {
        float error = target - level;
        integral += error * 0.01f;
        float drive = 1.2f * error + 0.8f * integral + 0.002f * (error - last_error) / 0.01f;
        level += (drive > 50 ? 50 : drive) * 0.1f;
        last_error = error;
    }
    return (int32_t)(level * 1000);
}

int main(void)
{
    uint32_t result = 0;
    for (int round = 0; round < ROUNDS; round++)
    {
        result = result * 31 + sort_text();
        result = result * 31 + convert();
        result = result * 31 + control();
    }
    printf("%08lx\n", (unsigned long)result);
    return 0;
}
